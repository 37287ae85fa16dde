#pragma once

#include "tensor.hpp"

// The terms A_ij, i != j, and B_i of Abrashin, Egorov and Zhadaeva's scheme (3.5), with a_ij = (k_ij +
// k_ji)/2:
//   A_ij y = -(D-_i (a_ij D+_j y) + D+_i (a_ij D-_j y))/2,
//   B_i y = -(D0_i (b_i y) + b_i D0_i y)/2,  b_i = sum over j of D0_j (k_ji - k_ij)/2.
// D+, D- and D0 are the forward, backward and central differences.
// The paper prints the derivative in b_i along x_i, which does not approximate the equation.
namespace splitlab::grid_problems {

/// The coefficient b_i at a node: the convection to which the skew-symmetric part of k amounts.
inline double drift(const Grid& grid, const Tensor& k, int i, const Place& place) {
  double b = 0;
  for (int j = 0; j < grid.dim; ++j) {
    if (j == i || (k.is_constant(i, j) && k.is_constant(j, i))) continue;
    const auto skew = [&](int side) {
      const Point point = point_at(grid, moved(place, j, side));
      return k(j, i, point) - k(i, j, point);
    };
    b += (skew(1) - skew(-1)) / (4 * grid.h(j));
  }
  return b;
}

/// Calls add(node, coefficient) for the entries in the row of `place`: those of A_ij or, if i = j, those of
/// B_i.
template <class Add>
void for_each_mixed_entry(const Grid& grid, const Tensor& k, int i, int j, const Place& place, Add add) {
  const auto add_nonzero = [&add](const Place& node, double value) {
    if (value != 0) add(node, value);
  };
  for (const int side : {-1, 1}) {
    const Place neighbour = moved(place, i, side);
    if (i == j) {
      add_nonzero(neighbour,
                  -side * (drift(grid, k, i, neighbour) + drift(grid, k, i, place)) / (4 * grid.h(i)));
      continue;
    }
    const double scale = 1 / (2 * grid.h(i) * grid.h(j));
    const double here = scale * k.symmetric(i, j, point_at(grid, place));
    const double there = scale * k.symmetric(i, j, point_at(grid, neighbour));
    add_nonzero(place, here);
    add_nonzero(moved(place, j, -side), -here);
    add_nonzero(neighbour, -there);
    add_nonzero(moved(neighbour, j, -side), there);
  }
}

}  // namespace splitlab::grid_problems
