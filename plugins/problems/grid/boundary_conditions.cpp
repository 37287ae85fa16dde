#include "boundary_conditions.hpp"

namespace splitlab::grid_problems {
namespace {

/// The component of k grad u along `axis`, by finite differences of the formula u.
double flux_along(int axis, const Formula& u, const Point& point, const Grid& grid,
                  const Equation& equation) {
  double sum = 0;
  for (int j = 0; j < grid.dim; ++j) {
    if (j != axis && !equation.is_mixed) continue;
    // The differences are one-sided and point into the box, since the formula need not make sense outside.
    const double step = 1e-5 * grid.length[j] * (point[j] < grid.length[j] / 2 ? 1 : -1);
    const auto u_after = [&](double steps) {
      Point shifted = point;
      shifted[j] += steps * step;
      return value_at(u, shifted);
    };
    sum += equation.k(axis, j, point) * (4 * u_after(1) - u_after(2) - 3 * u_after(0)) / (2 * step);
  }
  return sum;
}

}  // namespace

std::vector<Parameter> boundary_parameters() {
  return {
      param::formula("neumann", "true at the boundary nodes where the flux is given; these become unknowns"),
      param::formula(
          "flux", "k du/dn there, for the outward normal (nx, ny, nz); by default that of `exact`, or else 0",
          {"x", "y", "z", "nx", "ny", "nz"}),
      param::text("periodic", "the periodic axes, as in `xy`; by default `none`")};
}

PeriodicAxes periodic_axes(const Context& context) {
  PeriodicAxes periodic{};
  const std::string given = context.has("periodic") ? context.text("periodic") : "";
  if (lower_case(given) == "none") return periodic;
  const std::string axes("xyz", context.integer("dim"));
  for (const char letter : lower_case(given)) {
    const std::size_t axis = axes.find(letter);
    if (axis == std::string::npos) {
      throw InputError(
          "periodic is '{}', but with dim = {} it takes only letters of '{}', as in periodic={}, or none",
          given, axes.size(), axes, axes.substr(0, 2));
    }
    if (periodic[axis]) throw InputError("periodic is '{}', which names the axis {} twice", given, letter);
    periodic[axis] = true;
  }
  return periodic;
}

bool has_flux_boundary(const Context& context) {
  if (!context.has("neumann")) return false;
  const Formula neumann = context.formula("neumann");
  return !neumann.is_constant() || neumann() != 0;
}

bool needs_finite_volumes(Context& context) {
  if (context.has("flux") && !has_flux_boundary(context)) {
    if (!context.has("neumann"))
      throw InputError("flux needs neumann, which says where on the boundary it is given");
    context.warn("flux has no effect, since neumann holds nowhere");
  }
  return has_flux_boundary(context) || periodic_axes(context) != PeriodicAxes{};
}

Flux boundary_flux(const Grid& grid, const Equation& equation, Context& context) {
  if (context.has("flux") || !context.has("exact")) {
    if (!context.has("flux")) context.use("flux", std::string("0"));
    return [flux = std::make_shared<Formula>(context.formula("flux"))](Point p, int axis, double side) {
      return (*flux)({p[0], p[1], p[2], axis == 0 ? side : 0, axis == 1 ? side : 0, axis == 2 ? side : 0});
    };
  }
  return [&, exact = std::make_shared<Formula>(context.formula("exact"))](Point p, int axis, double side) {
    return side * flux_along(axis, *exact, p, grid, equation);
  };
}

void warn_if_exact_is_not_periodic(const CellDomain& domain, const Equation& equation, Context& context) {
  const Grid& grid = domain.grid();
  const Formula exact = context.formula("exact");
  for (int axis = 0; axis < grid.dim; ++axis) {
    if (!domain.is_periodic(axis)) continue;
    // Both jumps are in the units of u. They are compared with the size of u and of its slope at the ends.
    double size = 0, jump = 0, flux_jump = 0;
    domain.for_each_node([&](const Place& place) {
      if (!domain.is_inner(place)) return;
      const Point start = point_at(grid, place);
      size = std::max(size, std::abs(value_at(exact, start)));
      if (start[axis] != 0) return;
      Point end = start;
      end[axis] = grid.length[axis];
      const double unit = equation.k(axis, axis, start) / grid.length[axis];
      const double flux = flux_along(axis, exact, start, grid, equation) / unit;
      size = std::max(size, std::abs(flux));
      jump = std::max(jump, std::abs(value_at(exact, end) - value_at(exact, start)));
      flux_jump = std::max(flux_jump, std::abs(flux_along(axis, exact, end, grid, equation) / unit - flux));
    });
    // The flux has the error of its finite differences, and so a looser limit.
    const bool value_jumps = jump > 1e-6 * size;
    if (!value_jumps && flux_jump <= 1e-3 * size) continue;
    context.warn(fmt::format(
        "exact is not periodic in {0}: its {1} at {0} = 0 and at {0} = {2} differ, so it does not solve this "
        "problem, and the discretisation error will not vanish with h",
        "xyz"[axis], value_jumps ? "values" : "fluxes", grid.length[axis]));
  }
}

}  // namespace splitlab::grid_problems
