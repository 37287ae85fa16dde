// `splitlab solve` computes one case from the command line and prints its result, storing nothing.
#include <algorithm>

#include <splitlab/core/errors.hpp>
#include "cli/methods/by_rule.hpp"
#include "cli/output_files.hpp"
#include "runner/console.hpp"
#include "runner/plugins/python_plugins.hpp"
#include "store/json.hpp"

namespace splitlab {
namespace {

Request request_from(const Arguments& arguments, const Catalog& catalog) {
  Request request = typed_request(arguments, catalog);
  for (const auto& item : split_list(arguments.text("record"))) {
    const std::string name = match_name("value of --record", item, {"error", "radius"});
    (name == "error" ? request.record.error : request.record.radius) = true;
  }
  request.record.history = split_list(arguments.text("history"));
  request.output = output_file(arguments, "output");
  return request;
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

std::string result_text(const Request& request, const Outcome& outcome, const Rows& result,
                        const std::string& reason) {
  std::vector<Names> lines;
  for (const Kind kind : all_kinds) {
    const std::string& name = request.choice(kind).name;
    if (!name.empty()) add_component_lines(std::string(name_of(kind)), name, outcome.used(kind), lines);
  }
  if (!reason.empty()) lines.push_back({"chosen", "by rule, because " + reason});
  for (const auto& reading : outcome.readings) lines.push_back({"read", reading});
  if (outcome.tolerance) lines.push_back({"tolerance", readable(*outcome.tolerance)});
  for (const char* column :
       {"unknowns", "status", "message", "iterations", "cycles", "products", "solves", "residual", "error",
        "setup_seconds", "solve_seconds", "seconds", "peak_memory_bytes", "method_memory_bytes"}) {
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

std::string systems_text(const std::vector<SystemOutcome>& systems) {
  std::vector<Names> lines = {{"system", "status", "iterations", "residual", "seconds"}};
  const auto cell = [](const auto& number) { return number ? readable(*number) : ""; };
  for (const SystemOutcome& system : systems) {
    lines.push_back({std::to_string(lines.size()), std::string(name_of(system.status)),
                     cell(system.iterations), cell(system.residual), cell(system.seconds)});
  }
  return aligned_columns(lines);
}

/// A JSON list of the methods that a rule chose and that failed.
std::string json_of_failures(const std::vector<RuleAttempt>& failed) {
  Names objects;
  for (const auto& [method, run] : failed) {
    objects.push_back(json_of_row(
        {"method", "arguments", "status", "message"},
        {run.label, json_list_of(method.arguments()), std::string(name_of(run.outcome.status)), run.cause()},
        {"arguments"}));
  }
  return "[" + join(objects, ",") + "]";
}

/// Prints the result, and returns the exit code. `by_rule` is null if the user named the method.
int report_case(const SingleCase& run, const RuleSolution* by_rule, const Arguments& arguments) {
  const Outcome& outcome = run.outcome;
  for (const auto& warning : outcome.warnings) warn(warning);
  if (outcome.bad_input) throw InputError("{}", outcome.message);
  if (const std::string file = run.identity.file_changed_during(outcome);
      !file.empty() && file != run.request.output)
    warn(file + " changed during the solve, so the result may not be that of its case_id");

  Rows result = run.row();
  const std::string reason = by_rule != nullptr ? by_rule->chosen.method.reason : "";
  if (arguments.has("json")) {
    if (arguments.has("history")) add_column(result, "history", json_of(outcome.histories));
    if (!outcome.readings.empty()) add_column(result, "read", join(outcome.readings, "\n"));
    if (by_rule != nullptr) {
      add_column(result, "arguments", json_list_of(by_rule->chosen.method.arguments()));
      add_column(result, "reason", reason);
      add_column(result, "tried", json_of_failures(by_rule->failed));
    }
    fmt::print("{}\n", json_of_case(result));
  } else {
    fmt::print("{}", result_text(run.request, outcome, result, reason));
    if (!outcome.systems.empty()) fmt::print("\n{}", systems_text(outcome.systems));
    if (arguments.has("history")) fmt::print("\n{}", history_text(outcome.histories));
  }
  if (outcome.status == Status::converged) return exit_done;
  std::fflush(stdout);
  say(fmt::format("splitlab: {}{}{}", name_of(outcome.status), outcome.message.empty() ? "" : ": ",
                  outcome.message));
  return exit_failed;
}

int solve_case(const Arguments& arguments) {
  arguments.required("problem");
  for (const char* option : {"strategy", "single-process"}) {
    if (arguments.has(option) && !arguments.has("solver")) throw InputError("--{} needs --solver", option);
  }
  const Catalog catalog = arguments.catalog();
  const Request typed = request_from(arguments, catalog);
  if (!arguments.has("solver")) {
    const RuleSolution solution = solve_by_rule(typed, arguments, catalog);
    return report_case(solution.chosen.run, &solution, arguments);
  }

  Identifier identifier(catalog, {});
  SingleCase run(typed, default_label(typed), catalog, identifier);
  refuse_to_replace(typed.output, inputs_of(run.request, catalog));
  if (arguments.has("single-process")) become_worker(worker_for(run.request), encode(0, run.request));
  run.set_outcome(std::get<Outcome>(Worker(typed_limits(arguments)).ask(run.request)), identifier);
  return report_case(run, nullptr, arguments);
}

std::vector<Option> solve_options() {
  std::vector<Option> options = {
      component_option(Kind::problem, "the problem (required)"),
      component_option(Kind::solver, "the solver (default: a method is chosen by rule)"),
      component_option(Kind::splitting, "the splitting or preconditioner"),
      component_option(Kind::strategy, "the choice of iteration parameters")};
  std::ranges::copy(run_options(), std::back_inserter(options));
  options.insert(
      options.end(),
      {{"repetitions", "N", "time N runs and report the median (default: 1)"},
       {"minimise", "WHAT", "what KEY=tune:LOW:HIGH minimises: iterations (default) or seconds"},
       {"record", "LIST", "also compute: error, radius"},
       {"history", "LIST", "also print these measures step by step"},
       {"single-process", "", "for gdb: compute in this process, without limits, and print only the status"},
       {"json", "", "print the result as a JSON object"},
       {"output", "FILE",
        "write the solution, or a column for each system, as a Matrix Market array or, to NAME.npy, for "
        "NumPy"}});
  return options;
}

const Registration solve_command(
    {.name = "solve",
     .summary = "Solve one problem by one method, storing nothing",
     .options = solve_options(),
     .run = solve_case,
     .example = "splitlab solve --problem poisson cells=64 --splitting ssor omega=tune:1:1.99 --solver cg"});

}  // namespace
}  // namespace splitlab
