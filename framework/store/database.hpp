#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <splitlab/core/names.hpp>
#include <splitlab/core/value.hpp>

struct sqlite3;
struct sqlite3_stmt;

// SQLite behind RAII. Every failure is an InputError that names the file and the cause.
namespace splitlab {

/// An SQL value: an integer, a real, text, or nothing for NULL.
using SqlValue = std::optional<Value>;

struct Rows {
  Names columns;
  std::vector<std::vector<SqlValue>> rows;
};

/// A prepared statement; it must not outlive its Database.
///     for (auto row = db.prepare("SELECT a FROM t WHERE b = ?", b); row.step();) use(row.text(0));
class Statement {
 public:
  /// Rewinds the statement and sets its parameters, in order.
  template <class... Parameters>
  Statement& bind(const Parameters&... values) {
    rewind();
    [[maybe_unused]] int index = 0;
    (set(++index, values), ...);
    return *this;
  }

  /// Binds and runs to the end.
  template <class... Parameters>
  void run(const Parameters&... values) {
    bind(values...);
    while (step()) continue;
  }

  /// `run` for parameters whose number is not fixed.
  void run_with(const std::vector<SqlValue>& values);

  /// Moves to the next row; false after the last.
  bool step();
  /// All the remaining rows.
  Rows all();
  /// The first value of the first row; nothing if there is no row.
  SqlValue single();

  Names columns() const;
  SqlValue value(int column) const;
  /// NULL reads as "" or 0.
  std::string text(int column) const;
  std::int64_t integer(int column) const;
  double real(int column) const;

 private:
  friend class Database;
  explicit Statement(sqlite3_stmt* handle);
  void rewind();
  void set(int index, const SqlValue& value);

  std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> handle_;
  double seconds_allowed_ = 0;
  std::chrono::steady_clock::time_point deadline_;
};

/// A results database, in the current format.
class Database {
 public:
  static constexpr std::int64_t application_id = 0x53504c42;  // "SPLB"
  static constexpr double default_query_seconds = 10;

  enum class Access {
    /// The file must exist and is not changed: an older format is migrated in a private copy. TEMP tables and
    /// views can be made.
    read,
    /// Creates the file and its folder, and migrates an older format.
    write,
    /// The same for a file that no other process uses meanwhile. It takes no locks, so any file system will
    /// do.
    write_alone,
  };

  /// Refuses a file that is damaged, belongs to another program or has a newer format, and leaves it as it
  /// was. With write access, ":memory:" is an empty database that no file holds.
  Database(const std::filesystem::path& file, Access access);

  const std::filesystem::path& file() const { return file_; }

  /// Reads the whole file, and throws if it is damaged.
  void check_integrity();

  /// Runs any number of statements.
  void execute(const std::string& sql);

  template <class... Parameters>
  Statement prepare(std::string_view sql, const Parameters&... values) {
    Statement statement = compile(sql);
    statement.bind(values...);
    return statement;
  }

  /// For SQL that a user or an experiment file wrote: one statement, which can only read, cannot attach, and
  /// is stopped `seconds` after its first step.
  Statement prepare_guarded(std::string_view sql, double seconds = default_query_seconds);

  sqlite3* handle() const { return handle_.get(); }

 private:
  void open(const std::string& name, int flags);
  void open_without_locks(int flags);
  void open_for_reading();
  void open_for_writing(Access access);
  /// Copies the file and its log without taking a lock or touching the log's index.
  void read_private_copy();
  /// Goes on with a private copy of the open database.
  void switch_to_copy();
  /// 0 for an empty database.
  std::int64_t checked_version();
  void migrate();
  Statement compile(std::string_view sql);

  std::filesystem::path file_;
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> handle_;
};

/// Takes the write lock, waiting for other writers; rolls back unless committed.
class Transaction {
 public:
  explicit Transaction(Database& database);
  ~Transaction();
  Transaction(const Transaction&) = delete;
  Transaction& operator=(const Transaction&) = delete;

  void commit();

 private:
  Database& database_;
  bool open_ = true;
};

}  // namespace splitlab
