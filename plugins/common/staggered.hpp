#pragma once

#include <array>

#include <splitlab/linalg/sparse.hpp>

namespace splitlab {

/// The MAC grid on a rectangle with no-slip walls. Component 0 of the velocity lies on the inner vertical
/// faces, component 1 on the inner horizontal ones, the pressure in the cells. The unknowns are ordered so,
/// each x fastest.
struct StaggeredGrid {
  using Place = std::array<Index, 2>;

  Place cells = {2, 2};
  std::array<double, 2> length = {1, 1};

  double h(int axis) const { return length[axis] / cells[axis]; }
  /// How many unknowns of a velocity component lie along `axis`.
  Index faces(int component, int axis) const { return cells[axis] - (component == axis ? 1 : 0); }
  Index faces(int component) const { return faces(component, 0) * faces(component, 1); }
  Index velocities() const { return faces(0) + faces(1); }
  Index pressures() const { return cells[0] * cells[1]; }

  /// The number of the velocity between the cell at `place` and the next one along the component's axis.
  Index face(int component, Place place) const {
    return component * faces(0) + place[0] + place[1] * faces(component, 0);
  }
  /// The number of a cell among the pressures alone.
  Index cell(Place place) const { return place[0] + place[1] * cells[0]; }

  std::array<double, 2> cell_point(Place place) const {
    return {(place[0] + 0.5) * h(0), (place[1] + 0.5) * h(1)};
  }
  std::array<double, 2> face_point(int component, Place place) const {
    auto point = cell_point(place);
    point[component] += h(component) / 2;
    return point;
  }

  /// Calls visit(component, place) for every velocity, in their order.
  template <class Visit>
  void for_each_face(Visit visit) const {
    for (int component = 0; component < 2; ++component) {
      for (Index j = 0; j < faces(component, 1); ++j) {
        for (Index i = 0; i < faces(component, 0); ++i) visit(component, Place{i, j});
      }
    }
  }

  /// Minus the second difference along `axis`, of both components. Beyond a wall parallel to a component its
  /// ghost value is minus the inner one.
  Sparse<double> second_difference(int axis) const;
  /// From pressures to velocities. Its transpose is minus the divergence.
  Sparse<double> gradient() const;
};

}  // namespace splitlab
