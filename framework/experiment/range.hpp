#pragma once

#include <vector>

#include "experiment/document.hpp"

namespace splitlab {

/// Expands a range `{from, to, step | times | count, scale}` into its values. `to` is included if a step
/// lands on it.
std::vector<double> range_values(const Node& range);

}  // namespace splitlab
