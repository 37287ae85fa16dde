#pragma once

#include <splitlab/plugin.hpp>

#include "common/staggered.hpp"

// What sets a flow in motion: a moving lid, a body force, or the right-hand side of a manufactured flow.
namespace splitlab {

struct Driving {
  /// Of the lid and the force together. Without it the flow is the manufactured one.
  std::optional<Vector<double>> rhs;
  /// Roughly the greatest speed.
  double speed = 1;
  /// The user's solution of the differential equations, at the unknowns.
  std::optional<Vector<double>> exact;
};

std::vector<Parameter> driving_parameters();
Driving driving_of(const StaggeredGrid& grid, Context& context);

/// u = sin(pi x) sin(2 pi y), v = x (1 - x) y (1 - y), p = exp(x + 2 y) less its mean, on the unit square.
Vector<double> manufactured_flow(StaggeredGrid grid);

/// The root mean squares of the errors in velocity and in pressure. `floating`: the pressure has no level.
void report_discretisation_errors(const StaggeredGrid& grid, bool floating, const Vector<double>& y,
                                  const Vector<double>& exact, Context& context);

}  // namespace splitlab
