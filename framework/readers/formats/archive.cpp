#include <archive.h>
#include <archive_entry.h>

#include <filesystem>
#include <memory>

#include "readers/formats/formats.hpp"
#include "readers/formats/numpy.hpp"
#include "readers/number_lines.hpp"

namespace splitlab {
namespace {

/// libarchive over bytes in memory. Nothing is written to disk, so a member's path is only a name.
class ArchiveReader {
 public:
  using Support = int (*)(archive*);

  ArchiveReader(const Source& source, std::initializer_list<Support> supported)
      : source_(source), archive_(archive_read_new(), archive_read_free) {
    if (!archive_) throw std::bad_alloc();
    // A libarchive that lacks a decompressor warns that it would run a program in its place.
    for (const Support support : supported) require(support(archive_.get()) == ARCHIVE_OK);
    require(archive_read_open_memory(archive_.get(), source.bytes.data(), source.bytes.size()) == ARCHIVE_OK);
  }

  /// Null after the last.
  archive_entry* next() {
    archive_entry* entry = nullptr;
    const int state = archive_read_next_header(archive_.get(), &entry);
    if (state == ARCHIVE_EOF) return nullptr;
    require(state == ARCHIVE_OK || state == ARCHIVE_WARN);
    return entry;
  }

  std::string content(archive_entry* entry) {
    const auto promised = static_cast<std::size_t>(std::max<la_int64_t>(archive_entry_size(entry), 0));
    UnpackingLimit& limit = source_.unpacked->limit;
    limit.admit(source_.name, static_cast<double>(promised));
    std::string bytes;
    bytes.reserve(promised);
    std::array<char, 1 << 16> piece{};
    while (const la_ssize_t size = archive_read_data(archive_.get(), piece.data(), piece.size())) {
      require(size > 0);
      if (bytes.size() + size > promised) limit.admit(source_.name, static_cast<double>(size));
      bytes.append(piece.data(), size);
    }
    return bytes;
  }

 private:
  void require(bool success) const {
    if (success) return;
    const char* cause = archive_error_string(archive_.get());
    source_.fail("the archive is damaged or cut short ({})",
                 excerpt(cause != nullptr ? cause : "no cause given"));
  }

  const Source& source_;
  std::unique_ptr<archive, int (*)(archive*)> archive_;
};

ArchiveReader::Support decompressor_for(std::string_view bytes) {
  if (bytes.starts_with("BZh") && bytes.find("1AY&SY") == 4) return archive_read_support_filter_bzip2;
  if (bytes.starts_with("\xfd"
                        "7zXZ"))
    return archive_read_support_filter_xz;
  if (bytes.starts_with("\x28\xb5\x2f\xfd")) return archive_read_support_filter_zstd;
  return nullptr;
}

bool is_zip(std::string_view bytes) { return bytes.starts_with("PK\3\4") || bytes.starts_with("PK\5\6"); }

Members members_of(const Source& source) {
  constexpr std::size_t most_members = 10000;
  ArchiveReader reader(
      source, {is_zip(source.bytes) ? archive_read_support_format_zip : archive_read_support_format_tar});
  Members members;
  for (std::size_t count = 1; archive_entry* entry = reader.next(); ++count) {
    if (count > most_members) source.fail("the archive is over the limit of {} members", most_members);
    if (archive_entry_filetype(entry) != AE_IFREG) continue;
    const char* given = archive_entry_pathname(entry);
    const std::string path = given != nullptr ? given : fmt::format("member-{}", count);
    // macOS adds such a file of attributes to each member.
    if (std::filesystem::path(path).filename().string().starts_with("._")) continue;
    members.insert_or_assign(
        path, source.inner(fmt::format("{}({})", source.name, excerpt(path)), reader.content(entry)));
  }
  return members;
}

std::string stem_of_member(std::filesystem::path path) {
  if (const auto last = path.extension(); last == ".gz" || last == ".bz2" || last == ".xz" || last == ".zst")
    path = path.stem();
  return path.stem().string();
}

/// A member's only variable takes the member's name; several keep theirs after it.
void add_member(const std::filesystem::path& path, Variables inside, Variables& all) {
  const std::string stem = stem_of_member(path);
  const bool is_namesake = stem == path.parent_path().filename();
  for (Variable& variable : inside) {
    variable.name = inside.size() == 1 ? stem : stem + '.' + variable.name;
    if (!variable.rhs.empty()) variable.rhs = stem + '.' + variable.rhs;
    variable.is_main = inside.size() == 1 ? is_namesake : variable.is_main;
    all.push_back(std::move(variable));
  }
}

}  // namespace

bool is_compressed(std::string_view bytes) { return decompressor_for(bytes) != nullptr; }

Source decompressed(const Source& source) {
  ArchiveReader reader(source, {decompressor_for(source.bytes), archive_read_support_format_raw,
                                archive_read_support_format_empty});
  archive_entry* entry = reader.next();
  return source.inner(source.name, entry != nullptr ? reader.content(entry) : "");
}

bool is_archive(std::string_view bytes) {
  constexpr std::size_t magic_at = 257;
  const bool is_tar = bytes.size() > magic_at && bytes.substr(magic_at).starts_with("ustar") &&
                      bytes.substr(0, magic_at).find('\0') != bytes.npos;
  return is_tar || is_zip(bytes);
}

Variables archive_variables(const Source& source) {
  const Members members = members_of(source);
  if (is_scipy_sparse(members)) return {scipy_variable(source, members)};
  Variables variables;
  for (const auto& [path, member] : members) add_member(path, declared_variables_in(member), variables);
  if (variables.empty() && members.size() == 1) return variables_in(members.begin()->second);

  std::map<std::string, int> uses;
  for (const Variable& variable : variables) ++uses[variable.name];
  std::map<std::string, int> seen;
  for (Variable& variable : variables) {
    // The SuiteSparse collection puts NAME/NAME_b.mtx beside NAME/NAME.mtx.
    if (variable.rhs.empty() && uses.contains(variable.name + "_b")) variable.rhs = variable.name + "_b";
    if (uses[variable.name] > 1) variable.name += fmt::format("-{}", ++seen[variable.name]);
  }
  return variables;
}

}  // namespace splitlab
