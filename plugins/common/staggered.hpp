#pragma once

#include <array>

#include <splitlab/linalg/sparse.hpp>

namespace splitlab {

/// The staggered (MAC) grid on a rectangle with no-slip walls. Component 0 of the velocity lies on the inner
/// vertical faces, component 1 on the inner horizontal ones, and the pressure in the cells. The three fields
/// are numbered in that order, each with x running fastest.
struct StaggeredGrid {
  /// The position (i, j) of a cell, counted from 0.
  using Place = std::array<Index, 2>;

  Place cells = {2, 2};
  std::array<double, 2> length = {1, 1};

  double h(int axis) const { return length[axis] / cells[axis]; }
  /// How many unknowns of a velocity component lie along `axis`.
  Index faces(int component, int axis) const { return cells[axis] - (component == axis ? 1 : 0); }
  Index faces(int component) const { return faces(component, 0) * faces(component, 1); }
  Index velocities() const { return faces(0) + faces(1); }
  Index pressures() const { return cells[0] * cells[1]; }

  /// The index of the velocity unknown between the cell at `place` and the next cell along the component's
  /// axis.
  Index face(int component, Place place) const {
    return component * faces(0) + place[0] + place[1] * faces(component, 0);
  }
  /// The index of a cell's pressure, counted from the first pressure.
  Index cell(Place place) const { return place[0] + place[1] * cells[0]; }

  /// The coordinates of the centre of a cell, and below, of the face that `face` numbers.
  std::array<double, 2> cell_point(Place place) const {
    return {(place[0] + 0.5) * h(0), (place[1] + 0.5) * h(1)};
  }
  std::array<double, 2> face_point(int component, Place place) const {
    auto point = cell_point(place);
    point[component] += h(component) / 2;
    return point;
  }

  /// Calls visit(component, place) for every velocity unknown, in the order of their indices.
  template <class Visit>
  void for_each_face(Visit visit) const {
    for (int component = 0; component < 2; ++component) {
      for (Index j = 0; j < faces(component, 1); ++j) {
        for (Index i = 0; i < faces(component, 0); ++i) visit(component, Place{i, j});
      }
    }
  }

  /// The matrix of minus the second difference along `axis`, for both components. Beyond a wall that is
  /// parallel to a component, its ghost value is minus the inner value.
  Sparse<double> second_difference(int axis) const;
  /// The discrete gradient, which maps pressures to velocities. Its transpose is minus the divergence.
  Sparse<double> gradient() const;
};

}  // namespace splitlab
