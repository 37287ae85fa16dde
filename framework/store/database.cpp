#include "store/database.hpp"

#include <sqlite3.h>

#include <cstdlib>
#include <cstring>
#include <fstream>
#include <thread>

#include "store/file_access.hpp"

namespace splitlab {
namespace {

/// Script k turns format k into format k + 1; format 0 is the empty database. CMake lists schema-*.sql here.
constexpr std::array migrations = {
#include "migrations.inc"
};
constexpr auto current_format = static_cast<std::int64_t>(migrations.size());

constexpr auto longest_wait_for_lock = std::chrono::minutes(2);

/// By setting this variable to 1, a user may write on a file system without locks. The user must then see to
/// it that only one process writes at a time.
constexpr const char* no_locks_variable = "SPLITLAB_NO_LOCKS";

/// The file name that each connection's error messages give. SQLite itself has no name for a private copy.
std::map<const sqlite3*, std::string> connection_names;

/// Switches the database to a write-ahead log. A commit then does not wait for the disk, and readers never
/// block the writer.
void use_write_ahead_log(sqlite3* connection) {
  const auto deadline = std::chrono::steady_clock::now() + longest_wait_for_lock;
  // SQLite's busy timeout does not apply to this lock, so we wait for it ourselves.
  while (sqlite3_exec(connection, "PRAGMA journal_mode = WAL", nullptr, nullptr, nullptr) != SQLITE_OK) {
    if (sqlite3_errcode(connection) != SQLITE_BUSY || std::chrono::steady_clock::now() > deadline) {
      throw sqlite_error(connection);
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
}

}  // namespace

InputError sqlite_error(sqlite3* connection) {
  const std::string& file = connection_names[connection];
  const std::string cause = sqlite3_errmsg(connection);
  const int system_error = sqlite3_system_errno(connection);
  switch (sqlite3_errcode(connection)) {
    case SQLITE_NOTADB:
      return InputError("{} is not a splitlab database, or is corrupt: {}", file, cause);
    case SQLITE_CORRUPT:
      return InputError("{} is corrupt ({}); `sqlite3 FILE .recover` may save its rows", file, cause);
    case SQLITE_FULL:
      return InputError("cannot write {}: the disk is full; the results stored so far are safe", file);
    case SQLITE_IOERR:
      return InputError("cannot use {}: {} ({}); the results stored so far are safe", file, cause,
                        system_error != 0 ? std::strerror(system_error) : "is the disk full?");
    case SQLITE_READONLY:
    case SQLITE_CANTOPEN:
      return InputError("cannot write {}: the file or its folder is read-only; name another with --db", file);
    case SQLITE_BUSY:
      return InputError("{} is locked by another program; try again when it has finished", file);
    case SQLITE_AUTH:
      return InputError("SQL is read-only here: it cannot write, attach or change settings");
    default:
      return InputError("SQL: {}", cause);
  }
}

Database::Database(const std::filesystem::path& file, Access access)
    : file_(file), handle_(nullptr, sqlite3_close_v2) {
  if (file.empty()) throw InputError("the name of the database is empty");
  if (std::filesystem::exists(file) && !std::filesystem::is_regular_file(file)) {
    throw InputError("{} is not a database: it is not a regular file", file.string());
  }
  access == Access::read ? open_for_reading() : open_for_writing(access);
}

void Database::open(const std::string& name, int flags) {
  sqlite3* connection = nullptr;
  const int code =
      sqlite3_open_v2(name.c_str(), &connection, flags | SQLITE_OPEN_URI | SQLITE_OPEN_NOMUTEX, nullptr);
  handle_.reset(connection);
  connection_names[connection] = file_ == ":memory:" ? "the database" : file_.string();
  if (code != SQLITE_OK) {
    throw InputError("cannot open the database {}: {}", file_.string(),
                     std::strerror(sqlite3_system_errno(connection)));
  }
  sqlite3_busy_timeout(connection, std::chrono::milliseconds(longest_wait_for_lock).count());
  sqlite3_db_config(connection, SQLITE_DBCONFIG_DEFENSIVE, 1, nullptr);
}

void Database::open_without_locks(int flags) {
  open(uri_of(file_) + "?vfs=unix-none", flags);
  // In this mode the log's index is kept in memory, and not in a file that processes share.
  execute("PRAGMA locking_mode = EXCLUSIVE");
}

void Database::open_for_reading() {
  if (!std::filesystem::exists(file_)) {
    throw InputError("there is no database {}; `splitlab run` makes it, and --db names another",
                     file_.string());
  }
  if (!can_read_in_place(file_)) return read_private_copy();
  // A read-only connection cannot remove the empty log and index that it creates. So an idle, writable file
  // is opened for writing too.
  const bool opens_read_only = std::filesystem::exists(wal_path(file_)) || !is_writable(file_);
  open(uri_of(file_), opens_read_only ? SQLITE_OPEN_READONLY : SQLITE_OPEN_READWRITE);
  if (!std::filesystem::exists(wal_path(file_)) && (!is_writable(file_) || lock_errno(handle()) != 0))
    open(uri_of(file_) + "?immutable=1", SQLITE_OPEN_READONLY);
  // A table reads the cases in an order unrelated to the file's. Without memory mapping, the system call for
  // each page would double its time.
  if (checked_version() == current_format) return execute("PRAGMA mmap_size = 1000000000");
  switch_to_copy();
  migrate();
}

void Database::read_private_copy() {
  constexpr int max_attempts = 50;
  for (int attempt = 0; attempt < max_attempts; ++attempt) {
    const std::string stamp = change_stamp(file_);
    try {
      if (std::filesystem::exists(wal_path(file_))) {
        open_without_locks(SQLITE_OPEN_READONLY);
        sqlite3_db_config(handle(), SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, nullptr);
      } else {
        open(uri_of(file_) + "?immutable=1", SQLITE_OPEN_READONLY);
      }
      const std::int64_t version = checked_version();
      switch_to_copy();
      if (change_stamp(file_) != stamp) continue;
      if (version < current_format) migrate();
      return;
    } catch (const InputError&) {
      if (change_stamp(file_) == stamp) throw;
    }
  }
  throw InputError("{} keeps changing and cannot be locked from here; try again when its run has finished",
                   file_.string());
}

void Database::switch_to_copy() {
  const auto original = std::move(handle_);
  open("", SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE);
  // A copy of up to 64 MB stays in memory.
  execute("PRAGMA cache_size = -64000");
  sqlite3_backup* copying = sqlite3_backup_init(handle(), "main", original.get(), "main");
  sqlite3_backup_step(copying, -1);
  if (sqlite3_backup_finish(copying) != SQLITE_OK) throw sqlite_error(handle());
}

void Database::open_for_writing(Access access) {
  if (file_ == ":memory:") {
    open(file_, SQLITE_OPEN_READWRITE);
    return migrate();
  }
  std::error_code failure;
  std::filesystem::create_directories(std::filesystem::absolute(file_).parent_path(), failure);
  if (failure) throw InputError("cannot create the folder of {}: {}", file_.string(), failure.message());
  if (!is_writable(file_)) {
    throw InputError("cannot write {}: the file or its folder is read-only; name another with --db",
                     file_.string());
  }
  const bool is_new = !std::filesystem::exists(file_);
  // Create the file ourselves: SQLite would not let the group write to it, whatever the umask allows.
  if (is_new) std::ofstream(file_, std::ios::app).close();
  const int had_log = std::filesystem::exists(wal_path(file_)) ? 1 : 0;
  constexpr int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE;
  access == Access::write ? open(uri_of(file_), flags) : open_without_locks(flags);
  if (const int cause = lock_errno(handle())) {
    const char* no_locks = std::getenv(no_locks_variable);
    if (no_locks == nullptr || std::string_view(no_locks) != "1") {
      if (is_new && !std::filesystem::is_symlink(file_)) std::filesystem::remove(file_, failure);
      throw InputError(
          "cannot write {}: its file system does not support file locks ({}). Name a database elsewhere with "
          "--db, or set {}=1 if only one splitlab at a time will write this one",
          file_.string(), std::strerror(cause), no_locks_variable);
    }
    open_without_locks(flags);
  }
  // If the file is refused below, closing it must not merge an existing log into it, which would change it.
  sqlite3_db_config(handle(), SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, had_log, nullptr);
  const std::int64_t version = checked_version();
  // For a larger file the integrity check would take seconds. Damage is then reported only when a query meets
  // it.
  constexpr std::uintmax_t max_checked_bytes = std::uintmax_t{128} << 20;
  if (std::filesystem::file_size(file_) <= max_checked_bytes) check_integrity();
  sqlite3_db_config(handle(), SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 0, nullptr);
  use_write_ahead_log(handle());
  execute("PRAGMA synchronous = NORMAL; PRAGMA cache_size = -32000");
  if (version < current_format) migrate();
}

void Database::check_integrity() {
  if (prepare("PRAGMA quick_check(1)").single() == SqlValue("ok")) return;
  throw InputError("{} is corrupt; `sqlite3 FILE .recover` may save its rows", file_.string());
}

std::int64_t Database::checked_version() {
  auto header = prepare(
      "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema), "
      "EXISTS (SELECT 1 FROM sqlite_schema WHERE name = 'systems') "
      "FROM pragma_application_id, pragma_user_version");
  header.step();
  const std::int64_t owner = header.integer(0), version = header.integer(1);
  // SQLite takes a file of one byte for an empty database.
  std::error_code no_file;
  const bool is_empty = header.integer(2) == 0 && std::filesystem::file_size(file_, no_file) != 1;
  if (owner == 0 && version == 0 && is_empty) return 0;
  if (owner != application_id || version < 1) {
    throw InputError("{} is not a splitlab database; it is left as it was", file_.string());
  }
  if (version > current_format) {
    throw InputError("{} has format version {}, from a newer splitlab; this one reads up to version {}",
                     file_.string(), version, current_format);
  }
  // Builds between two releases wrote format 3 with only its table `sources`. Its script adds the rest.
  return version == 3 && header.integer(3) == 0 ? 2 : version;
}

void Database::migrate() {
  Transaction transaction(*this);
  // Read the version again: another process may have migrated the file while this one waited for the lock.
  for (std::int64_t version = checked_version(); version < current_format; ++version) {
    execute(migrations.at(static_cast<std::size_t>(version)));
  }
  execute(
      fmt::format("PRAGMA application_id = {}; PRAGMA user_version = {}", application_id, current_format));
  transaction.commit();
}

void Database::execute(const std::string& sql) {
  if (sqlite3_exec(handle(), sql.c_str(), nullptr, nullptr, nullptr) != SQLITE_OK) {
    throw sqlite_error(handle());
  }
}

Statement Database::compile(std::string_view& sql, Authorizer authorizer) {
  sqlite3_stmt* compiled = nullptr;
  const char* rest = nullptr;
  if (authorizer != nullptr) sqlite3_set_authorizer(handle(), authorizer, nullptr);
  const int code = sqlite3_prepare_v2(handle(), sql.data(), static_cast<int>(sql.size()), &compiled, &rest);
  if (authorizer != nullptr) sqlite3_set_authorizer(handle(), nullptr, nullptr);
  if (code != SQLITE_OK) throw sqlite_error(handle());
  sql.remove_prefix(static_cast<std::size_t>(rest - sql.data()));
  return Statement(compiled);
}

Transaction::Transaction(Database& database) : database_(database) { database.execute("BEGIN IMMEDIATE"); }

Transaction::~Transaction() {
  if (open_) sqlite3_exec(database_.handle(), "ROLLBACK", nullptr, nullptr, nullptr);
}

void Transaction::commit() {
  database_.execute("COMMIT");
  open_ = false;
}

}  // namespace splitlab
