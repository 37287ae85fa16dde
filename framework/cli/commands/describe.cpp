// `splitlab describe` prints the parameters of a component, or the reference of all components.
#include <boost/algorithm/string/replace.hpp>
#include <cmath>
#include <span>

#include <splitlab/core/errors.hpp>
#include "cli/command.hpp"
#include "protocol/resolve.hpp"
#include "runner/console.hpp"
#include "runner/plugins/precedence.hpp"

namespace splitlab {
namespace {

std::string numeric_range(const Parameter& parameter) {
  Names bounds;
  if (std::isfinite(parameter.lowest))
    bounds.push_back(fmt::format(" {} {}", parameter.lowest_excluded ? ">" : ">=", parameter.lowest));
  if (std::isfinite(parameter.highest)) bounds.push_back(fmt::format(" <= {}", parameter.highest));
  return join(bounds, ",") + (parameter.names.empty() ? "" : ", or " + join(parameter.names));
}

std::string accepted_values(const Parameter& parameter) {
  using Type = Parameter::Type;
  std::string names = join(parameter.names);
  if (parameter.type == Type::flag) return "true, false";
  if (parameter.type == Type::integer) return "integer" + numeric_range(parameter);
  if (parameter.type == Type::real) return "real" + numeric_range(parameter);
  if (parameter.type == Type::choice) return names;
  if (parameter.type == Type::formula) return names.empty() ? "formula" : "formula in " + names;
  if (parameter.type == Type::file) return names.empty() ? "file" : names + ", or a file";
  if (parameter.type == Type::files) return "files, separated by commas";
  return parameter.nested_kind() ? fmt::format("a {}", name_of(*parameter.nested_kind())) : "text";
}

/// Returns the table of parameters, with its heading as the first row.
std::vector<Names> parameter_rows(const std::vector<PlacedParameter>& parameters) {
  std::vector<Names> rows = {{"Parameter", "Values", "Default", "Meaning"}};
  for (const auto& [path, owner, parameter] : parameters) {
    const std::string fallback = parameter.default_value ? to_text(*parameter.default_value) : "";
    rows.push_back(
        {path, accepted_values(parameter), parameter.is_required ? "required" : fallback, parameter.help});
  }
  return rows;
}

/// Returns the component's own parameters, and those of the nested components that `choice` names.
std::vector<PlacedParameter> parameters_of(const Catalog& catalog, Kind kind, const Choice& choice) {
  std::vector<PlacedParameter> list;
  for_each_parameter(catalog, kind, choice, [&](const PlacedParameter& placed) {
    const bool is_own = placed.path == placed.parameter.name;
    const std::string outer = placed.path.substr(0, placed.path.rfind('.'));
    const auto inside = choice.values.lower_bound(outer);
    if (is_own || (inside != choice.values.end() && (inside->first + '.').starts_with(outer + '.')))
      list.push_back(placed);
  });
  return list;
}

std::string component_facts(const Catalog& catalog, const Component& component) {
  const Description& description = component.description;
  Names facts = {component.takes_complex ? "Real or complex." : "Real only."};
  if (component.kind == Kind::solver) {
    const auto fallback = [](std::string_view kind, const std::string& name) {
      return name.empty() ? fmt::format("Takes no {}.", kind) : fmt::format("Default {}: {}.", kind, name);
    };
    facts.push_back(fallback("splitting", description.default_splitting));
    facts.push_back(fallback("strategy", description.default_strategy));
  }
  if (description.needs_hermitian) facts.emplace_back("Needs a symmetric or Hermitian matrix.");
  if (description.needs_fixed_splitting) facts.emplace_back("Needs a fixed B.");
  if (description.keeps_state) facts.emplace_back("Keeps state from one solve to the next.");
  if (description.takes_rectangular) facts.emplace_back("Takes a rectangular matrix.");
  if (description.takes_nonlinear) facts.emplace_back("Takes a nonlinear problem.");
  if (!description.variables.empty())
    facts.push_back(fmt::format("A method's formulas may also use: {}.", join(description.variables)));
  if (!description.measures.empty())
    facts.push_back(fmt::format("Its own measures: {}.", join(description.measures)));
  if (const std::string note = note_on_hidden(catalog, component); !note.empty()) facts.push_back(note);
  return join(facts, " ");
}

std::string described_as_text(const Component& component, const std::string& facts,
                              const std::vector<Names>& rows) {
  std::string text = fmt::format("{} {}: {}\n{}\nLibrary: {}\n", name_of(component.kind), component.name,
                                 component.description.summary, facts, component.library);
  if (component.description.parameters.empty()) return text + "No parameters.\n";
  return text + "\n" + aligned_columns(rows, "  ");
}

/// Escapes a help text for Markdown. Such texts are plain, and their formulas are full of * and |.
std::string literal_markdown(std::string text) {
  for (const std::string symbol : {"\\", "*", "|"}) boost::replace_all(text, symbol, "\\" + symbol);
  return text;
}

std::string described_as_markdown(const Component& component, const std::string& facts,
                                  std::vector<Names> rows) {
  std::string text = fmt::format("### `{}`\n\n{}\n\n{}\n", component.name,
                                 literal_markdown(component.description.summary), literal_markdown(facts));
  if (rows.size() == 1) return text;
  text += fmt::format("\n| {} |\n|---|---|---|---|\n", join(rows.front(), " | "));
  for (Names& row : std::span(rows).subspan(1)) {
    for (auto& cell : row) cell = literal_markdown(cell);
    row[0] = "`" + row[0] + "`";
    text += fmt::format("| {} |\n", join(row, " | "));
  }
  return text;
}

int describe_components(const Arguments& arguments) {
  const bool markdown = arguments.choice("format") == "markdown";
  const Names& words = arguments.operands;
  if (arguments.has("all") ? !words.empty() : words.size() < 2) {
    throw InputError(
        "describe takes KIND NAME, such as `solver gmres`, or --all; `splitlab list` has the names");
  }
  const Catalog catalog = arguments.catalog();
  const auto described = [&](Kind kind, const Names& asked) {
    const Component& component = catalog.find(kind, asked.front());
    const auto rows = parameter_rows(parameters_of(catalog, kind, parse_choice(catalog, kind, asked)));
    const std::string facts = component_facts(catalog, component);
    return markdown ? described_as_markdown(component, facts, rows)
                    : described_as_text(component, facts, rows);
  };
  if (!words.empty()) {
    fmt::print("{}", described(kind_named(words[0]), {words.begin() + 1, words.end()}));
    return exit_done;
  }
  constexpr std::array<const char*, 4> headings = {"Problems", "Splittings", "Strategies", "Solvers"};
  Names parts;
  if (markdown) {
    parts.emplace_back(
        "# Components\n\nGenerated from the plugins' declarations by `splitlab describe --all --format "
        "markdown`.\n"
        "A parameter without a default is optional, or is worked out as its meaning says.\n");
  }
  for (const Kind kind : all_kinds) {
    if (markdown) parts.push_back(fmt::format("## {}\n", headings[static_cast<std::size_t>(kind)]));
    for (const auto& name : catalog.names(kind)) parts.push_back(described(kind, {name}));
  }
  fmt::print("{}", join(parts, "\n"));
  return exit_done;
}

const Registration describe_command(
    {.name = "describe",
     .operands = "[KIND] [NAME] [KEY=NAME...]",
     .summary = "Show a component's parameters, and those of the components named inside it",
     .options = {{"all", "", "every component"}, format_option({"text", "markdown"})},
     .run = describe_components,
     .example = "splitlab describe solver gmres"});

}  // namespace
}  // namespace splitlab
