// `splitlab check-plugin` tests the components of one library against what their kinds promise.
#include <algorithm>

#include <splitlab/core/errors.hpp>
#include "cli/command.hpp"
#include "experiment/input_files.hpp"
#include "protocol/resolve.hpp"
#include "runner/console.hpp"
#include "runner/plugins/plugins.hpp"
#include "runner/plugins/precedence.hpp"

namespace splitlab {
namespace {

using PromiseVerdict = CheckReport::Verdict;

/// The time limit for checking one component on one sample.
inline constexpr double longest_check_seconds = 60;

/// Returns a required parameter to which `choice` gives no value, or null.
const Parameter* missing_parameter(const Component& component, const Choice& choice) {
  for (const Parameter& parameter : component.description.parameters) {
    if (parameter.is_required && !choice.values.contains(parameter.name)) return &parameter;
  }
  return nullptr;
}

/// Merges a finding into the report. Of two verdicts on one promise, the later in the order of `Verdict` is
/// kept, with the first reason given for it.
void add_finding(CheckReport& report, const CheckReport::Finding& finding) {
  const auto known = std::ranges::find(report.findings, finding.promise, &CheckReport::Finding::promise);
  if (known == report.findings.end()) return report.findings.push_back(finding);
  if (finding.verdict > known->verdict) *known = finding;
}

/// Has a worker try a component on sample systems: the worker's own, and every problem of the catalog on a
/// small grid.
class PluginCheck {
 public:
  /// `given` holds the user's choices: parameters, a further problem to try, and the splitting and strategy
  /// for a solver.
  PluginCheck(const Catalog& catalog, Request given)
      : catalog_(catalog), given_(checked_paths(std::move(given), catalog, {})) {
    if (!given_.problem.name.empty()) complete_problem(given_.problem, catalog);
    given_.trusted = true;
    given_.hidden = catalog.hidden;
    for (const Component& component : catalog.components) {
      if (std::ranges::count(given_.libraries, component.library) == 0)
        given_.libraries.push_back(component.library);
    }
  }

  /// Returns one finding for each promise, over all the samples. A promise that is still `missed` at the end
  /// has `failed`.
  CheckReport check(const Component& component) {
    if (const Parameter* missing = missing_parameter(component, choice_of(component))) {
      return {{{"everything", PromiseVerdict::skipped,
                fmt::format("it needs a parameter: add --{} {} {}=...", name_of(component.kind),
                            component.name, missing->name)}}};
    }
    std::vector<CheckTask> tasks;
    try {
      tasks = tasks_for(component);
    } catch (const InputError& error) {
      return {{{"its default partners can be built", PromiseVerdict::failed, error.what()}}};
    }
    CheckReport report;
    for (const CheckTask& task : tasks) {
      const Reply reply = worker_.ask(task);
      if (const auto* accident = std::get_if<Outcome>(&reply)) {
        add_finding(report, {"neither crashes nor hangs", PromiseVerdict::failed,
                             fmt::format("on {}: {}", task.sample, accident->message)});
        break;
      }
      for (const auto& finding : std::get<CheckReport>(reply).findings) add_finding(report, finding);
    }
    for (auto& finding : report.findings) {
      if (finding.verdict == PromiseVerdict::missed) finding.verdict = PromiseVerdict::failed;
    }
    return report;
  }

 private:
  Choice choice_of(const Component& component) const {
    const Choice& given = given_.choice(component.kind);
    return given.name == component.name ? given : Choice{.name = component.name};
  }

  CheckTask with_problem(CheckTask task, const Component& problem) const {
    constexpr double sample_cells = 8;
    constexpr std::int64_t largest_sample = 400;
    Choice& choice = task.request.problem = choice_of(problem);
    task.sample = problem.name;
    if (problem.name == given_.problem.name) return task;
    task.most_unknowns = largest_sample;
    for (const Parameter& parameter : problem.description.parameters) {
      if (parameter.name != "cells" || parameter.type != Parameter::Type::integer) continue;
      const auto cells =
          static_cast<std::int64_t>(std::clamp(sample_cells, parameter.lowest, parameter.highest));
      choice.values[parameter.name] = cells;
      task.sample += fmt::format(" cells={}", cells);
    }
    return task;
  }

  std::vector<CheckTask> tasks_for(const Component& component) const {
    CheckTask task{.kind = component.kind, .request = given_, .sample = "the built-in samples"};
    task.request.problem = {};
    task.request.choice(component.kind) = choice_of(component);
    if (component.kind == Kind::problem) return {with_problem(task, component)};
    if (component.kind == Kind::solver) complete_method(task.request, catalog_);
    std::vector<CheckTask> tasks = {task};
    if (component.kind == Kind::strategy) return tasks;
    for (const Component& problem : catalog_.components) {
      if (problem.kind == Kind::problem && missing_parameter(problem, choice_of(problem)) == nullptr)
        tasks.push_back(with_problem(task, problem));
    }
    return tasks;
  }

