#pragma once

#include "common/flow.hpp"

// Default steps of the multicomponent schemes for flows. Their constants were fitted on the cavity.
namespace splitlab {

/// The default tau for a flow. The viscous terms call for `share` times h L/viscosity, where L is the shorter
/// side of the domain. If the flow is `convected`, the fluid may also cross at most one or two cells in a
/// step.
inline double flow_tau(const HasFlow& flow, double share, bool convected) {
  const StaggeredGrid& grid = flow.staggered_grid();
  const double h = std::min(grid.h(0), grid.h(1));
  const double reynolds_per_speed = std::min(grid.length[0], grid.length[1]) / flow.viscosity();
  const double viscous = share * reynolds_per_speed * h;
  if (!convected || flow.speed() == 0) return viscous;
  return std::min(viscous, (flow.speed() * reynolds_per_speed <= 100 ? 2 : 1) * h / flow.speed());
}

/// The largest default tau with explicit central convection, which is stable only while viscosity damps the
/// growth that it causes.
inline double explicit_convection_tau(const HasFlow& flow) {
  return 10 * flow.viscosity() / (flow.speed() * flow.speed());
}

}  // namespace splitlab
