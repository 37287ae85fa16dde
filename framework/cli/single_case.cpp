#include "cli/single_case.hpp"

#include <algorithm>

#include "experiment/input_files.hpp"
#include "protocol/resolve.hpp"
#include "store/json.hpp"

namespace splitlab {

std::vector<Option> run_options() {
  return {{"tolerance", "T",
           "stop when the measure is this small: a number, or a formula such as h^2 (default: 1e-8)"},
          {"measure", "M", join(standard_measures()) + ", or one of the problem's (default: residual)"},
          {"max-iterations", "N", "give up after N steps (default: 100000)"},
          {"residual-factor", "F",
           "how many times the tolerance the true residual may be, with a measure that can mislead (default: "
           "100)"},
          {"norm", "B|A", "the norm of the step measures (default: B)"},
          {"start", "START",
           "zero (default), ones, random or a vector file; in a series also previous or projected"},
          {"rebuild", "N",
           "in a series whose matrix changes, set B up again every N systems; 0 is never (default: 1)"},
          {"threads", "N", "threads within the solve (default: 1)"},
          {"time-limit", "SECONDS", "stop a run after this long"},
          {"memory-limit", "MB", "stop a run that takes more"}};
}

Request typed_request(const Arguments& arguments, const Catalog& catalog) {
  Request request;
  for (const Kind kind : all_kinds) request.choice(kind) = component_choice(arguments, catalog, kind);
  Names keys = stop_keys();
  keys.insert(keys.end(), {"start", "rebuild", "threads", "repetitions", "minimise"});
  for (const auto& key : keys) {
    std::string option = key;
    std::ranges::replace(option, '_', '-');
    if (arguments.has(option)) set_run_option(request, key, arguments.text(option));
  }
  request.seconds_limit = typed_limits(arguments).seconds;
  request.trusted = true;
  return request;
}

Limits typed_limits(const Arguments& arguments) {
  return {arguments.number("time-limit", 0), arguments.number("memory-limit", 0)};
}

Names typed_series_options(const Arguments& arguments) {
  Names typed = {"start", "rebuild"};
  std::erase_if(typed, [&](const std::string& option) { return !arguments.has(option); });
  return typed;
}

SingleCase::SingleCase(const Request& typed, std::string name, const Catalog& catalog, Identifier& identifier)
    : label(std::move(name)), request(typed) {
  resolve(request, catalog);
  request = checked_paths(request, catalog, {});
  identity = identifier.identify(request);
  if (!identity.binaries->conflict.empty()) throw InputError("{}", identity.binaries->conflict);
}

void SingleCase::set_outcome(Outcome answered, const Identifier& identifier) {
  outcome = std::move(answered);
  identifier.restore_parameters(outcome, request);
}

std::string SingleCase::ending() const {
  return fmt::format("{}{}{}", name_of(outcome.status), cause().empty() ? "" : ": ", cause());
}

Rows SingleCase::row() const {
  // The outcome goes through a database in memory, so that the row is exactly the one that would be stored.
  Database database(":memory:", Database::Access::write);
  ResultStore store(database);
  store.add_case(identity.case_id, "", request);
  const std::int64_t run_id = store.add_run(identity.case_id, identity.fingerprint, 0, outcome);
  store.store_experiment({.id = "solve"}, {{label, identity.case_id, request.problem.name, run_id}});
  Rows result = database.prepare("SELECT *, ? AS metrics FROM results", json_of(outcome.metrics)).all();
  if (!outcome.systems.empty())
    add_column(result, "systems",
               json_of(database.prepare("SELECT * FROM systems ORDER BY system").all(), ","));
  return result;
}

void add_column(Rows& row, const std::string& name, SqlValue value) {
  row.columns.push_back(name);
  row.rows.at(0).push_back(std::move(value));
}

std::string json_of_case(const Rows& row) {
  const Names nested = {"problem_params", "splitting_params", "strategy_params", "solver_params", "metrics",
                        "history",        "systems",          "arguments",       "tried"};
  return json_of_row(row.columns, row.rows.at(0), nested);
}

}  // namespace splitlab
