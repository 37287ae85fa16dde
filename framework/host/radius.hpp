#pragma once

#include <splitlab/context.hpp>
#include <splitlab/linalg/operator.hpp>

namespace splitlab {

/// Reports the spectral radius of an iteration matrix as the metric `spectral_radius`, with a warning if
/// rounding errors may have changed it visibly.
template <class T>
void report_radius(const Operator<T>& transition, Context& context);

}  // namespace splitlab
