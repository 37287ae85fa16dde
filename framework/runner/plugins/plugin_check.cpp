#include "runner/plugins/plugin_check.hpp"

#include <algorithm>

#include <splitlab/core/errors.hpp>

#include "experiment/input_files.hpp"
#include "protocol/resolve.hpp"

namespace splitlab {
namespace {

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

}  // namespace

PluginCheck::PluginCheck(const Catalog& catalog, Request given)
    : catalog_(catalog), given_(checked_paths(std::move(given), catalog, {})) {
  if (!given_.problem.name.empty()) complete_problem(given_.problem, catalog);
  given_.trusted = true;
  given_.hidden = catalog.hidden;
  for (const Component& component : catalog.components) {
    if (std::ranges::count(given_.libraries, component.library) == 0)
      given_.libraries.push_back(component.library);
  }
}

Choice PluginCheck::choice_of(const Component& component) const {
  const Choice& given = given_.choice(component.kind);
  return given.name == component.name ? given : Choice{.name = component.name};
}

CheckTask PluginCheck::with_problem(CheckTask task, const Component& problem) const {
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

std::vector<CheckTask> PluginCheck::tasks_for(const Component& component) const {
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

CheckReport PluginCheck::check(const Component& component) {
  using Verdict = CheckReport::Verdict;
  if (const Parameter* missing = missing_parameter(component, choice_of(component))) {
    return {{{"everything", Verdict::skipped,
              fmt::format("it needs a parameter: add --{} {} {}=...", name_of(component.kind), component.name,
                          missing->name)}}};
  }
  std::vector<CheckTask> tasks;
  try {
    tasks = tasks_for(component);
  } catch (const InputError& error) {
    return {{{"its default partners can be built", Verdict::failed, error.what()}}};
  }
  CheckReport report;
  for (const CheckTask& task : tasks) {
    const Reply reply = worker_.ask(task);
    if (const auto* accident = std::get_if<Outcome>(&reply)) {
      add_finding(report, {"neither crashes nor hangs", Verdict::failed,
                           fmt::format("on {}: {}", task.sample, accident->message)});
      break;
    }
    for (const auto& finding : std::get<CheckReport>(reply).findings) add_finding(report, finding);
  }
  for (auto& finding : report.findings) {
    if (finding.verdict == Verdict::missed) finding.verdict = Verdict::failed;
  }
  return report;
}

}  // namespace splitlab
