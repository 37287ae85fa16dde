#pragma once

#include <filesystem>
#include <string>

struct sqlite3;

// What the file system allows with a database's file.
namespace splitlab {

/// A URI, so that no character of the path is taken for an option.
std::string uri_of(const std::filesystem::path& file);

/// The write-ahead log or its index. They lie beside the file itself, and not beside a link to it.
std::filesystem::path log_of(const std::filesystem::path& file);
std::filesystem::path log_index_of(const std::filesystem::path& file);

/// Whether the file, or a new one in its place, can be written, and a log made beside it.
bool is_writable(const std::filesystem::path& file);

/// The system's error number if the file of a fresh connection cannot be locked by anyone, as on Lustre
/// without `flock` or NFS without its lock service; otherwise 0.
int lock_failure(sqlite3* connection);

/// Whether a reader may join the file's other users, rather than take a private copy. Where each machine has
/// its own locks, a reader takes itself for the only user, and SQLite then truncates the log's index or
/// deletes the log under a writer's feet. So the answer is yes only if a lock shows a user on this machine,
/// or if the file is idle, on a local disk, and too large to copy in a moment.
bool can_read_in_place(const std::filesystem::path& file);

/// Differs after anything that could spoil the view of a reader who takes no locks.
std::string change_stamp(const std::filesystem::path& file);

}  // namespace splitlab
