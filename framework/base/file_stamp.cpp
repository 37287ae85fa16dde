#include "base/file_stamp.hpp"

#include <fmt/core.h>
#include <sys/stat.h>

namespace splitlab {
namespace {

/// The stamp uses the time of the last status change, because a program can set the modification time back
/// but not that one.
std::string stamp_from(const struct stat& facts) {
  return fmt::format("{} {} {}.{};", facts.st_ino, facts.st_size, facts.st_ctim.tv_sec,
                     facts.st_ctim.tv_nsec);
}

}  // namespace

std::string stamp_of(const std::string& file) {
  struct stat name{}, target{};
  if (lstat(file.c_str(), &name) != 0) return "";
  if (!S_ISLNK(name.st_mode)) return stamp_from(name);
  return stat(file.c_str(), &target) == 0 ? stamp_from(name) + stamp_from(target) : "";
}

}  // namespace splitlab
