#include "stokes.hpp"

namespace splitlab {
namespace {

using Place = StaggeredGrid::Place;

StaggeredGrid staggered_grid_from(const Context& context) {
  constexpr double bytes_per_cell = 1200;
  const Grid grid = grid_from(context, 2, bytes_per_cell);
  const double cells = static_cast<double>(grid.cells[0]) * static_cast<double>(grid.cells[1]);
  require_room("the flow", 3 * cells, bytes_per_cell * cells);
  return {{static_cast<Index>(grid.cells[0]), static_cast<Index>(grid.cells[1])},
          {grid.length[0], grid.length[1]}};
}

/// The saddle-point system [-viscosity Laplace, grad; grad^T, -epsilon I], with the velocities first.
GivenSystem<double> stokes_system(const StaggeredGrid& grid, const Driving& driving, const Context& context,
                                  const Stokes::Force& nonlinear_term) {
  const double viscosity = context.real("viscosity");
  GivenSystem<double> system{
      .matrix = saddle_matrix(
          combine(viscosity, grid.second_difference(0), viscosity, grid.second_difference(1)),
          grid.gradient(), scaled(context.real("epsilon"), Sparse<double>::identity(grid.pressures()))),
      .split = grid.velocities(),
      .independent = true};
  if (driving.rhs) {
    system.rhs = *driving.rhs;
    return system;
  }
  const Vector<double>& exact = system.solution.emplace(manufactured_flow(grid));
  system.rhs = system.matrix(exact);
  if (nonlinear_term) system.rhs.head(grid.velocities()) += nonlinear_term(grid, exact);
  return system;
}

}  // namespace

Description Stokes::describe_flow(const std::string& summary, const std::string& default_flow) {
  std::vector<Parameter> physics = {
      param::real("viscosity", "kinematic viscosity").by_default(1.0).above(0),
      param::choice("flow", "a sampled flow that solves the discrete system, or the lid-driven cavity",
                    {"manufactured", "cavity"})
          .by_default(default_flow),
      param::real("epsilon", "compressibility: the (2,2) block is -epsilon I").by_default(0.0).at_least(0)};
  std::ranges::copy(driving_parameters(), std::back_inserter(physics));
  return with_saddle_forms(
      {.summary = summary, .parameters = grid_parameters(2, physics), .variables = {"h"}}, "symmetric");
}

Stokes::Stokes(Context& context, const Force& nonlinear_term)
    : Stokes(staggered_grid_from(context), context, nonlinear_term) {}

Stokes::Stokes(const StaggeredGrid& grid, Context& context, const Force& nonlinear_term)
    : Stokes(grid, driving_of(grid, context), context, nonlinear_term) {}

Stokes::Stokes(const StaggeredGrid& grid, Driving driving, Context& context, const Force& nonlinear_term)
    : SaddleProblem(stokes_system(grid, driving, context, nonlinear_term), context),
      grid_(grid),
      viscosity_(context.real("viscosity")),
      epsilon_(context.real("epsilon")),
      speed_(driving.speed),
      sampled_(std::move(driving.exact)) {}

std::vector<Field> Stokes::fields(const Vector<double>& y, const Vector<double>* /*exact*/) const {
  std::array<std::vector<double>, 2> centres;
  for (int axis = 0; axis < 2; ++axis) {
    for (Index i = 0; i < grid_.cells[axis]; ++i) centres[axis].push_back(grid_.cell_point({i, i})[axis]);
  }
  const auto sample = [&](const std::string& name, const auto& value) {
    return sample_field(name, centres[0], centres[1], [&](std::size_t i, std::size_t j) {
      return value(Place{static_cast<Index>(i), static_cast<Index>(j)});
    });
  };
  // The velocity at a cell's centre is the mean over its two faces. It is zero on a wall.
  const auto velocity = [&](int component, Place place) {
    double sum = place[component] < grid_.faces(component, component) ? y[grid_.face(component, place)] : 0;
    if (--place[component] >= 0) sum += y[grid_.face(component, place)];
    return sum / 2;
  };
  return {sample("u", [&](Place place) { return velocity(0, place); }),
          sample("v", [&](Place place) { return velocity(1, place); }),
          sample("pressure", [&](Place place) { return y[grid_.velocities() + grid_.cell(place)]; })};
}

void Stokes::assess(const Vector<double>& y, Context& context) const {
  // With an odd number of cells, the centre line runs between two columns of faces, whose mean is taken.
  const Index left = grid_.cells[0] / 2 - 1, right = (grid_.cells[0] - 1) / 2;
  double least = 0;
  for (Index j = 0; j < grid_.cells[1]; ++j)
    least = std::min(least, (y[grid_.face(0, {left, j})] + y[grid_.face(0, {right, j})]) / 2);
  context.report("least_centre_u", least);
  if (sampled_) report_discretisation_errors(grid_, epsilon_ == 0, y, *sampled_, context);
}

SPLITLAB_REGISTER(Stokes, "stokes");

}  // namespace splitlab
