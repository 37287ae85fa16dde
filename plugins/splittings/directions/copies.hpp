#pragma once

#include <splitlab/capabilities/coefficients.hpp>
#include <splitlab/plugin.hpp>

#include "common/decomposition.hpp"
#include "common/flow.hpp"

// Decompositions by direction for the problems that do not offer HasDirections. Equation numbers are those of
// Abrashin, Egorov and Zhadaeva, "On a class of additive iterative methods" (2001).
namespace splitlab {

/// The decomposition (3.7) of a diffusion problem with mixed derivatives, which has two copies for each axis.
Decomposition<double> decompose_mixed(const Problem<double>& problem, const HasCoefficients& k, int dim);

/// Tests the energy inequality (3.6). It reports `energy_ratio`, the least ratio of the left side to the sum
/// on the right, and `ellipticity`, the constant c1. The inequality claims that the ratio is at least c1/2.
void report_energy_ratio(const HasCoefficients& k, const GridRegion& region, Context& context);

/// The decomposition by axes of a matrix that couples each node only to its neighbours along the axes. The
/// terms are found from the entries.
Decomposition<double> decompose_stencil(const Problem<double>& problem, const Grid& grid);

/// The decomposition of a flow into three copies of the velocity: (3.9), or (3.11) if the flow is nonlinear.
Decomposition<double> decompose_flow(const Problem<double>& problem, const HasFlow& flow);

}  // namespace splitlab
