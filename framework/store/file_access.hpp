#pragma once

#include <filesystem>
#include <string>

struct sqlite3;

// Questions about a database's file that decide how it can safely be opened: permissions, locks and other
// users.
namespace splitlab {

/// The file's name as a URI for SQLite, escaped so that no character of the path is taken for an option.
std::string uri_of(const std::filesystem::path& file);

/// The paths of the write-ahead log and of its index. If `file` is a symbolic link, they lie beside its
/// target.
std::filesystem::path wal_path(const std::filesystem::path& file);
std::filesystem::path wal_index_path(const std::filesystem::path& file);

/// True if the file can be written or created, and its folder lets a log be created beside it.
bool is_writable(const std::filesystem::path& file);

/// Tries to lock the file of a newly opened connection. Returns errno if the file system has no locks, as on
/// Lustre without `flock` or on NFS without its lock service. Returns 0 if it has, even if another process
/// holds the lock.
int lock_errno(sqlite3* connection);

/// True if a reader may open the file itself, and need not take a private copy.
///
/// On some network file systems each machine has its own locks. A reader there believes that it is the only
/// user, and SQLite then truncates the log's index or deletes the log while another machine is writing. So
/// the answer is true only if a lock shows that the file is in use on this machine, or if the file is idle,
/// on a local disk, and too large to copy quickly.
bool can_read_in_place(const std::filesystem::path& file);

/// Returns a text that changes after any write that could make a copy inconsistent. A reader that takes no
/// locks compares it before and after copying.
std::string change_stamp(const std::filesystem::path& file);

}  // namespace splitlab
