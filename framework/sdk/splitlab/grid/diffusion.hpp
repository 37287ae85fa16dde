#pragma once

#include <array>
#include <vector>

#include <splitlab/grid/grid.hpp>
#include <splitlab/linalg/sparse.hpp>
#include <splitlab/linalg/spectra.hpp>

namespace splitlab {

/// The coefficients of A = sum A_a, A_a y = -(k_a y_x)_x along axis a, with y = 0 beyond the domain. A_0 also
/// has the term shift y. By default it is the Laplacian: `Diffusion{.grid = grid}`.
struct Diffusion {
  Grid grid;
  /// The least and the greatest k_a along each axis. If there are no `weights`, k_a is the constant `lower`.
  std::array<Bounds, 3> k = {Bounds{1, 1}, Bounds{1, 1}, Bounds{1, 1}};
  double shift = 0;
  /// k_a/h_a^2 on the edges along each axis, laid out as the nodes are, with one more along that axis. All
  /// are empty if the coefficients are constant and the domain is the whole box.
  std::array<std::vector<double>, 3> weights;
  /// `active` has the node of each unknown, and `inside` has 1 or 0 for each node. Both are empty if the
  /// domain is the whole box.
  Indices active;
  std::vector<double> inside;

  /// True for constant coefficients on the whole box. Then the A_a commute, and their bounds are attained.
  bool is_uniform() const { return weights[0].empty(); }
  bool fills_box() const { return active.empty(); }
  std::size_t unknowns() const { return fills_box() ? grid.size() : active.size(); }
  /// k_a/h_a^2 of a uniform operator.
  double uniform_weight(int axis) const { return k[axis].lower / (grid.h(axis) * grid.h(axis)); }
  /// The index in `weights` of the edge that ends at `node`. The next edge is grid.stride(axis) further on.
  std::size_t edge_before(int axis, std::size_t node) const {
    return node + node / (grid.stride(axis) * grid.nodes(axis)) * grid.stride(axis);
  }
  /// k_a/h_a^2 on the edges before and after a node.
  std::array<double, 2> weights_at(int axis, std::size_t node) const;

  /// Restricts the domain to the given nodes, in ascending order, and stores the weights if they were
  /// constant.
  void restrict_to(const Indices& nodes);
  /// Stores the weights of a uniform operator, so that they can be changed.
  void store_weights();

  /// Bounds on the spectrum of A_a, and on that of A, taken from the enclosing box.
  Bounds bounds(int axis) const;
  Bounds bounds() const;
};

/// The eigenvalue of the negated second difference along an axis. `harmonic` = 1..cells - 1 counts from the
/// least.
double second_difference_eigenvalue(const Grid& grid, int axis, std::size_t harmonic);

}  // namespace splitlab
