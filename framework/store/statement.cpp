// The class Statement of database.hpp: binding parameters, stepping through rows, and reading their values.
#include <sqlite3.h>

#include "store/database.hpp"

namespace splitlab {

Statement::Statement(sqlite3_stmt* handle) : handle_(handle, sqlite3_finalize) {}

void Statement::rewind() { sqlite3_reset(handle_.get()); }

void Statement::set(int index, const SqlValue& value) {
  sqlite3_stmt* statement = handle_.get();
  int code = SQLITE_OK;
  if (!value) {
    code = sqlite3_bind_null(statement, index);
  } else if (const auto* text = std::get_if<std::string>(&*value)) {
    code = sqlite3_bind_text64(statement, index, text->data(), text->size(), SQLITE_TRANSIENT, SQLITE_UTF8);
  } else if (const auto* real = std::get_if<double>(&*value)) {
    code = sqlite3_bind_double(statement, index, *real);
  } else if (const auto* flag = std::get_if<bool>(&*value)) {
    code = sqlite3_bind_int(statement, index, *flag ? 1 : 0);
  } else {
    code = sqlite3_bind_int64(statement, index, std::get<std::int64_t>(*value));
  }
  if (code != SQLITE_OK) throw sqlite_error(sqlite3_db_handle(statement));
}

void Statement::run_with(const std::vector<SqlValue>& values) {
  rewind();
  int index = 0;
  for (const SqlValue& value : values) set(++index, value);
  while (step()) continue;
}

bool Statement::step() {
  using Clock = std::chrono::steady_clock;
  sqlite3* connection = sqlite3_db_handle(handle_.get());
  if (seconds_allowed_ > 0) {
    // The clock starts at the statement's first step.
    if (sqlite3_stmt_busy(handle_.get()) == 0) {
      deadline_ = Clock::now() + std::chrono::microseconds(static_cast<std::int64_t>(seconds_allowed_ * 1e6));
    }
    const auto is_late = [](void* deadline) -> int {
      return Clock::now() > *static_cast<Clock::time_point*>(deadline);
    };
    constexpr int instructions_between_checks = 200;
    sqlite3_progress_handler(connection, instructions_between_checks, is_late, &deadline_);
  }
  const int code = sqlite3_step(handle_.get());
  if (seconds_allowed_ > 0) sqlite3_progress_handler(connection, 0, nullptr, nullptr);
  if (code == SQLITE_ROW || code == SQLITE_DONE) return code == SQLITE_ROW;
  if (code == SQLITE_INTERRUPT) throw InputError("SQL: stopped at the time limit of {} s", seconds_allowed_);
  throw sqlite_error(connection);
}

Rows Statement::all() {
  constexpr std::size_t max_values = 10'000'000, max_text_bytes = std::size_t{1} << 30;
  Rows result{.columns = columns()};
  const std::size_t width = result.columns.size();
  std::size_t text_bytes = 0;
  while (step()) {
    if ((result.rows.size() + 1) * width > max_values || text_bytes > max_text_bytes) {
      throw InputError("SQL: the result is over the limit of {} values or 1 GB of text", max_values);
    }
    auto& row = result.rows.emplace_back();
    row.reserve(width);
    for (std::size_t column = 0; column < width; ++column) {
      const SqlValue& added = row.emplace_back(value(static_cast<int>(column)));
      if (const auto* text = added ? std::get_if<std::string>(&*added) : nullptr) text_bytes += text->size();
    }
  }
  return result;
}

SqlValue Statement::single() {
  SqlValue first = step() ? value(0) : std::nullopt;
  rewind();
  return first;
}

Names Statement::first_column() {
  Names texts;
  while (step()) texts.push_back(text(0));
  return texts;
}

Names Statement::columns() const {
  Names names;
  for (int i = 0; i < sqlite3_column_count(handle_.get()); ++i) {
    names.emplace_back(sqlite3_column_name(handle_.get(), i));
  }
  return names;
}

SqlValue Statement::value(int column) const {
  const int type = sqlite3_column_type(handle_.get(), column);
  if (type == SQLITE_NULL) return std::nullopt;
  if (type == SQLITE_INTEGER) return integer(column);
  if (type == SQLITE_FLOAT) return real(column);
  return text(column);
}

std::string Statement::text(int column) const {
  const auto* bytes = reinterpret_cast<const char*>(sqlite3_column_text(handle_.get(), column));
  if (bytes == nullptr) return "";
  return {bytes, static_cast<std::size_t>(sqlite3_column_bytes(handle_.get(), column))};
}

std::int64_t Statement::integer(int column) const { return sqlite3_column_int64(handle_.get(), column); }

double Statement::real(int column) const { return sqlite3_column_double(handle_.get(), column); }

}  // namespace splitlab
