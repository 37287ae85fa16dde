#include "protocol/parameter_tree.hpp"

#include <algorithm>

#include <splitlab/core/errors.hpp>

namespace splitlab {
namespace {

/// Removes a final `.name` from a path.
std::string_view without_name_suffix(std::string_view path) {
  constexpr std::string_view ending = ".name";
  return lower_case(path).ends_with(ending) ? path.substr(0, path.size() - ending.size()) : path;
}

const Parameter& declared_by(const Component& owner, std::string_view name) {
  Names valid;
  for (const Parameter& parameter : owner.description.parameters) {
    if (parameter.name == name) return parameter;
    valid.push_back(parameter.name);
  }
  return owner.description.parameter(match_name(fmt::format("{} parameter", owner.name), name, valid));
}

/// Finds the parameter at `path` within `owner`, whose own parameters have paths that begin with `prefix`.
PlacedParameter find_inside(const Catalog& catalog, const Choice& choice, const Component& owner,
                            const std::string& prefix, std::string_view path) {
  const bool is_own = std::ranges::any_of(owner.description.parameters, [&](const Parameter& parameter) {
    return lower_case(parameter.name) == lower_case(path);
  });
  const std::size_t dot = is_own ? path.npos : without_name_suffix(path).find('.');
  const Parameter& parameter = declared_by(owner, is_own ? path : without_name_suffix(path).substr(0, dot));
  PlacedParameter placed{prefix + parameter.name, owner, parameter};
  if (!parameter.nested_kind() && path.size() > parameter.name.size()) {
    throw InputError("{} is a value, not a component, so there is no {}{}", placed.path, prefix, path);
  }
  if (dot == path.npos) return placed;
  const Component* inner = component_at(catalog, choice, placed);
  if (inner == nullptr) throw InputError("{}{} needs a name for {} beside it", prefix, path, placed.path);
  return find_inside(catalog, choice, *inner, placed.path + '.', path.substr(dot + 1));
}

void visit_inside(const Catalog& catalog, const Choice& choice, const Component& owner,
                  const std::string& prefix, const std::function<void(const PlacedParameter&)>& visit) {
  for (const Parameter& parameter : owner.description.parameters) {
    const PlacedParameter placed{prefix + parameter.name, owner, parameter};
    visit(placed);
    if (const Component* inner = component_at(catalog, choice, placed))
      visit_inside(catalog, choice, *inner, placed.path + '.', visit);
  }
}

}  // namespace

PlacedParameter parameter_at(const Catalog& catalog, Kind kind, const Choice& choice, std::string_view path) {
  return find_inside(catalog, choice, catalog.find(kind, choice.name), "", path);
}

const Component* component_at(const Catalog& catalog, const Choice& choice, const PlacedParameter& placed) {
  const auto kind = placed.parameter.nested_kind();
  if (!kind) return nullptr;
  const auto given = choice.values.find(placed.path);
  const auto name = given != choice.values.end() ? given->second : placed.parameter.default_value;
  if (!name) return nullptr;
  if (depth_of(placed.path) >= deepest_nesting) {
    throw InputError("{} is nested too deeply: the limit is {} components inside one another", placed.path,
                     deepest_nesting);
  }
  return &catalog.find(*kind, to_text(*name));
}

void for_each_parameter(const Catalog& catalog, Kind kind, const Choice& choice,
                        const std::function<void(const PlacedParameter&)>& visit) {
  if (!choice.name.empty()) visit_inside(catalog, choice, catalog.find(kind, choice.name), "", visit);
}

std::set<std::string> parameter_keys(const Catalog& catalog, Kind kind, const Choice& choice) {
  std::set<std::string> keys;
  for_each_parameter(catalog, kind, choice, [&](const PlacedParameter& placed) {
    const std::string key = fmt::format("{}.{}", name_of(kind), placed.path);
    keys.insert(key);
    if (placed.parameter.type == Parameter::Type::file) keys.insert(key + ".stem");
  });
  return keys;
}

std::size_t depth_of(std::string_view path) { return std::ranges::count(without_name_suffix(path), '.'); }

}  // namespace splitlab
