#pragma once

#include <array>
#include <cstddef>

namespace splitlab {

/// A uniform grid on a box. Its nodes are the interior ones, numbered from 0 with x fastest.
struct Grid {
  int dim = 2;
  std::array<std::size_t, 3> cells = {2, 2, 2};
  std::array<double, 3> length = {1, 1, 1};

  double h(int axis) const { return length[axis] / static_cast<double>(cells[axis]); }
  /// The number of interior nodes along an axis; 1 along an axis that the grid lacks.
  std::size_t nodes(int axis) const { return axis < dim ? cells[axis] - 1 : 1; }
  std::size_t size() const { return nodes(0) * nodes(1) * nodes(2); }
  /// The difference between the numbers of two nodes that are neighbours along `axis`.
  std::size_t stride(int axis) const { return axis == 0 ? 1 : axis == 1 ? nodes(0) : nodes(0) * nodes(1); }
  /// Where a node lies along each axis, counted from 0.
  std::array<std::size_t, 3> place(std::size_t node) const {
    return {node % nodes(0), node / nodes(0) % nodes(1), node / stride(2)};
  }
  /// A node's coordinates; 0 along an axis that the grid lacks.
  std::array<double, 3> point(std::size_t node) const {
    const auto index = place(node);
    std::array<double, 3> coordinates{};
    for (int axis = 0; axis < dim; ++axis) coordinates[axis] = static_cast<double>(index[axis] + 1) * h(axis);
    return coordinates;
  }
};

}  // namespace splitlab
