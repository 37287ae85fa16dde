#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <splitlab/core/errors.hpp>
#include <splitlab/core/names.hpp>
#include <splitlab/core/value.hpp>

struct sqlite3;
struct sqlite3_stmt;

// C++ classes for the SQLite database of results: a connection, a prepared statement and a transaction. Every
// failure throws an InputError that gives the cause, and the file if that is at fault.
namespace splitlab {

/// An SQL value: an integer, a real, text, or nothing for NULL.
using SqlValue = std::optional<Value>;

/// The whole result of a query.
struct Rows {
  Names columns;
  std::vector<std::vector<SqlValue>> rows;
};

/// A prepared statement; it must not outlive its Database.
///     for (auto row = db.prepare("SELECT a FROM t WHERE b = ?", b); row.step();) use(row.text(0));
class Statement {
 public:
  /// Rewinds the statement, and sets its first parameters to these values. Any later ones keep their values.
  template <class... Parameters>
  Statement& bind(const Parameters&... values) {
    rewind();
    [[maybe_unused]] int index = 0;
    (set(++index, values), ...);
    return *this;
  }

  /// Sets the parameters, and runs the statement to its end.
  template <class... Parameters>
  void run(const Parameters&... values) {
    bind(values...);
    while (step()) continue;
  }

  /// Like `run`, for a number of parameters that is known only at run time.
  void run_with(const std::vector<SqlValue>& values);

  /// Moves to the next row. Returns false if there is none.
  bool step();
  /// Returns all the remaining rows. Throws if they hold over ten million values or 1 GB of text.
  Rows all();
  /// Returns the first value of the first row, or nothing if there is no row, and rewinds the statement.
  SqlValue single();

  /// Returns the first column of all the remaining rows, as text.
  Names first_column();

  Names columns() const;
  /// The value in a column of the current row.
  SqlValue value(int column) const;
  /// These three convert the value to their type. NULL becomes "" or 0.
  std::string text(int column) const;
  std::int64_t integer(int column) const;
  double real(int column) const;

 private:
  friend class Database;
  explicit Statement(sqlite3_stmt* handle);
  void rewind();
  void set(int index, const SqlValue& value);

  std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> handle_;
  /// The time limit of a statement that `prepare_read_only` compiled; 0 if there is none.
  double seconds_allowed_ = 0;
  std::chrono::steady_clock::time_point deadline_;
};

/// A connection to a results database. Whatever the file's format, the connection sees the current one.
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
    /// Like `write`, for a file that no other process uses meanwhile. It takes no locks, so it works on any
    /// file system.
    write_alone,
  };

  /// Refuses a file that is damaged, belongs to another program or has a newer format, and leaves it as it
  /// was. With write access, ":memory:" is an empty database that no file holds.
  Database(const std::filesystem::path& file, Access access);

  const std::filesystem::path& file() const { return file_; }

  /// Reads the whole file, and throws if it is damaged.
  void check_integrity();

  /// Runs any number of statements, which take no parameters.
  void execute(const std::string& sql);

  /// Compiles one statement of splitlab's own, and binds its parameters.
  template <class... Parameters>
  Statement prepare(std::string_view sql, const Parameters&... values) {
    Statement statement = compile(sql);
    statement.bind(values...);
    return statement;
  }

  /// Compiles SQL that a user or an experiment file wrote. It must be one statement that only reads, and
  /// attaches no other file. It is stopped with an error `seconds` after its first step.
  Statement prepare_read_only(std::string_view sql, double seconds = default_query_seconds);

  sqlite3* handle() const { return handle_.get(); }

 private:
  void open(const std::string& name, int flags);
  void open_without_locks(int flags);
  void open_for_reading();
  void open_for_writing(Access access);
  /// Reads the file and its write-ahead log into a private copy, without taking a lock or touching the log's
  /// index. It starts again if a writer changes the file meanwhile.
  void read_private_copy();
  /// Copies the open database into a temporary one, and makes that the connection.
  void switch_to_copy();
  /// Returns the file's format version, which is 0 for an empty database. Throws if the file is another
  /// program's, or has a newer format.
  std::int64_t checked_version();
  /// Brings the open database up to the current format.
  void migrate();
  using Authorizer = int (*)(void*, int, const char*, const char*, const char*, const char*);
  /// Compiles the first statement of `sql`, and removes it from that text. SQLite asks `authorizer`, if there
  /// is one, whether each action of the statement is allowed.
  Statement compile(std::string_view& sql, Authorizer authorizer = nullptr);

  std::filesystem::path file_;
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> handle_;
};

/// A write transaction. The constructor takes the write lock, waiting for other writers if necessary. The
/// destructor rolls back unless commit() was called.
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

/// Returns the connection's last error, in words that tell the user what went wrong and what to do.
InputError sqlite_error(sqlite3* connection);

}  // namespace splitlab
