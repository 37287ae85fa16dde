#pragma once

#include "../level.hpp"
#include "coarsening.hpp"

namespace splitlab::multigrid {

/// A level that smooths by Gauss-Seidel in colours, and makes one pass over memory on the way down and one on
/// the way up. `most_sweeps` bounds the sweeps of either.
std::unique_ptr<Level<double>> box_level(BoxStencil a, Domain domain, Halvings halvings, const Shape& coarse,
                                         Domain coarse_domain, int most_sweeps);

}  // namespace splitlab::multigrid
