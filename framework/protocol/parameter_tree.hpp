#pragma once

#include <functional>
#include <set>
#include <string>
#include <string_view>

#include "protocol/catalog.hpp"
#include "protocol/request.hpp"

// A component's parameters form a tree, because a parameter can name another component. These functions walk
// that tree. A parameter is addressed by a path such as `smoother.omega`.
namespace splitlab {

/// A parameter's declaration with its place in the tree.
struct PlacedParameter {
  /// The path in its declared spelling, whatever letter case the user typed.
  std::string path;
  const Component& owner;
  const Parameter& parameter;
};

/// Finds the parameter at a path; `smoother.name` means the same as `smoother`. Throws InputError if there is
/// no such parameter, if a component on the way is named neither in `choice` nor by a default, or if the
/// nesting is too deep.
PlacedParameter parameter_at(const Catalog& catalog, Kind kind, const Choice& choice, std::string_view path);

/// The component that a parameter names in `choice` or by its default; null if there is none.
const Component* component_at(const Catalog& catalog, const Choice& choice, const PlacedParameter& placed);

/// Visits every declared parameter, given or not, each before those inside it.
void for_each_parameter(const Catalog& catalog, Kind kind, const Choice& choice,
                        const std::function<void(const PlacedParameter&)>& visit);

/// Returns the keys by which a table can ask for those parameters, such as `splitting.smoother.omega` and
/// `problem.file.stem`.
std::set<std::string> parameter_keys(const Catalog& catalog, Kind kind, const Choice& choice);

/// Returns the number of nested components on a path. Callers set values in order of depth, so that a
/// component is named before its parameters are looked up.
std::size_t depth_of(std::string_view path);

}  // namespace splitlab
