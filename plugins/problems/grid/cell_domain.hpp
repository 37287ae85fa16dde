#pragma once

#include "nodes.hpp"

namespace splitlab::grid_problems {

/// For each axis, whether it is periodic.
using PeriodicAxes = std::array<bool, 3>;

/// A domain as the union of the cells that touch one of its inner nodes. Unlike a Grid it has boundary nodes
/// too. A cell is identified by the indices of its lowest corner; the near boundary has the index -1.
///
/// Along a periodic axis the nodes at the far side of the box are those at the near side, where the
/// coordinate is 0. They may be inner nodes, like any other.
class CellDomain {
 public:
  CellDomain(const Grid& grid, PeriodicAxes periodic, const std::function<bool(const Point&)>& is_inside)
      : grid_(grid), periodic_(periodic), inner_(nodes()) {
    for_each_node([&](const Place& place) {
      for (int axis = 0; axis < grid.dim; ++axis) {
        // The cast turns the index -1 of the near boundary into a huge number.
        if (!periodic[axis] && static_cast<std::size_t>(place[axis]) >= grid.nodes(axis)) return;
      }
      inner_[number_of(place)] = is_inside(point_at(grid, place));
    });
  }

  const Grid& grid() const { return grid_; }
  std::size_t nodes() const { return nodes_along(0) * nodes_along(1) * nodes_along(2); }
  bool is_periodic(int axis) const { return periodic_[axis]; }
  /// Brings a node or a cell that is up to one step outside a period back into it.
  Place wrapped(Place place) const {
    for (int axis = 0; has_periodic_axis_ && axis < grid_.dim; ++axis) {
      if (!periodic_[axis]) continue;
      const auto period = static_cast<std::ptrdiff_t>(grid_.cells[axis]);
      place[axis] = (place[axis] + 1 + period) % period - 1;
    }
    return place;
  }
  Point point_of(const Place& node) const { return point_at(grid_, wrapped(node)); }
  /// A node's number among all the nodes of the closed box, with x fastest.
  std::size_t number_of(const Place& node) const {
    const auto number = [this](const Place& place) -> std::size_t {
      return (place[0] + 1) + (place[1] + 1) * strides_[0] + (place[2] + 1) * strides_[1];
    };
    return has_periodic_axis_ ? number(wrapped(node)) : number(node);
  }
  /// True if the node lies inside the domain, not on its boundary or beyond it.
  bool is_inner(const Place& place) const { return inner_[number_of(place)]; }

  int corners() const { return 1 << grid_.dim; }
  /// The node at a corner of a cell. Bit a of `corner` is 1 for the far end along axis a.
  static Place corner_of(const Place& cell, int corner) {
    return {cell[0] + (corner & 1), cell[1] + (corner >> 1 & 1), cell[2] + (corner >> 2)};
  }

  /// True if the cell belongs to the domain.
  bool contains_cell(Place cell) const {
    cell = wrapped(cell);
    for (int axis = 0; axis < grid_.dim; ++axis) {
      if (static_cast<std::size_t>(cell[axis] + 1) >= grid_.cells[axis]) return false;
    }
    for (int corner = 0; corner < corners(); ++corner) {
      if (is_inner(corner_of(cell, corner))) return true;
    }
    return false;
  }

  /// Calls visit(place) for the nodes of the closed box, in order.
  template <class Visit>
  void for_each_node(Visit visit) const {
    const auto first = [&](int axis) { return axis < grid_.dim ? -1 : 0; };
    const auto end = [&](int axis) { return first(axis) + static_cast<std::ptrdiff_t>(nodes_along(axis)); };
    for (std::ptrdiff_t k = first(2); k < end(2); ++k) {
      for (std::ptrdiff_t j = first(1); j < end(1); ++j) {
        for (std::ptrdiff_t i = first(0); i < end(0); ++i) visit(Place{i, j, k});
      }
    }
  }

  /// Calls visit(cell, corner) for the cells of the domain that have this node as a corner.
  template <class Visit>
  void for_each_cell_at(const Place& place, Visit visit) const {
    for (int corner = 0; corner < corners(); ++corner) {
      const Place offset = corner_of({}, corner),
                  cell = wrapped({place[0] - offset[0], place[1] - offset[1], place[2] - offset[2]});
      if (is_inner(place) || contains_cell(cell)) visit(cell, corner);
    }
  }

 private:
  /// The number of distinct nodes along an axis, with those on the boundary.
  std::size_t nodes_along(int axis) const {
    return axis < grid_.dim ? grid_.cells[axis] + (periodic_[axis] ? 0 : 1) : 1;
  }

  Grid grid_;
  PeriodicAxes periodic_;
  bool has_periodic_axis_ = periodic_ != PeriodicAxes{};
  /// The differences in number between neighbours along y and along z; 0 along an axis that the grid lacks.
  std::array<std::size_t, 2> strides_ = {grid_.dim > 1 ? nodes_along(0) : 0,
                                         grid_.dim > 2 ? nodes_along(0) * nodes_along(1) : 0};
  std::vector<bool> inner_;
};

}  // namespace splitlab::grid_problems
