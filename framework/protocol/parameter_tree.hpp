#pragma once

#include <functional>
#include <set>
#include <string>
#include <string_view>

#include "protocol/catalog.hpp"
#include "protocol/request.hpp"

// A choice's parameters with those of the components inside it, addressed by paths such as `smoother.omega`.
namespace splitlab {

struct PlacedParameter {
  /// As declared, whatever the letter case that was typed.
  std::string path;
  const Component& owner;
  const Parameter& parameter;
};

/// `smoother.name` is `smoother`. Throws InputError, with the nearest valid name, unless each component on
/// the way is named in `choice` or by a default, and for a nest that is too deep.
PlacedParameter parameter_at(const Catalog& catalog, Kind kind, const Choice& choice, std::string_view path);

/// The component that a parameter names in `choice` or by its default; null if there is none.
const Component* component_at(const Catalog& catalog, const Choice& choice, const PlacedParameter& placed);

/// Visits every declared parameter, given or not, each before those inside it.
void for_each_parameter(const Catalog& catalog, Kind kind, const Choice& choice,
                        const std::function<void(const PlacedParameter&)>& visit);

/// The keys by which a table can ask for those parameters, such as `splitting.smoother.omega` and
/// `problem.file.stem`.
std::set<std::string> parameter_keys(const Catalog& catalog, Kind kind, const Choice& choice);

/// How many components lie between a path's parameter and the top. Values are set in this order.
std::size_t depth_of(std::string_view path);

}  // namespace splitlab
