// The edge weights and the spectral bounds of a Diffusion, the coefficients of a grid operator.
#include <splitlab/grid/diffusion.hpp>

#include <cmath>
#include <numbers>

namespace splitlab {

std::array<double, 2> Diffusion::weights_at(int axis, std::size_t node) const {
  if (is_uniform()) return {uniform_weight(axis), uniform_weight(axis)};
  const std::size_t edge = edge_before(axis, node);
  return {weights[axis][edge], weights[axis][edge + grid.stride(axis)]};
}

void Diffusion::restrict_to(const Indices& nodes) {
  if (nodes.size() == grid.size()) return;
  active = nodes;
  inside.assign(grid.size(), 0);
  for (const Index node : nodes) inside[node] = 1;
  store_weights();
}

void Diffusion::store_weights() {
  if (!is_uniform()) return;
  for (int axis = 0; axis < grid.dim; ++axis) {
    weights[axis].assign(grid.size() / grid.nodes(axis) * grid.cells[axis], uniform_weight(axis));
  }
}

Bounds Diffusion::bounds(int axis) const {
  const double offset = axis == 0 ? shift : 0;
  return {.lower = k[axis].lower * second_difference_eigenvalue(grid, axis, 1) + offset,
          .upper = k[axis].upper * second_difference_eigenvalue(grid, axis, grid.nodes(axis)) + offset,
          .attained = is_uniform()};
}

Bounds Diffusion::bounds() const {
  Bounds sum = bounds(0);
  for (int axis = 1; axis < grid.dim; ++axis) {
    sum.lower += bounds(axis).lower;
    sum.upper += bounds(axis).upper;
  }
  return sum;
}

double second_difference_eigenvalue(const Grid& grid, int axis, std::size_t harmonic) {
  const double angle =
      std::numbers::pi * static_cast<double>(harmonic) / static_cast<double>(2 * grid.cells[axis]);
  const double root = 2 * std::sin(angle) / grid.h(axis);
  return root * root;
}

}  // namespace splitlab
