#pragma once

#include "experiment/axes.hpp"

namespace splitlab {

/// The block's `label`, or else `fallback`. A label may quote its settings, as in "GMRES({solver.restart})"
/// and
/// "{file.stem}"; a placeholder that names none stays as it is, with a warning.
std::string label_of(const Node& block, const Settings& settings, const std::string& fallback,
                     Names& warnings);

}  // namespace splitlab
