// `splitlab list` names the components, or the bundled experiments.
#include <fmt/core.h>

#include "cli/command.hpp"
#include "cli/installation.hpp"
#include "runner/console.hpp"
#include "runner/plugins/precedence.hpp"

namespace splitlab {
namespace {

std::string component_list(const Catalog& catalog, Kind kind, const std::string& indent) {
  std::vector<Names> rows;
  for (const auto& name : catalog.names(kind)) {
    const Component& component = catalog.find(kind, name);
    rows.push_back({name, component.description.summary + " " + note_on_hidden(catalog, component)});
  }
  return aligned_columns(rows, indent);
}

int list_experiments() {
  std::vector<Names> rows;
  for (const auto& name : bundled_experiments())
    rows.push_back(
        {name, read_document(data_folder() / "experiments" / (name + ".toml")).root.text_or("title", "")});
  fmt::print("{}", aligned_columns(rows));
  return exit_done;
}

int list_components(const Arguments& arguments) {
  if (arguments.operands == Names{"experiments"}) return list_experiments();
  const Catalog catalog = arguments.catalog();
  if (!arguments.operands.empty()) {
    fmt::print("{}", component_list(catalog, kind_named(arguments.operands[0]), ""));
    return exit_done;
  }
  Names sections;
  for (const Kind kind : all_kinds)
    sections.push_back(fmt::format("{}:\n{}", name_of(kind), component_list(catalog, kind, "  ")));
  fmt::print("{}", join(sections, "\n"));
  return exit_done;
}

const Registration list_command(
    {.name = "list",
     .operands = "[KIND]",
     .summary = "List the problems, splittings, strategies and solvers, or the bundled `experiments`",
     .run = list_components,
     .example = "splitlab list solver"});

}  // namespace
}  // namespace splitlab
