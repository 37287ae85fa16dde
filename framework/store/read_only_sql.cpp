// Database::prepare_read_only: compiles a user's SQL so that it can read the database and do nothing else.
#include <sqlite3.h>

#include <algorithm>

#include "store/database.hpp"

namespace splitlab {
namespace {

/// True if the pragma changes nothing. The argument of an inspection only names what to look at, whereas an
/// argument to any other pragma is a new setting.
bool pragma_only_reads(const std::string& name, const char* argument) {
  constexpr std::array inspections = {"table_info", "table_xinfo",     "table_list",  "index_list",
                                      "index_info", "integrity_check", "quick_check", "foreign_key_check"};
  constexpr std::array settings = {"user_version", "application_id", "page_count", "page_size"};
  return std::ranges::count(inspections, name) > 0 ||
         (argument == nullptr && std::ranges::count(settings, name) > 0);
}

bool action_only_reads(int action, const char* first, const char* second) {
  if (action == SQLITE_FUNCTION)
    return lower_case(second) != "load_extension" && lower_case(second) != "fts3_tokenizer";
  if (action == SQLITE_PRAGMA) return pragma_only_reads(lower_case(first), second);
  // SQLite asks this when a table-valued function such as json_each is first used, and writes nothing.
  if (action == SQLITE_UPDATE) return std::string_view(first) == "sqlite_master";
  return action == SQLITE_SELECT || action == SQLITE_READ || action == SQLITE_RECURSIVE;
}

/// SQLite's authorizer callback, which it calls for each action of a statement while compiling it.
int authorize_reading(void* /*context*/, int action, const char* first, const char* second,
                      const char* /*database*/, const char* /*view*/) {
  return action_only_reads(action, first, second) ? SQLITE_OK : SQLITE_DENY;
}

}  // namespace

Statement Database::prepare_read_only(std::string_view sql, double seconds) {
  constexpr int longest_value = 64 << 20;
  sqlite3_limit(handle(), SQLITE_LIMIT_LENGTH, longest_value);
  sqlite3_hard_heap_limit64(std::int64_t{2} << 30);
  Statement statement = compile(sql, authorize_reading);
  if (!statement.handle_) throw InputError("SQL: there is no statement");
  if (compile(sql, authorize_reading).handle_) throw InputError("SQL: give one statement, not several");
  if (sqlite3_stmt_readonly(statement.handle_.get()) == 0) {
    throw InputError("SQL is read-only here: it cannot write, attach or change settings");
  }
  statement.seconds_allowed_ = seconds;
  return statement;
}

}  // namespace splitlab
