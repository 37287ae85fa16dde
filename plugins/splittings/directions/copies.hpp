#pragma once

#include <splitlab/capabilities/coefficients.hpp>

#include "common/decomposition.hpp"
#include "common/flow.hpp"

// Decompositions by direction of the problems that offer no HasDirections. Equation numbers are those of
// Abrashin, Egorov and Zhadaeva, "On a class of additive iterative methods" (2001).
namespace splitlab {

/// The 2p copies of (3.7).
Decomposition<double> decompose_mixed(const Problem<double>& problem, const HasCoefficients& k, int dim);

/// Reports `energy_ratio`, the least ratio of the left side of (3.6) to the sum on its right, and
/// `ellipticity`, the c1 of which (3.6) promises half.
void report_energy_ratio(const HasCoefficients& k, const GridRegion& region, Context& context);

/// A matrix that couples each node only to its neighbours along the axes, split by its entries.
Decomposition<double> decompose_stencil(const Problem<double>& problem, const Grid& grid);

/// The three velocity fields of (3.9), or of (3.11) if the flow is nonlinear.
Decomposition<double> decompose_flow(const Problem<double>& problem, const HasFlow& flow);

}  // namespace splitlab