  const Catalog& catalog_;
  Request given_;
  Worker worker_{{.seconds = longest_check_seconds}};
};

std::vector<Component> components_in(const std::string& library) {
  if (!std::filesystem::is_regular_file(library))
    throw InputError("there is no file {}; name a plugin, such as build/NAME.so or NAME.py", library);
  Worker worker({.seconds = longest_check_seconds});
  const LibraryReport report = inspect_in(worker, std::filesystem::canonical(library));
  if (!report.refusal.empty()) throw InputError("the library {} is refused: {}", library, report.refusal);
  return report.components;
}

/// Returns a component of the same kind and name that comes before this one in `others`, or null. It would
/// keep the name when both are loaded.
const Component* duplicate_of(const Component& component, const std::vector<Component>& others) {
  for (const Component& other : others) {
    if (&other == &component) break;
    if (other.kind == component.kind && other.name == component.name) return &other;
  }
  return nullptr;
}

/// Prints a line for each promise, and returns the verdict on the component as a whole.
PromiseVerdict print_findings(const Component& component, const CheckReport& report) {
  const auto has = [&](PromiseVerdict verdict) {
    return std::ranges::count(report.findings, verdict, &CheckReport::Finding::verdict) > 0;
  };
  std::vector<Names> rows;
  for (const auto& [promise, verdict, detail] : report.findings) {
    const bool passed = verdict == PromiseVerdict::passed;
    rows.push_back({passed ? "passed" : (verdict == PromiseVerdict::failed ? "FAILED" : "skipped"),
                    passed ? promise : fmt::format("{}: {}", promise, detail)});
  }
  fmt::print("{} {}\n{}", name_of(component.kind), component.name, aligned_columns(rows, "  "));
  std::fflush(stdout);
  if (has(PromiseVerdict::failed)) return PromiseVerdict::failed;
  return has(PromiseVerdict::passed) ? PromiseVerdict::passed : PromiseVerdict::skipped;
}

int check_plugin(const Arguments& arguments) {
  const std::vector<Component> offered = components_in(arguments.operands[0]);
  Catalog loaded = arguments.catalog();
  const auto is_offered = [&](const Component& other) { return other.library == offered.front().library; };
  std::erase_if(loaded.hidden, is_offered);
  // A component may share its name with another that it hides or is hidden by (precedence.hpp). That is no
  // fault, and the other one is set aside, so that the name reaches the component under test.
  Catalog catalog{.hidden = loaded.hidden};
  std::vector<Component> others;
  for (const Component& other : loaded.components) {
    const auto is_namesake = [&](const Component& own) { return hides(own, other) || hides(other, own); };
    if (!is_offered(other))
      (std::ranges::any_of(offered, is_namesake) ? catalog.hidden : others).push_back(other);
  }
  catalog.add(offered);
  catalog.add(others);
  Request given;
  for (const Kind kind : all_kinds) {
    given.choice(kind) = component_choice(arguments, catalog, kind);
    if (!given.choice(kind).tuned.empty()) throw InputError("check-plugin tunes nothing; give a value");
  }

  PluginCheck checker(catalog, given);
  std::map<PromiseVerdict, int> counts;
  for (const Component& component : offered) {
    const Component* in_same_library = duplicate_of(component, offered);
    CheckReport report = in_same_library == nullptr ? checker.check(component) : CheckReport();
    if (const Component* duplicate =
            in_same_library != nullptr ? in_same_library : duplicate_of(component, others)) {
      report.findings.push_back({"has a name of its own", PromiseVerdict::failed,
                                 fmt::format("it is a duplicate of one in {}", duplicate->library)});
    }
    ++counts[print_findings(component, report)];
  }
  const int failed = counts[PromiseVerdict::failed], skipped = counts[PromiseVerdict::skipped];
  fmt::print("{}: {} passed{}{}\n", counted(offered.size(), "component"), counts[PromiseVerdict::passed],
             failed > 0 ? fmt::format(", {} failed", failed) : "",
             skipped > 0 ? fmt::format(", {} not checked", skipped) : "");
  return failed > 0 ? exit_failed : exit_done;
}

const Registration check_plugin_command(
    {.name = "check-plugin",
     .operands = "LIBRARY",
     .summary = "Test a library's components against what they promise",
     .options = {component_option(Kind::problem, "this problem's parameters; methods are tried on it too"),
                 component_option(Kind::splitting, "this splitting's parameters; solvers are tried with it"),
                 component_option(Kind::strategy, "this strategy's parameters; solvers are tried with it"),
                 component_option(Kind::solver, "this solver's parameters")},
     .run = check_plugin,
     .example = "splitlab check-plugin build/hss.so --splitting hss alpha=0.5"});

}  // namespace
}  // namespace splitlab
