// `splitlab check-plugin` tests the components of one library against what their kinds promise.
#include <algorithm>

#include <splitlab/core/errors.hpp>

#include "cli/columns.hpp"
#include "cli/shared_options.hpp"
#include "runner/console.hpp"
#include "runner/plugins/plugin_check.hpp"
#include "runner/plugins/plugins.hpp"
#include "runner/plugins/precedence.hpp"

namespace splitlab {
namespace {

using PromiseVerdict = CheckReport::Verdict;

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
  // Hiding, or being hidden, is no fault of a component. Either way it is the one that must be tried here.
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
