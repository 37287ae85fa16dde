// The parameters that give `poisson` and `elliptic` other boundaries than Dirichlet ones: `neumann`, `flux`
// and `periodic`.
#pragma once

#include "cell_domain.hpp"

namespace splitlab::grid_problems {

/// The differential operator -div(k grad u) + shift u.
struct Equation {
  /// Gives k_ij at a point. It throws InputError where the equation is not elliptic.
  std::function<double(int i, int j, const Point& point)> k;
  bool is_mixed = false;
  double shift = 0;
};

/// k du/dn at a point of the boundary, whose outward normal is `side` times the direction of `axis`.
using Flux = std::function<double(Point point, int axis, double side)>;

std::vector<Parameter> boundary_parameters();

/// The axes that `periodic` names. Throws InputError unless each exists and is named once.
PeriodicAxes periodic_axes(const Context& context);

/// True if `neumann` is given, and is not the constant 0.
bool has_flux_boundary(const Context& context);

/// True unless the whole boundary has Dirichlet data. It also objects to a `flux` that would have no effect.
bool needs_finite_volumes(Context& context);

/// The flux that the user gave, or else that of `exact`, or else 0. It keeps references to its arguments.
Flux boundary_flux(const Grid& grid, const Equation& equation, Context& context);

/// Warns if `exact` or its flux differs between the two ends of a periodic axis.
void warn_if_exact_is_not_periodic(const CellDomain& domain, const Equation& equation, Context& context);

}  // namespace splitlab::grid_problems
