#pragma once

#include "experiment/axes.hpp"

namespace splitlab {

/// Returns the block's `label`, or `fallback` if it has none. Placeholders are replaced by the settings that
/// they name, as in "GMRES({solver.restart})" and "{file.stem}". One that names no setting stays as it is,
/// with a warning.
std::string label_of(const Node& block, const Settings& settings, const std::string& fallback,
                     Names& warnings);

}  // namespace splitlab
