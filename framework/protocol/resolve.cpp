#include "protocol/resolve.hpp"

#include <algorithm>

#include <splitlab/core/errors.hpp>
#include <splitlab/core/formula.hpp>

namespace splitlab {
namespace {

/// Returns the text of `value` if it is a formula given for a numeric parameter, and otherwise null.
const std::string* numeric_formula(const Parameter& parameter, const Value& value) {
  const auto* text = std::get_if<std::string>(&value);
  return parameter.is_numeric() && text != nullptr && !parse_number(*text) && !parameter.keyword_in(value)
             ? text
             : nullptr;
}

Value checked_or_formula(const Parameter& parameter, const Value& value) {
  return numeric_formula(parameter, value) != nullptr ? value : parameter.checked(value);
}

void require_unset(const Choice& choice, const std::string& path) {
  if (choice.values.contains(path) || choice.tuned.contains(path))
    throw InputError("{} is given twice", path);
}

/// Adds the defaults of the component's own parameters, and the default names of nested components. The other
/// defaults of nested components are left to the worker, because the requests of earlier releases did not
/// hold them and `case_id`s must not change.
void add_defaults(Choice& choice, Kind kind, const Catalog& catalog) {
  choice.name = catalog.find(kind, choice.name).name;
  choice.unkeyed.clear();
  for_each_parameter(catalog, kind, choice, [&](const PlacedParameter& placed) {
    const auto& [path, owner, parameter] = placed;
    if (choice.tuned.contains(path)) return;
    const bool is_nested = path != parameter.name;
    if (parameter.default_value && (!is_nested || parameter.nested_kind()))
      choice.values.try_emplace(path, *parameter.default_value);
    const auto given = choice.values.find(path);
    if (given == choice.values.end()) {
      if (!parameter.is_required || parameter.default_value) return;
      throw InputError("{} {} needs the parameter {}: {}", name_of(owner.kind), owner.name, path,
                       parameter.help);
    }
    if (const Component* inner = component_at(catalog, choice, placed)) given->second = inner->name;
    if ((is_nested || parameter.is_added_later) && given->second == parameter.default_value)
      choice.unkeyed.push_back(path);
  });
}

std::string default_splitting_of(const Description& solver) {
  return solver.default_splitting.empty() ? "identity" : solver.default_splitting;
}

}  // namespace

void set_parameter(Choice& choice, const PlacedParameter& placed, const Value& value) {
  require_unset(choice, placed.path);
  choice.values[placed.path] = checked_or_formula(placed.parameter, value);
}

void set_tuned(Choice& choice, const PlacedParameter& placed, const TuningRange& range) {
  const Parameter& parameter = placed.parameter;
  require_unset(choice, placed.path);
  if (placed.owner.kind == Kind::problem || !parameter.is_numeric()) {
    throw InputError("{} cannot be tuned: only a method's numeric parameters can", parameter.name);
  }
  const TuningRange checked{checked_or_formula(parameter, range.lowest),
                            checked_or_formula(parameter, range.highest)};
  const auto lowest = as_number(checked.lowest), highest = as_number(checked.highest);
  if (lowest && highest && *lowest >= *highest) {
    throw InputError("the tuning range of {} must rise, but is [{}, {}]", parameter.name, *lowest, *highest);
  }
  choice.tuned[placed.path] = checked;
}

Choice parse_choice(const Catalog& catalog, Kind kind, const Names& words) {
  if (words.empty()) throw InputError("the {} has no name", name_of(kind));
  const Component& component = catalog.find(kind, words.front());
  Choice choice{.name = component.name};
  Names settings(words.begin() + 1, words.end());
  std::ranges::stable_sort(settings, {},
                           [](std::string_view word) { return depth_of(word.substr(0, word.find('='))); });
  for (const std::string& word : settings) {
    const auto equals = word.find('=');
    if (equals == word.npos) {
      throw InputError("{} {}: expected key=value, not '{}'", name_of(kind), component.name, word);
    }
    const std::string key = word.substr(0, equals), value = word.substr(equals + 1);
    const PlacedParameter placed = parameter_at(catalog, kind, choice, key);
    constexpr std::string_view tune = "tune:";
    if (value.starts_with(tune)) {
      const auto colon = value.find(':', tune.size());
      if (colon == value.npos) throw InputError("{}: write a tuning range as {}=tune:LOW:HIGH", word, key);
      set_tuned(choice, placed, {value.substr(tune.size(), colon - tune.size()), value.substr(colon + 1)});
    } else {
      set_parameter(choice, placed, value);
    }
  }
  return choice;
}

void check_formula(const Parameter& parameter, const Value& value, const Component& problem) {
  Names known;
  if (parameter.type == Parameter::Type::formula) {
    if (parse_number(to_text(value))) return;
    known = parameter.names;
  } else if (numeric_formula(parameter, value) != nullptr) {
    known = problem.description.variables;
    known.emplace_back("unknowns");
  } else {
    return;
  }
  for (const auto& other : problem.description.parameters) {
    if (other.is_numeric()) known.push_back(other.name);
  }
  try {
    const Formula compiled(to_text(value), known);
  } catch (const InputError& error) {
    throw InputError("{}: {}", parameter.name, error.what());
  }
}

void check_tolerance(const Request& request, const Component& problem) {
  if (!request.tolerance_formula.empty())
    check_formula(param::real("tolerance", ""), request.tolerance_formula, problem);
}

std::string measure_named(std::string_view name, const Component& problem) {
  Names valid = standard_measures();
  valid.insert(valid.end(), problem.description.measures.begin(), problem.description.measures.end());
  return match_name("measure", name, valid);
}

void complete_problem(Choice& problem, const Catalog& catalog) {
  add_defaults(problem, Kind::problem, catalog);
  const Values given = problem.values;
  for (auto& [name, value] : problem.values) {
    const Parameter& parameter = parameter_at(catalog, Kind::problem, problem, name).parameter;
    if (const std::string* text = numeric_formula(parameter, value)) {
      double number = 0;
      try {
        number = Formula(*text, {}, numbers_among(given))();
      } catch (const InputError& error) {
        throw InputError("{} must be a number or a formula of the other parameters: {}", name, error.what());
      }
      value = parameter.checked(number);
    }
  }
}

void complete_method(Request& request, const Catalog& catalog) {
  const Description& solver = catalog.find(Kind::solver, request.solver.name).description;
  if (request.splitting.name.empty()) request.splitting.name = default_splitting_of(solver);
  if (request.strategy.name.empty()) request.strategy.name = solver.default_strategy;
  for (const Kind kind : {Kind::splitting, Kind::strategy, Kind::solver}) {
    if (!request.choice(kind).name.empty()) add_defaults(request.choice(kind), kind, catalog);
  }
}

std::set<const Component*> components_of(const Request& request, const Catalog& catalog) {
  std::set<const Component*> used;
  for (const Kind kind : all_kinds) {
    const Choice& choice = request.choice(kind);
    if (choice.name.empty()) continue;
    used.insert(&catalog.find(kind, choice.name));
    for_each_parameter(catalog, kind, choice, [&](const PlacedParameter& placed) {
      const Component* inner = component_at(catalog, choice, placed);
      if (inner == nullptr) return;
      used.insert(inner);
      if (inner->kind != Kind::solver) return;
      used.insert(&catalog.find(Kind::splitting, default_splitting_of(inner->description)));
      if (const std::string& strategy = inner->description.default_strategy; !strategy.empty())
        used.insert(&catalog.find(Kind::strategy, strategy));
    });
  }
  return used;
}

Request with_libraries(Request request, const Catalog& catalog) {
  std::set<std::string> needed;
  for (const Component* component : components_of(request, catalog)) needed.insert(component->library);
  request.libraries.clear();
  for (const auto& component : catalog.components) {
    if (needed.erase(component.library) > 0) request.libraries.push_back(component.library);
  }
  request.hidden = catalog.hidden;
  return request;
}

void resolve(Request& request, const Catalog& catalog) {
  complete_problem(request.problem, catalog);
  complete_method(request, catalog);
  const Component& problem = catalog.find(Kind::problem, request.problem.name);
  for (const Kind kind : all_kinds) {
    const Choice& choice = request.choice(kind);
    const auto check = [&](const std::string& path, const Value& value) {
      check_formula(parameter_at(catalog, kind, choice, path).parameter, value, problem);
    };
    for (const auto& [path, value] : choice.values) check(path, value);
    for (const auto& [path, range] : choice.tuned) {
      check(path, range.lowest);
      check(path, range.highest);
    }
  }
  check_tolerance(request, problem);
  request.stop.measure = measure_named(request.stop.measure, problem);
  for (auto& measure : request.record.history) measure = measure_named(measure, problem);
  request = with_libraries(request, catalog);
}

}  // namespace splitlab
