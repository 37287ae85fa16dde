#pragma once

#include <numbers>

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

/// The velocity components u and v and the pressure p, as functions of x and y.
using FlowFunctions = std::array<std::function<double(double x, double y)>, 3>;

inline Vector<double> sample_flow(const StaggeredGrid& grid, const FlowFunctions& functions) {
  Vector<double> flow(grid.velocities() + grid.pressures());
  grid.for_each_face([&](int component, StaggeredGrid::Place place) {
    const auto [x, y] = grid.face_point(component, place);
    flow[grid.face(component, place)] = functions[component](x, y);
  });
  for (Index cell = 0; cell < grid.pressures(); ++cell) {
    const auto [x, y] = grid.cell_point({cell % grid.cells[0], cell / grid.cells[0]});
    flow[grid.velocities() + cell] = functions[2](x, y);
  }
  return flow;
}

/// Samples the formulas of the named parameters as u, v and p, taking zero for any that is not given. The
/// result is empty if none is given.
inline std::optional<Vector<double>> sample_formulas(const StaggeredGrid& grid, const Names& names,
                                                     const Context& context) {
  if (std::ranges::none_of(names, [&](const auto& name) { return context.has(name); })) return std::nullopt;
  FlowFunctions functions;
  functions.fill([](double, double) { return 0.0; });
  for (std::size_t k = 0; k < names.size(); ++k) {
    if (!context.has(names[k])) continue;
    const auto formula = std::make_shared<Formula>(context.formula(names[k]));
    functions[k] = [formula](double x, double y) { return (*formula)({x, y}); };
  }
  return sample_flow(grid, functions);
}

inline void remove_mean_pressure(const StaggeredGrid& grid, Vector<double>& flow) {
  double mean = 0;
  for (const double pressure : flow.tail(grid.pressures())) mean += pressure / grid.pressures();
  flow.tail(grid.pressures()) -= mean;
}

/// The speed of the lid: `lid` if given, else 1 in the cavity and 0 otherwise. A force (`forced`) replaces
/// the default flow. Where that default is the cavity, we cannot tell whether the user also asked for
/// flow=cavity, so the lid stays at rest, with a warning.
inline double lid_speed(bool forced, Context& context) {
  if (context.has("lid")) return context.real("lid");
  if (context.text("flow") != "cavity") return 0;
  if (!forced || to_text(context.description().parameter("flow").default_value.value()) != "cavity") return 1;
  context.warn("with a force the lid is at rest; give lid=1 to move it, or lid=0 to say so");
  return context.real_or("lid", 0);
}

/// The lesser of the speeds at which inertia and viscosity would balance the force.
inline double speed_from_force(const Vector<double>& force, const StaggeredGrid& grid, double viscosity) {
  constexpr double least_stokes_eigenvalue = 52;
  const double largest = std::max(force.max(), -force.min());
  const double side = std::min(grid.length[0], grid.length[1]);
  return std::min(std::sqrt(largest * side), largest * side * side / (least_stokes_eigenvalue * viscosity));
}

inline std::vector<Parameter> driving_parameters() {
  const Names plane = {"x", "y"};
  return {param::formula("f1", "body force along x; a force takes the place of the default `flow`", plane),
          param::formula("f2", "body force along y", plane),
          param::real("lid", "speed of the top wall; by default 1 in the cavity, and otherwise 0"),
          param::formula("exact_u",
                         "the differential equations' u, for errors; with `exact_v` or `exact_p`, 0", plane),
          param::formula("exact_v", "their v", plane),
          param::formula("exact_p", "their pressure", plane)};
}

/// Reads the parameters that driving_parameters() declares, and `flow`.
inline Driving driving_of(const StaggeredGrid& grid, Context& context) {
  Driving driving{.rhs = sample_formulas(grid, {"f1", "f2"}, context),
                  .exact = sample_formulas(grid, {"exact_u", "exact_v", "exact_p"}, context)};
  const bool forced = driving.rhs.has_value();
  if (!forced && !context.has("lid") && context.text("flow") != "cavity") {
    if (driving.exact) throw InputError("an exact flow needs the force that drives it: give f1 and f2");
    return driving;
  }
  const double lid = lid_speed(forced, context);
  const double viscosity = context.real("viscosity");
  Vector<double>& rhs = forced ? *driving.rhs : driving.rhs.emplace(grid.velocities() + grid.pressures());
  driving.speed = std::max(std::abs(lid), speed_from_force(rhs, grid, viscosity));
  // The ghost value beyond the lid is twice its speed less the inner one.
  for (Index i = 0; i < grid.faces(0, 0); ++i)
    rhs[grid.face(0, {i, grid.cells[1] - 1})] += 2 * lid * viscosity / (grid.h(1) * grid.h(1));
  if (driving.exact && context.real("epsilon") == 0) remove_mean_pressure(grid, *driving.exact);
  return driving;
}

/// The flow u = sin(pi x) sin(2 pi y), v = x (1 - x) y (1 - y), p = exp(x + 2 y) less its mean, sampled as if
/// the box were the unit square.
inline Vector<double> manufactured_flow(StaggeredGrid grid) {
  using std::numbers::pi;
  grid.length = {1, 1};
  Vector<double> flow =
      sample_flow(grid, {[](double x, double y) { return std::sin(pi * x) * std::sin(2 * pi * y); },
                         [](double x, double y) { return x * (1 - x) * y * (1 - y); },
                         [](double x, double y) { return std::exp(x + 2 * y); }});
  remove_mean_pressure(grid, flow);
  return flow;
}

/// Reports the root mean squares of the errors in velocity and in pressure. If `floating` is true, the
/// pressure is defined only up to a constant, and the mean of its error is removed first.
inline void report_discretisation_errors(const StaggeredGrid& grid, bool floating, const Vector<double>& y,
                                         const Vector<double>& exact, Context& context) {
  Vector<double> error = y - exact;
  if (floating) remove_mean_pressure(grid, error);
  const auto root_mean_square = [](const Vector<double>& part) {
    return norm(part) / std::sqrt(part.n_elem);
  };
  context.report("velocity_discretisation_error", root_mean_square(error.head(grid.velocities())));
  context.report("pressure_discretisation_error", root_mean_square(error.tail(grid.pressures())));
}

}  // namespace splitlab
