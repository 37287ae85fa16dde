#pragma once

#include <splitlab/context.hpp>
#include <splitlab/linalg/operator.hpp>

namespace splitlab {

/// Reports the metric `spectral_radius`, with a warning if rounding may have moved it visibly.
template <class T>
void report_radius(const Operator<T>& transition, Context& context);

}  // namespace splitlab
