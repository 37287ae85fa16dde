#include <algorithm>

#include <splitlab/core/errors.hpp>

#include "cli/columns.hpp"
#include "cli/single_case.hpp"
#include "runner/console.hpp"
#include "runner/plugins/plugin_check.hpp"
#include "runner/plugins/plugins.hpp"
#include "runner/processes/worker.hpp"

namespace splitlab {
namespace {

using PromiseVerdict = CheckReport::Verdict;

std::vector<Component> components_in(const std::string& library) {
  if (!std::filesystem::is_regular_file(library))
    throw InputError("there is no file {}; name a plugin, such as build/NAME.so or NAME.py", library);
  const Reply reply =
      Worker({.seconds = longest_check_seconds}).ask(InspectTask{std::filesystem::canonical(library)});
  const auto* report = std::get_if<LibraryReport>(&reply);
  if (report != nullptr && report->refusal.empty()) return report->components;
  throw InputError(
      "the library {} is refused: {}", library,
      report != nullptr ? report->refusal : "while loading it, " + std::get<Outcome>(reply).message);
}

/// The component that takes this one's name when both are loaded.
const Component* rival_of(const Component& component, const std::vector<Component>& others) {
  for (const Component& other : others) {
    if (&other == &component) break;
    if (other.kind == component.kind && other.name == component.name) return &other;
  }
  return nullptr;
}

/// Returns the component's verdict.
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
  std::vector<Component> others = load_catalog(arguments.all("plugin-path")).components;
  std::erase_if(others, [&](const Component& other) { return other.library == offered.front().library; });
  Catalog catalog;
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
    const Component* twin = rival_of(component, offered);
    CheckReport report = twin == nullptr ? checker.check(component) : CheckReport();
    if (const Component* rival = twin != nullptr ? twin : rival_of(component, others)) {
      report.findings.push_back({"has a name of its own", PromiseVerdict::failed,
                                 fmt::format("it is a duplicate of one in {}", rival->library)});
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
