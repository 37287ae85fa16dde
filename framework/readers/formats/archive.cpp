// Unpacks tar and zip archives, and data compressed by bzip2, xz or zstd, by means of libarchive.
#include <archive.h>
#include <archive_entry.h>

#include <filesystem>
#include <memory>

#include "readers/formats/numpy.hpp"

namespace splitlab {
namespace {

/// Reads an archive from memory, member by member. Nothing is written to disk, so a member's path is only a
/// name.
class ArchiveReader {
 public:
  using Support = int (*)(archive*);

  ArchiveReader(const Source& source, std::initializer_list<Support> supported)
      : source_(source), archive_(archive_read_new(), archive_read_free) {
    if (!archive_) throw std::bad_alloc();
    // If libarchive lacks a decompressor, it returns a warning and would run an external program. That is
    // refused.
    for (const Support support : supported) require(support(archive_.get()) == ARCHIVE_OK);
    require(archive_read_open_memory(archive_.get(), source.bytes.data(), source.bytes.size()) == ARCHIVE_OK);
  }

  /// Moves to the next member. Returns null after the last.
  archive_entry* next() {
    archive_entry* entry = nullptr;
    const int state = archive_read_next_header(archive_.get(), &entry);
    has_ended_ = false;
    if (state == ARCHIVE_EOF) return nullptr;
    require(state == ARCHIVE_OK || state == ARCHIVE_WARN);
    return entry;
  }

  /// Reads the first bytes of the current member. They suffice to learn a NumPy array's shape.
  std::string first_bytes() {
    std::string bytes(array_header_bytes, '\0');
    std::size_t filled = 0;
    while (const std::size_t size = filled < bytes.size() ? read(&bytes[filled], bytes.size() - filled) : 0)
      filled += size;
    bytes.resize(filled);
    return bytes;
  }

  /// Reads the rest of the current member, and returns it appended to the `bytes` that were read before.
  std::string content(archive_entry* entry, std::string bytes) {
    const auto promised =
        std::max(bytes.size(), static_cast<std::size_t>(std::max<la_int64_t>(archive_entry_size(entry), 0)));
    UnpackingLimit& limit = source_.unpacked->limit;
    limit.count_unpacked(source_.name, static_cast<double>(promised));
    bytes.reserve(promised);
    std::array<char, 1 << 16> piece{};
    while (const std::size_t size = read(piece.data(), piece.size())) {
      if (bytes.size() + size > promised) limit.count_unpacked(source_.name, static_cast<double>(size));
      bytes.append(piece.data(), size);
    }
    return bytes;
  }

 private:
  std::size_t read(char* target, std::size_t capacity) {
    if (has_ended_) return 0;
    const la_ssize_t size = archive_read_data(archive_.get(), target, capacity);
    require(size >= 0);
    has_ended_ = size == 0;
    return static_cast<std::size_t>(size);
  }

  void require(bool success) const {
    if (success) return;
    const char* cause = archive_error_string(archive_.get());
    source_.fail("the archive is damaged or cut short ({})",
                 excerpt(cause != nullptr ? cause : "no cause given"));
  }

  const Source& source_;
  std::unique_ptr<archive, int (*)(archive*)> archive_;
  /// True once the current member has been read to its end.
  bool has_ended_ = false;
};

/// The function that enables libarchive's decompressor for these bytes, found by their magic number, or null.
ArchiveReader::Support decompressor_for(std::string_view bytes) {
  if (bytes.starts_with("BZh") && bytes.find("1AY&SY") == 4) return archive_read_support_filter_bzip2;
  if (bytes.starts_with("\3757zXZ")) return archive_read_support_filter_xz;
  // A file from pzstd begins with one of the sixteen kinds of "skippable frame" of the zstd format.
  const bool has_skippable_frame =
      bytes.size() > 4 && (bytes[0] & 0xf0) == 0x50 && bytes.substr(1, 3) == "\x2a\x4d\x18";
  if (bytes.starts_with("\x28\xb5\x2f\xfd") || has_skippable_frame) return archive_read_support_filter_zstd;
  return nullptr;
}

bool is_zip(std::string_view bytes) { return bytes.starts_with("PK\3\4") || bytes.starts_with("PK\5\6"); }

/// Returns a function that unpacks the zip file's member with this number, counted from 1, when it is first
/// called.
std::function<std::string_view()> zip_member_on_demand(const Source& zip, std::size_t number) {
  return [zip, number, whole = std::make_shared<std::string_view>()] {
    if (whole->empty()) {
      ArchiveReader reader(zip, {archive_read_support_format_zip});
      archive_entry* entry = nullptr;
      for (std::size_t k = 0; k < number; ++k) entry = reader.next();
      if (entry != nullptr) *whole = zip.unpacked->keep(reader.content(entry, ""));
    }
    return *whole;
  };
}

/// Unpacks the regular files of an archive, except that large NumPy arrays in a zip file stay packed.
Members members_of(const Source& source) {
  constexpr std::size_t max_members = 10000;
  ArchiveReader reader(
      source, {is_zip(source.bytes) ? archive_read_support_format_zip : archive_read_support_format_tar});
  Members members;
  for (std::size_t count = 1; archive_entry* entry = reader.next(); ++count) {
    if (count > max_members) source.fail("the archive is over the limit of {} members", max_members);
    if (archive_entry_filetype(entry) != AE_IFREG) continue;
    const char* given = archive_entry_pathname(entry);
    const std::string path = given != nullptr ? given : fmt::format("member-{}", count);
    // macOS adds such a file of attributes to each member.
    if (std::filesystem::path(path).filename().string().starts_with("._")) continue;
    const std::string name = fmt::format("{}({})", source.name, excerpt(path));
    std::string first_bytes = reader.first_bytes();
    const bool stays_packed = is_zip(source.bytes) && first_bytes.size() == array_header_bytes &&
                              has_whole_numpy_header(first_bytes);
    members.insert_or_assign(
        path, stays_packed
                  ? Member{source.inner(name, std::move(first_bytes)), zip_member_on_demand(source, count)}
                  : Member{source.inner(name, reader.content(entry, std::move(first_bytes)))});
  }
  return members;
}

}  // namespace

bool is_compressed(std::string_view bytes) { return decompressor_for(bytes) != nullptr; }

Source decompressed(const Source& source) {
  ArchiveReader reader(source, {decompressor_for(source.bytes), archive_read_support_format_raw,
                                archive_read_support_format_empty});
  archive_entry* entry = reader.next();
  if (entry == nullptr) return source.inner(source.name, "");
  std::string first_bytes = reader.first_bytes();
  expect_numpy_array(source, first_bytes);
  return source.inner(source.name, reader.content(entry, std::move(first_bytes)));
}

bool is_archive(std::string_view bytes) {
  constexpr std::size_t magic_at = 257;
  const bool is_tar = bytes.size() > magic_at && bytes.substr(magic_at).starts_with("ustar") &&
                      bytes.substr(0, magic_at).find('\0') != bytes.npos;
  return is_tar || is_zip(bytes);
}

Variables archive_variables(const Source& source) {
  const Members members = members_of(source);
  // These two members mark a file that scipy.sparse.save_npz wrote.
  if (members.contains("format.npy") && members.contains("shape.npy"))
    return {scipy_variable(source, members)};
  return variables_of_members(members);
}

}  // namespace splitlab
