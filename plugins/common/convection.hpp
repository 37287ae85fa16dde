#pragma once

#include "common/staggered.hpp"

// The convective term K(w) z = K_0(w) z + K_1(w) z on a staggered grid, in skew-symmetric form: along axis d,
// (K_d z)_i = (w_{i+1/2} z_{i+1} - w_{i-1/2} z_{i-1})/(2h). Terms that reach a wall vanish.
namespace splitlab {

/// One coupling of the convective term: two velocity unknowns that are neighbours along an axis.
struct FaceLink {
  Index from;
  Index to;
  /// The two velocity unknowns whose mean is the convecting speed midway between `from` and `to`.
  std::array<Index, 2> carriers;
  /// The factor 1/(4h) that turns the sum of the two carriers into the matrix entry.
  double weight;

  /// The entry K(from, to) for the velocity field w. K(to, from) is its negative.
  double entry(const Vector<double>& w) const { return weight * (w[carriers[0]] + w[carriers[1]]); }
};

/// Calls visit(link) for every link along `axis`.
template <class Visit>
void for_each_link(const StaggeredGrid& grid, int axis, Visit visit) {
  const double weight = 0.25 / grid.h(axis);
  for (int component = 0; component < 2; ++component) {
    const Index to_next = axis == 0 ? 1 : grid.faces(component, 0);
    const Index to_other_carrier = component == 0 ? 1 : grid.faces(axis, 0);
    const Index columns = grid.faces(component, 0) - (axis == 0 ? 1 : 0);
    const Index rows = grid.faces(component, 1) - (axis == 1 ? 1 : 0);
    for (Index j = 0; j < rows; ++j) {
      const Index from = grid.face(component, {0, j});
      const Index carrier = grid.face(axis, {0, j});
      for (Index i = 0; i < columns; ++i)
        visit(FaceLink{from + i, from + i + to_next, {carrier + i, carrier + i + to_other_carrier}, weight});
    }
  }
}

/// Adds `sign` times K(y) y to the velocity entries of `sum`.
inline void add_convective_term(const StaggeredGrid& grid, double sign, const Vector<double>& y,
                                Vector<double>& sum) {
  for (const int axis : {0, 1}) {
    for_each_link(grid, axis, [&](const FaceLink& link) {
      const double entry = sign * link.entry(y);
      sum[link.from] += entry * y[link.to];
      sum[link.to] -= entry * y[link.from];
    });
  }
}

}  // namespace splitlab
