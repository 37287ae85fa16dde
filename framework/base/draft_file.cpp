#include "base/draft_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <fstream>
#include <random>

#include <splitlab/core/errors.hpp>

namespace splitlab {
namespace {

/// Follows symbolic links to the regular file that an output would replace, whether or not it exists yet.
/// Returns an empty path if the name leads to anything else, such as a device or a pipe.
std::filesystem::path replaceable_file(std::filesystem::path file) {
  namespace fs = std::filesystem;
  constexpr int most_links = 40;
  std::error_code failure;
  for (int links = 0; links < most_links; ++links) {
    const fs::path folder = fs::canonical(fs::absolute(file).parent_path(), failure);
    // The links under /proc stand for open descriptors, whose owners would not see a new file.
    if (folder.string().starts_with("/proc/")) return {};
    const fs::file_type type = fs::symlink_status(file, failure).type();
    if (type == fs::file_type::regular || type == fs::file_type::not_found) return file;
    if (type != fs::file_type::symlink) return {};
    file = folder / fs::read_symlink(file, failure);
  }
  return {};
}

}  // namespace

bool is_stream(const std::filesystem::path& file) { return replaceable_file(file).empty(); }

DraftFile::DraftFile(const std::filesystem::path& target) : name_(target) {
  const std::filesystem::path replaced = replaceable_file(target);
  if (replaced.empty()) return;
  // The draft has a hidden name, so that no glob of an experiment takes it for a matrix.
  const auto draft =
      replaced.parent_path() / fmt::format(".splitlab-{}-{:x}.part", getpid(), std::random_device()());
  struct stat old{};
  const bool exists = stat(replaced.c_str(), &old) == 0;
  constexpr mode_t for_everyone = 0666, for_owner = 0600;
  const int descriptor =
      open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, exists ? for_owner : for_everyone);
  if (descriptor < 0 && exists && (errno == EACCES || errno == EROFS)) return;
  require(descriptor >= 0);
  close(descriptor);
  replaced_ = replaced;
  draft_ = draft;
}

DraftFile::~DraftFile() {
  if (!draft_.empty()) unlink(draft_.c_str());
}

void DraftFile::require(bool success) const {
  if (!success) throw InputError("cannot write {}: {}", name_.string(), std::strerror(errno));
}

void DraftFile::commit() {
  if (draft_.empty()) return;
  if (struct stat old{}; stat(replaced_.c_str(), &old) == 0) {
    // The new file gets the group and permissions of the old one, as far as the system allows.
    [[maybe_unused]] const int refused = chown(draft_.c_str(), static_cast<uid_t>(-1), old.st_gid);
    chmod(draft_.c_str(), old.st_mode & ACCESSPERMS);
  }
  require(rename(draft_.c_str(), replaced_.c_str()) == 0);
  draft_.clear();
}

void write_whole_file(const std::filesystem::path& file, std::string_view bytes) {
  DraftFile draft(file);
  std::ofstream out(draft.path(), std::ios::binary);
  out << bytes;
  out.close();
  draft.require(out.good());
  draft.commit();
}

}  // namespace splitlab
