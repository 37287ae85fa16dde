#include "report/data/sql_functions.hpp"

#include <sqlite3.h>

#include <span>

#include "base/file_stem.hpp"
#include "report/data/statistics.hpp"

namespace splitlab::report {
namespace {

void sql_metric(sqlite3_context* context, int /*count*/, sqlite3_value** arguments) {
  // SQLite keeps the compiled lookup as auxiliary data of the name, so that it is not compiled again for each
  // row.
  constexpr int name_argument = 1;
  auto* lookup = static_cast<sqlite3_stmt*>(sqlite3_get_auxdata(context, name_argument));
  const bool is_new = lookup == nullptr;
  if (is_new) {
    sqlite3_prepare_v2(sqlite3_context_db_handle(context),
                       "SELECT value FROM metrics WHERE run_id = ? AND name = ?", -1, &lookup, nullptr);
  }
  sqlite3_bind_value(lookup, 1, arguments[0]);
  sqlite3_bind_value(lookup, 2, arguments[name_argument]);
  const int code = sqlite3_step(lookup);
  if (code == SQLITE_ROW) sqlite3_result_double(context, sqlite3_column_double(lookup, 0));
  if (code != SQLITE_ROW && code != SQLITE_DONE) sqlite3_result_error_code(context, code);
  sqlite3_reset(lookup);
  if (is_new) {
    sqlite3_set_auxdata(context, name_argument, lookup,
                        [](void* statement) { sqlite3_finalize(static_cast<sqlite3_stmt*>(statement)); });
  }
}

void sql_file_stem(sqlite3_context* context, int /*count*/, sqlite3_value** arguments) {
  const auto* path = reinterpret_cast<const char*>(sqlite3_value_text(arguments[0]));
  if (path == nullptr) return;
  const std::string_view stem = file_stem(path);
  sqlite3_result_text(context, stem.data(), static_cast<int>(stem.size()), SQLITE_TRANSIENT);
}

struct Median {
  static constexpr int arity = 1;
  void add(sqlite3_value** arguments) { values.push_back(sqlite3_value_double(arguments[0])); }
  std::optional<double> result() const { return median_of(values); }
  std::vector<double> values;
};

struct FittedOrder {
  static constexpr int arity = 2;
  void add(sqlite3_value** arguments) {
    fit.add(1 / sqlite3_value_double(arguments[0]), sqlite3_value_double(arguments[1]));
  }
  std::optional<double> result() const { return fit.exponent(); }
  PowerFit fit;
};

/// Registers an aggregate function. `Aggregate` gets add() for each row of a group, and result() at its end.
/// Rows with a NULL argument are skipped, as they are by SQLite's own aggregates.
template <class Aggregate>
int add_aggregate(sqlite3* connection, const char* name) {
  const auto step = [](sqlite3_context* context, int count, sqlite3_value** arguments) {
    for (sqlite3_value* argument : std::span(arguments, count)) {
      if (sqlite3_value_type(argument) == SQLITE_NULL) return;
    }
    auto** state = static_cast<Aggregate**>(sqlite3_aggregate_context(context, sizeof(void*)));
    if (state == nullptr) return sqlite3_result_error_nomem(context);
    if (*state == nullptr) *state = new Aggregate;
    (*state)->add(arguments);
  };
  const auto finish = [](sqlite3_context* context) {
    auto** state = static_cast<Aggregate**>(sqlite3_aggregate_context(context, 0));
    if (state == nullptr) return;
    const std::unique_ptr<Aggregate> aggregate(*state);
    if (const auto result = aggregate->result()) sqlite3_result_double(context, *result);
  };
  return sqlite3_create_function(connection, name, Aggregate::arity, SQLITE_UTF8, nullptr, nullptr, step,
                                 finish);
}

}  // namespace

void add_sql_functions(Database& database) {
  sqlite3* connection = database.handle();
  if (sqlite3_create_function(connection, "metric", 2, SQLITE_UTF8, nullptr, sql_metric, nullptr, nullptr) !=
          SQLITE_OK ||
      sqlite3_create_function(connection, "file_stem", 1, SQLITE_UTF8, nullptr, sql_file_stem, nullptr,
                              nullptr) != SQLITE_OK ||
      add_aggregate<Median>(connection, "median") != SQLITE_OK ||
      add_aggregate<FittedOrder>(connection, "fitted_order") != SQLITE_OK) {
    throw sqlite_error(connection);
  }
}

}  // namespace splitlab::report
