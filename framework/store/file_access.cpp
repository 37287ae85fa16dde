#include "store/file_access.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <linux/magic.h>
#include <sqlite3.h>
#include <sys/vfs.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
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

/// Every connection that uses the log's index holds a shared lock on one byte of it.
bool has_visible_user(const std::filesystem::path& index) {
  constexpr off_t users_byte = 128;
  const int descriptor = open(index.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return false;
  struct flock lock{.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = users_byte, .l_len = 1};
  const bool is_held = fcntl(descriptor, F_GETLK, &lock) == 0 && lock.l_type == F_RDLCK;
  // Closing a descriptor releases all the locks of this process on the file, and it may be one of the users.
  if (!is_held) close(descriptor);
  return is_held;
}

bool is_on_local_disk(const std::filesystem::path& file) {
  constexpr std::uint32_t zfs_magic = 0x2fc12fc1;
  constexpr std::array<std::uint32_t, 7> local_kinds = {
      EXT4_SUPER_MAGIC,      XFS_SUPER_MAGIC, BTRFS_SUPER_MAGIC, F2FS_SUPER_MAGIC,
      OVERLAYFS_SUPER_MAGIC, TMPFS_MAGIC,     zfs_magic};
  struct statfs facts{};
  return statfs(file.c_str(), &facts) == 0 &&
         std::ranges::count(local_kinds, static_cast<std::uint32_t>(facts.f_type)) > 0;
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

bool can_read_in_place(const std::filesystem::path& file) {
  if (std::filesystem::exists(log_of(file))) return has_visible_user(log_index_of(file));
  constexpr std::uintmax_t quickly_copied = std::uintmax_t{32} << 20;
  return std::filesystem::file_size(file) > quickly_copied && is_on_local_disk(file);
}

std::string change_stamp(const std::filesystem::path& file) {
  // A log that only grows does no harm. One that starts over gets a new header.
  std::string header(32, '\0');
  std::ifstream(log_of(file), std::ios::binary).read(header.data(), std::ssize(header));
  return header + std::to_string(std::filesystem::last_write_time(file).time_since_epoch().count());
}

}  // namespace splitlab
