#include "store/file_access.hpp"

#include <fmt/core.h>
#include <sqlite3.h>
#include <unistd.h>

#include <cerrno>
#include <fstream>

namespace splitlab {
namespace {

/// Unlike `weakly_canonical`, also follows a link to a file that is yet to be made.
std::filesystem::path resolved(const std::filesystem::path& file) {
  const auto path = std::filesystem::weakly_canonical(std::filesystem::absolute(file));
  return std::filesystem::is_symlink(path)
             ? resolved(path.parent_path() / std::filesystem::read_symlink(path))
             : path;
}

}  // namespace

std::string uri_of(const std::filesystem::path& file) {
  std::string uri = "file://";
  for (const char letter : std::filesystem::absolute(file).string()) {
    uri += letter == '%' || letter == '?' || letter == '#' ? fmt::format("%{:02x}", int{letter})
                                                           : std::string(1, letter);
  }
  return uri;
}

std::filesystem::path log_of(const std::filesystem::path& file) { return resolved(file) += "-wal"; }

std::filesystem::path log_index_of(const std::filesystem::path& file) { return resolved(file) += "-shm"; }

bool is_writable(const std::filesystem::path& file) {
  return (access(file.c_str(), W_OK) == 0 || errno == ENOENT) &&
         access(resolved(file).parent_path().c_str(), W_OK) == 0;
}

int lock_failure(sqlite3* connection) {
  // Through SQLite's own descriptor: closing another would drop the locks of this process's other
  // connections.
  sqlite3_file* file = nullptr;
  sqlite3_file_control(connection, "main", SQLITE_FCNTL_FILE_POINTER, static_cast<void*>(&file));
  errno = 0;
  const bool locked = file->pMethods->xLock(file, SQLITE_LOCK_SHARED) == SQLITE_OK;
  const int cause = errno;
  if (locked) file->pMethods->xUnlock(file, SQLITE_LOCK_NONE);
  return locked || cause == EAGAIN || cause == EACCES || cause == EINTR ? 0 : cause;
}

std::string change_stamp(const std::filesystem::path& file) {
  // A log that only grows does no harm. One that starts over gets a new header.
  std::string header(32, '\0');
  std::ifstream(log_of(file), std::ios::binary).read(header.data(), std::ssize(header));
  return header + std::to_string(std::filesystem::last_write_time(file).time_since_epoch().count());
}

}  // namespace splitlab
