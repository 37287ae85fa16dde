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

/// The absolute path with all links resolved. Unlike `weakly_canonical`, it also follows a link to a file
/// that does not exist yet.
std::filesystem::path resolved(const std::filesystem::path& file) {
  const auto path = std::filesystem::weakly_canonical(std::filesystem::absolute(file));
  return std::filesystem::is_symlink(path)
             ? resolved(path.parent_path() / std::filesystem::read_symlink(path))
             : path;
}

/// True if this machine can see a connection that uses the log's index. Each such connection holds a shared
/// lock on one byte of it.
bool is_locked_by_a_connection(const std::filesystem::path& index) {
  constexpr off_t shared_lock_byte = 128;
  const int descriptor = open(index.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return false;
  struct flock lock{.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = shared_lock_byte, .l_len = 1};
  const bool is_held = fcntl(descriptor, F_GETLK, &lock) == 0 && lock.l_type == F_RDLCK;
  // If the lock is held, the descriptor stays open on purpose. The holder may be this process, and closing
  // any descriptor of a file releases all of the process's locks on it.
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
  for (const char character : std::filesystem::absolute(file).string()) {
    uri += character == '%' || character == '?' || character == '#' ? fmt::format("%{:02x}", int{character})
                                                                    : std::string(1, character);
  }
  return uri;
}

std::filesystem::path wal_path(const std::filesystem::path& file) { return resolved(file) += "-wal"; }

std::filesystem::path wal_index_path(const std::filesystem::path& file) { return resolved(file) += "-shm"; }

bool is_writable(const std::filesystem::path& file) {
  return (access(file.c_str(), W_OK) == 0 || errno == ENOENT) &&
         access(resolved(file).parent_path().c_str(), W_OK) == 0;
}

int lock_errno(sqlite3* connection) {
  // The lock is tried through SQLite's own descriptor. Opening and closing another would release the locks of
  // this process's other connections.
  sqlite3_file* file = nullptr;
  sqlite3_file_control(connection, "main", SQLITE_FCNTL_FILE_POINTER, static_cast<void*>(&file));
  errno = 0;
  const bool locked = file->pMethods->xLock(file, SQLITE_LOCK_SHARED) == SQLITE_OK;
  const int cause = errno;
  if (locked) file->pMethods->xUnlock(file, SQLITE_LOCK_NONE);
  return locked || cause == EAGAIN || cause == EACCES || cause == EINTR ? 0 : cause;
}

bool can_read_in_place(const std::filesystem::path& file) {
  if (std::filesystem::exists(wal_path(file))) return is_locked_by_a_connection(wal_index_path(file));
  constexpr std::uintmax_t max_copied_bytes = std::uintmax_t{32} << 20;
  return std::filesystem::file_size(file) > max_copied_bytes && is_on_local_disk(file);
}

std::string change_stamp(const std::filesystem::path& file) {
  // Appending to the log does not harm a reader. When SQLite restarts the log, it writes a new header, which
  // shows here.
  std::string header(32, '\0');
  std::ifstream(wal_path(file), std::ios::binary).read(header.data(), std::ssize(header));
  return header + std::to_string(std::filesystem::last_write_time(file).time_since_epoch().count());
}

}  // namespace splitlab
