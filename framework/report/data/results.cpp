#include "report/data/results.hpp"

#include <sqlite3.h>

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>

#include "report/data/sql_functions.hpp"
#include "report/tables/escape.hpp"

namespace splitlab::report {
namespace {

// The views of one experiment. {0} is its id, and {1} lists the columns of a case that `steps` repeats.
// The joins in `declared` are LEFT JOINs, which SQLite skips if a query uses none of their columns.
constexpr std::string_view views = R"(
DROP VIEW IF EXISTS temp.declared; DROP VIEW IF EXISTS temp.current;
DROP VIEW IF EXISTS temp.steps; DROP VIEW IF EXISTS temp.eigenvalues;
CREATE TEMP VIEW declared AS
  SELECT e.experiment, e.method, e.case_id, e.problem_label, e.position, e.run_id,
         c.problem, c.splitting, c.strategy, c.solver, c.measure, c.threads,
         coalesce(r.tolerance, c.tolerance) AS tolerance,
         iif(c.tolerance = 0, c.request->>'tolerance', c.tolerance) AS declared_tolerance,
         c.request->>'start' AS start, c.request->>'max_iterations' AS max_iterations,
         coalesce(c.request->>'rebuild', 1) AS rebuild,
         c.problem_params AS declared_problem, c.splitting_params AS declared_splitting,
         c.strategy_params AS declared_strategy, c.solver_params AS declared_solver,
         r.problem_params, r.splitting_params, r.strategy_params, r.solver_params,
         r.fingerprint, r.provenance_id, r.status, r.message, r.iterations, r.cycles, r.residual, r.error,
         r.setup_seconds, r.solve_seconds, r.seconds, r.unknowns, r.h, r.peak_memory_bytes, r.products, r.solves,
         r.method_memory_bytes
  FROM entries e LEFT JOIN runs r ON r.run_id = e.run_id LEFT JOIN cases c ON c.case_id = e.case_id
  WHERE e.experiment = '{0}' AND e.position IS NOT NULL;
CREATE TEMP VIEW current AS
  SELECT * FROM results WHERE experiment = '{0}' AND position IS NOT NULL ORDER BY position;
CREATE TEMP VIEW steps AS
  SELECT {1}, s.measure, s.step, s.value, s.bound
  FROM current c JOIN history s USING (run_id) ORDER BY c.position, s.measure, s.step;
CREATE TEMP VIEW eigenvalues AS
  SELECT c.*, s.re, s.im FROM current c JOIN spectrum s USING (run_id) ORDER BY c.position, s.position;
)";

void create_experiment_views(Database& database, const std::string& experiment) {
  add_sql_functions(database);
  Names case_columns;
  for (const auto& column : database.prepare("SELECT * FROM results").columns()) {
    if (column != "measure") case_columns.push_back("c." + column);
  }
  database.execute(fmt::format(views, boost::replace_all_copy(experiment, "'", "''"), join(case_columns)));
}

/// Throws for the first reference whose name is not among `valid`.
void check_references(const std::vector<ReportSections::Reference>& references, std::string_view what,
                      const Names& valid) {
  for (const auto& [name, place] : references) {
    if (std::ranges::count(valid, name) == 0)
      throw LocatedError("{}: {}", place, unknown_name(what, name, valid));
  }
}

}  // namespace

Names columns_read_by(const std::string& expression) {
  // SQLite calls the authorizer for each column that a statement reads, while it compiles the statement. So
  // an empty database suffices.
  static Database empty = [] {
    Database database(":memory:", Database::Access::write);
    create_experiment_views(database, "");
    return database;
  }();
  const auto record_column = [](void* columns, int action, const char*, const char* column, const char*,
                                const char* view) {
    if (action == SQLITE_READ && view == nullptr) static_cast<Names*>(columns)->emplace_back(column);
    return action == SQLITE_PRAGMA ? SQLITE_DENY : SQLITE_OK;
  };
  Names columns;
  sqlite3_set_authorizer(empty.handle(), record_column, &columns);
  const std::string query = fmt::format("SELECT {} FROM declared AS current", expression);
  sqlite3_stmt* compiled = nullptr;
  sqlite3_prepare_v2(empty.handle(), query.c_str(), -1, &compiled, nullptr);
  sqlite3_finalize(compiled);
  sqlite3_set_authorizer(empty.handle(), nullptr, nullptr);
  return columns;
}

Results::Results(Database& source, const ReportSections& file_sections, const ChangedFiles& changed)
    : database(source), sections(file_sections), is_of_earlier_build(changed.is_rebuilt) {
  const SqlValue digest =
      database.prepare("SELECT grid_digest FROM experiments WHERE experiment = ?", sections.id).single();
  const std::string remedy = fmt::format("`splitlab run {}`", escape_shell(sections.path));
  if (!digest) {
    throw InputError("{} holds no results of '{}'; {} computes them", database.file().string(), sections.id,
                     remedy);
  }
  if (digest != SqlValue(sections.grid_digest)) {
    staleness = fmt::format(
        "{} declares other cases than it did when it was last run; {} brings the results up to date",
        sections.path, remedy);
  } else if (!changed.inputs.empty()) {
    staleness = fmt::format("{} since {} was last run; {} brings the results up to date", changed.inputs,
                            sections.path, remedy);
  }
  if (staleness) {
    warnings.push_back(*staleness);
  } else if (!changed.missing_inputs.empty()) {
    warnings.push_back(fmt::format("{}: {}", sections.path, changed.missing_inputs));
  }
  if (!changed.code.empty())
    warnings.push_back(fmt::format("{}; {} brings them up to date", changed.code, remedy));
  create_experiment_views(database, sections.id);
  auto counts = database.prepare(
      "SELECT count(*), count(run_id) FROM entries WHERE experiment = ? AND position IS NOT NULL",
      sections.id);
  counts.step();
  cases = counts.integer(0);
  missing = cases - counts.integer(1);
  if (!staleness) check_names();
}

void Results::check_names() const {
  const auto any_case = [&](const std::string& condition) {
    return database.prepare("SELECT 1 FROM declared WHERE " + condition + " LIMIT 1").single().has_value();
  };
  if (!sections.methods.empty()) {
    check_references(sections.methods, "method",
                     database.prepare("SELECT DISTINCT method FROM declared").first_column());
  }
  for (const auto& reference : sections.parameters) {
    if (any_case(Key(reference.name).declared_sql() + " IS NOT NULL")) continue;
    // A case that failed in its set-up has not stored the parameters that it derives, so the name may be
    // valid.
    if (any_case("iterations IS NULL")) continue;
    const std::string kind = reference.name.substr(0, reference.name.find('.'));
    const std::string stored = fmt::format(
        R"(SELECT DISTINCT '{0}' || replace(substr(fullkey, 2), '"', '') FROM current, json_tree({0}_params) )"
        "WHERE key IS NOT NULL",
        kind);
    check_references({reference}, "parameter", database.prepare(stored).first_column());
  }
}

void check_sections(const ReportSections& sections, const Names& methods, const Names& parameters) {
  check_references(sections.methods, "method", methods);
  check_references(sections.parameters, "parameter", parameters);
  if (sections.queries.empty()) return;
  Database empty(":memory:", Database::Access::write);
  create_experiment_views(empty, sections.id);
  for (const auto& query : sections.queries)
    with_location(query.place, [&] { empty.prepare_read_only(query.name); });
}

}  // namespace splitlab::report
