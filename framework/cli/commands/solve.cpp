// `splitlab solve` computes one case from the command line and prints its result, storing nothing.
#include <algorithm>

#include <splitlab/core/errors.hpp>
#include "cli/command.hpp"
#include "cli/output_files.hpp"
#include "experiment/input_files.hpp"
#include "protocol/resolve.hpp"
#include "runner/console.hpp"
#include "runner/identity.hpp"
#include "runner/plugins/python_plugins.hpp"
#include "runner/processes/worker.hpp"
#include "store/json.hpp"

namespace splitlab {
namespace {

Request request_from(const Arguments& arguments, const Catalog& catalog) {
  Request request;
  for (const Kind kind : all_kinds) request.choice(kind) = component_choice(arguments, catalog, kind);
  Names keys = stop_keys();
  keys.insert(keys.end(), {"start", "threads", "repetitions", "minimise"});
  for (const auto& key : keys) {
    std::string option = key;
    std::ranges::replace(option, '_', '-');
    if (arguments.has(option)) set_run_option(request, key, arguments.text(option));
  }
  for (const auto& item : split_list(arguments.text("record"))) {
    const std::string name = match_name("value of --record", item, {"error", "radius"});
    (name == "error" ? request.record.error : request.record.radius) = true;
  }
  request.record.history = split_list(arguments.text("history"));
  request.output = output_file(arguments, "output");
  request.seconds_limit = arguments.number("time-limit", 0);
  request.trusted = true;
  return request;
}

/// Returns the case's row of the view `results`. It goes through a database in memory, so that it is exactly
/// the row that `run` would store.
Rows result_row(const Request& request, const std::string& label, const Identity& identity,
                const Outcome& outcome) {
  Database database(":memory:", Database::Access::write);
  ResultStore store(database);
  store.add_case(identity.case_id, "", request);
  const std::int64_t run_id = store.add_run(identity.case_id, identity.fingerprint, 0, outcome);
  store.store_experiment({.id = "solve"}, {{label, identity.case_id, request.problem.name, run_id}});
  return database.prepare("SELECT *, ? AS metrics FROM results", json_of(outcome.metrics)).all();
}

std::string readable(const Value& value) {
  const auto* real = std::get_if<double>(&value);
  return real != nullptr ? fmt::format("{:.6g}", *real) : to_text(value);
}

/// Adds a line for a component with its values, and under it, indented, one for each component nested in it.
void add_component_lines(const std::string& role, const std::string& name, const Values& used,
                         std::vector<Names>& lines) {
  const std::size_t line = lines.size();
  lines.push_back({role, name});
  std::map<std::string, Values> nested;
  for (const auto& [path, value] : used) {
    const std::string head = path.substr(0, path.find('.'));
    if (used.contains(head + ".name")) {
      if (path != head) nested[head][path.substr(head.size() + 1)] = value;
    } else {
      lines[line][1] += fmt::format(" {}={}", path, readable(value));
    }
  }
  const std::string indent(role.find_first_not_of(' ') + 2, ' ');
  for (auto& [head, inside] : nested) {
    const std::string inner = to_text(inside.extract("name").mapped());
    add_component_lines(indent + head, inner, inside, lines);
  }
}

std::string result_text(const Request& request, const Outcome& outcome, const Rows& result) {
  std::vector<Names> lines;
  for (const Kind kind : all_kinds) {
    const std::string& name = request.choice(kind).name;
    if (!name.empty()) add_component_lines(std::string(name_of(kind)), name, outcome.used(kind), lines);
  }
  for (const auto& reading : outcome.readings) lines.push_back({"read", reading});
  if (outcome.tolerance) lines.push_back({"tolerance", readable(*outcome.tolerance)});
  for (const char* column :
       {"unknowns", "status", "message", "iterations", "cycles", "products", "solves", "residual", "error",
        "setup_seconds", "solve_seconds", "seconds", "peak_memory_bytes"}) {
    const auto index =
        static_cast<std::size_t>(std::ranges::find(result.columns, column) - result.columns.begin());
    const SqlValue& value = result.rows.at(0).at(index);
    if (value && !to_text(*value).empty()) lines.push_back({column, readable(*value)});
  }
  for (const auto& [name, value] : outcome.metrics) lines.push_back({name, readable(value)});
  return aligned_columns(lines);
}

std::string history_text(const std::vector<History>& histories) {
  std::vector<Names> lines = {{"measure", "step", "value", "bound"}};
  for (const auto& [measure, points] : histories) {
    for (const auto& [step, value, bound] : points)
      lines.push_back({measure, std::to_string(step), readable(value), bound ? readable(*bound) : ""});
  }
  return aligned_columns(lines);
}

int solve_case(const Arguments& arguments) {
  arguments.required("problem");
  arguments.required("solver");
  const Catalog catalog = arguments.catalog();
  Request request = request_from(arguments, catalog);
  const std::string label = default_label(request);
  resolve(request, catalog);
  request = checked_paths(request, catalog, {});
  refuse_to_replace(request.output, inputs_of(request, catalog));
  Identifier identifier(catalog, {});
  const Identity identity = identifier.identify(request);
  if (!identity.binaries->conflict.empty()) throw InputError("{}", identity.binaries->conflict);

  if (arguments.has("single-process")) become_worker(worker_for(request), encode(0, request));
  Worker worker({request.seconds_limit, arguments.number("memory-limit", 0)});
  auto outcome = std::get<Outcome>(worker.ask(request));
  for (const auto& warning : outcome.warnings) warn(warning);
  if (outcome.bad_input) throw InputError("{}", outcome.message);
  if (const std::string file = identity.file_changed_during(outcome); !file.empty() && file != request.output)
    warn(file + " changed during the solve, so the result may not be that of its case_id");
  identifier.restore_parameters(outcome, request);

  Rows result = result_row(request, label, identity, outcome);
  if (arguments.has("history")) {
    result.columns.emplace_back("history");
    result.rows.at(0).emplace_back(json_of(outcome.histories));
  }
  if (!outcome.readings.empty()) {
    result.columns.emplace_back("read");
    result.rows.at(0).emplace_back(join(outcome.readings, "\n"));
  }
  if (arguments.has("json")) {
    const Names nested = {"problem_params", "splitting_params", "strategy_params",
                          "solver_params",  "metrics",          "history"};
    fmt::print("{}\n", json_of_row(result.columns, result.rows.at(0), nested));
  } else {
    fmt::print("{}", result_text(request, outcome, result));
    if (arguments.has("history")) fmt::print("\n{}", history_text(outcome.histories));
  }
  if (outcome.status == Status::converged) return exit_done;
  std::fflush(stdout);
  say(fmt::format("splitlab: {}{}{}", name_of(outcome.status), outcome.message.empty() ? "" : ": ",
                  outcome.message));
  return exit_failed;
}

const Registration solve_command(
    {.name = "solve",
     .summary = "Solve one problem by one method, storing nothing",
     .options = {component_option(Kind::problem, "the problem (required)"),
                 component_option(Kind::solver, "the solver (required)"),
                 component_option(Kind::splitting, "the splitting or preconditioner"),
                 component_option(Kind::strategy, "the choice of iteration parameters"),
                 {"tolerance", "T",
                  "stop when the measure is this small: a number, or a formula such as h^2 (default: 1e-8)"},
                 {"measure", "M",
                  join(standard_measures()) + ", or one of the problem's (default: residual)"},
                 {"max-iterations", "N", "give up after N steps (default: 100000)"},
                 {"residual-factor", "F",
                  "how many times the tolerance the true residual may be, with a measure that can mislead "
                  "(default: 100)"},
                 {"norm", "B|A", "the norm of the step measures (default: B)"},
                 {"start", "START", "zero (default), ones, random or a vector file"},
                 {"threads", "N", "threads within the solve (default: 1)"},
                 {"repetitions", "N", "time N runs and report the median (default: 1)"},
                 {"minimise", "WHAT", "what KEY=tune:LOW:HIGH minimises: iterations (default) or seconds"},
                 {"record", "LIST", "also compute: error, radius"},
                 {"history", "LIST", "also print these measures step by step"},
                 {"time-limit", "SECONDS", "stop a run after this long"},
                 {"memory-limit", "MB", "stop a run that takes more"},
                 {"single-process", "",
                  "for gdb: compute in this process, without limits, and print only the status"},
                 {"json", "", "print the result as a JSON object"},
                 {"output", "FILE",
                  "write the solution as a Matrix Market array or, to NAME.npy, for NumPy"}},
     .run = solve_case,
     .example = "splitlab solve --problem poisson cells=64 --splitting ssor omega=tune:1:1.99 --solver cg"});

}  // namespace
}  // namespace splitlab
