#pragma once

#include <splitlab/plugin.hpp>

#include "common/staggered.hpp"

// What sets a flow in motion: a moving lid, a body force, or the right-hand side of a manufactured flow.
namespace splitlab {

struct Driving {
  /// The right-hand side that the lid and the force give together. It is absent for the manufactured flow.
  std::optional<Vector<double>> rhs;
  /// An estimate of the greatest speed in the flow.
  double speed = 1;
  /// The user's solution of the differential equations, at the unknowns.
  std::optional<Vector<double>> exact;
};

std::vector<Parameter> driving_parameters();
/// Reads the parameters that driving_parameters() declares, and `flow`.
Driving driving_of(const StaggeredGrid& grid, Context& context);

/// The flow u = sin(pi x) sin(2 pi y), v = x (1 - x) y (1 - y), p = exp(x + 2 y) less its mean, sampled as if
/// the box were the unit square.
Vector<double> manufactured_flow(StaggeredGrid grid);

/// Reports the root mean squares of the errors in velocity and in pressure. If `floating` is true, the
/// pressure is defined only up to a constant, and the mean of its error is removed first.
void report_discretisation_errors(const StaggeredGrid& grid, bool floating, const Vector<double>& y,
                                  const Vector<double>& exact, Context& context);

}  // namespace splitlab
