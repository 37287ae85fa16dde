// The nodes of a box, as the problems of this folder use them: their positions and coordinates, loops over
// them, and formulas evaluated at them.
#pragma once

#include <splitlab/capabilities/grid.hpp>
#include <splitlab/grid/diffusion.hpp>

namespace splitlab::grid_problems {

using Point = std::array<double, 3>;

/// A node's index along each axis: 0 is the first interior node, and -1 lies on the boundary.
using Place = std::array<std::ptrdiff_t, 3>;

inline Place moved(Place place, int axis, std::ptrdiff_t by) {
  place[axis] += by;
  return place;
}

/// The coordinate length * steps / cells. It is rounded only once if the length is a short decimal, so that a
/// node on a line such as x = 0.35 has exactly the value that a formula means by 0.35.
inline double coordinate_at(double length, double steps, double cells) {
  for (const double scale : {1.0, 1e3, 1e6}) {
    const double whole = std::round(length * scale);
    if (whole / scale == length) return whole * steps / (cells * scale);
  }
  // For any other length, at least the far end and the middle are exact.
  return length * (steps / cells);
}

/// The coordinates of a node. If `half_back_along` is an axis, they are those of the midpoint of the edge
/// that ends at the node along that axis.
inline Point point_at(const Grid& grid, const Place& place, int half_back_along = -1) {
  Point point{};
  for (int axis = 0; axis < grid.dim; ++axis) {
    const double steps = static_cast<double>(place[axis]) + (axis == half_back_along ? 0.5 : 1);
    point[axis] = coordinate_at(grid.length[axis], steps, static_cast<double>(grid.cells[axis]));
  }
  return point;
}

inline double value_at(const Formula& formula, const Point& point) {
  return formula({point[0], point[1], point[2]});
}

/// A point as text for a message, such as "x = 0.5, y = 1".
inline std::string coordinates(const Grid& grid, const Point& point) {
  std::string text = fmt::format("x = {}", point[0]);
  for (int axis = 1; axis < grid.dim; ++axis) text += fmt::format(", {} = {}", "xyz"[axis], point[axis]);
  return text;
}

/// The number of an interior node in the box.
inline std::size_t node_at(const Grid& grid, const Place& place) {
  return place[0] + grid.nodes(0) * (place[1] + grid.nodes(1) * place[2]);
}

inline bool is_unknown(const Diffusion& diffusion, const Place& place) {
  for (int axis = 0; axis < diffusion.grid.dim; ++axis) {
    if (static_cast<std::size_t>(place[axis]) >= diffusion.grid.nodes(axis)) return false;
  }
  return diffusion.fills_box() || diffusion.inside[node_at(diffusion.grid, place)] != 0;
}

/// Calls visit(place) for the interior nodes in order, and for the boundary at the far end of `longer_axis`.
template <class Visit>
void for_each_place(const Grid& grid, Visit visit, int longer_axis = -1) {
  Place end{};
  for (int axis = 0; axis < 3; ++axis) {
    end[axis] = static_cast<std::ptrdiff_t>(grid.nodes(axis)) + (axis == longer_axis ? 1 : 0);
  }
  for (std::ptrdiff_t k = 0; k < end[2]; ++k) {
    for (std::ptrdiff_t j = 0; j < end[1]; ++j) {
      for (std::ptrdiff_t i = 0; i < end[0]; ++i) visit(Place{i, j, k});
    }
  }
}

/// Calls visit(number, place) for the unknowns in order.
template <class Visit>
void for_each_unknown(const Diffusion& diffusion, Visit visit) {
  std::size_t number = 0;
  for_each_place(diffusion.grid, [&](const Place& place) {
    if (diffusion.fills_box() || is_unknown(diffusion, place)) visit(number++, place);
  });
}

/// The values of a formula at the unknowns.
inline Vector<double> sample(const Formula& formula, const Diffusion& diffusion) {
  if (formula.is_constant()) return Vector<double>(diffusion.unknowns(), arma::fill::value(formula()));
  Vector<double> values(diffusion.unknowns(), arma::fill::none);
  for_each_unknown(diffusion, [&](std::size_t number, const Place& place) {
    values[number] = value_at(formula, point_at(diffusion.grid, place));
  });
  return values;
}

/// The declarations of `dim`, of the box's cells and lengths, and of `others`.
inline std::vector<Parameter> box_parameters(const std::vector<Parameter>& others) {
  std::vector<Parameter> all = grid_parameters(3, others);
  all.insert(all.begin(), param::integer("dim", "number of dimensions").by_default(2).at_least(1).at_most(3));
  return all;
}

/// The grid that those parameters describe. Throws InputError if it would not fit in memory.
inline Grid box_from(const Context& context, double bytes_per_node) {
  return grid_from(context, static_cast<int>(context.integer("dim")), bytes_per_node);
}

}  // namespace splitlab::grid_problems
