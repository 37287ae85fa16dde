#pragma once

#include <optional>

#include <splitlab/grid/diffusion.hpp>

#include "lines.hpp"

namespace splitlab::multigrid {

/// The steps to a node's 26 neighbours and to itself, in the order of the nodes' numbers.
inline constexpr int step_count = 27;
inline Place step_numbered(int number) { return {number % 3 - 1, number / 3 % 3 - 1, number / 9 - 1}; }
inline int number_of(const Place& step) { return (step.x + 1) + 3 * (step.y + 1) + 9 * (step.z + 1); }

/// A symmetric operator that couples only neighbours in a box: (A u)_p = (s_p u_p + sum of c_pq (u_p -
/// u_q))/unit. The leaks s and the conductances c have single precision. In this form rounding changes the
/// energy (A u, u) by a relative 1e-7, whatever the condition of A.
class BoxStencil {
 public:
  /// The diagonal at a node that is not an unknown.
  static constexpr float absent = 0x1p100F;

  /// `edges` has the leaks, and then the conductances along each of the `forward` steps.
  BoxStencil(const Shape& shape, std::vector<Place> forward, Lines<float> edges, double unit);

  const Shape& shape() const { return shape_; }
  double unit() const { return unit_; }
  /// The steps along which there are conductances, forward and back, in order.
  const std::vector<Place>& steps() const { return steps_; }
  bool has(const Place& step) const { return arrays_[number_of(step)] != 0; }
  /// All its steps are along the axes.
  bool is_star() const;

  // Like Lines::at, these point to the values at every second node from `place` on.
  const float* leak(const Place& place) const { return edges_.at(place); }
  /// Rounded, so a product that is to be accurate must do without it.
  const float* diagonal(const Place& place) const { return diagonal_.at(place); }
  const float* conductance(const Place& place, const Place& step) const {
    const int array = arrays_[number_of(step)];
    return array > 0 ? edges_.at(place, array) : edges_.at(place + step, -array);
  }
  /// At one node that is an unknown.
  double exact_diagonal(const Place& place) const;
  bool same_around(const Place& a, const Place& b, int reach) const {
    return edges_.same_around(a, b, reach);
  }

 private:
  Lines<float> summed_diagonal() const;

  Shape shape_;
  double unit_;
  /// The array of each step; negated if it is kept at the other end, and 0 if there is none.
  std::array<int, step_count> arrays_;
  std::vector<Place> steps_;
  Lines<float> edges_;
  Lines<float> diagonal_;
};

/// The nodes of a box that are unknowns, which are numbered in order.
class Domain {
 public:
  explicit Domain(const BoxStencil& stencil);

  std::size_t unknowns() const { return firsts_.back(); }
  /// The number of the first unknown in this line or after it.
  std::size_t first_unknown(int line) const { return firsts_[line]; }
  bool fills(int line) const { return firsts_[line + 1] - firsts_[line] == length_; }
  Place place_of(std::size_t unknown) const;
  Indices nodes() const;

  /// A whole line in natural order from the values of its unknowns, in `room` if zeros must be put in.
  const double* spread(int line, const double* values, double* room) const;
  /// The reverse, for a line that it does not fill.
  void gather(int line, const double* natural, double* values) const;

 private:
  struct Run {
    int begin;
    int end;
  };

  Shape shape_;
  std::size_t length_;
  std::vector<std::size_t> firsts_ = {0};
  std::vector<Run> runs_;
  std::vector<std::size_t> first_runs_ = {0};
};

/// The shape of a grid, and the grid that `fine` becomes with a smaller shape.
Shape shape_of(const Grid& grid);
Grid coarsened(const Grid& fine, const Shape& shape);

/// Nothing if the operator is not of this form, or is beyond the range of single precision. The matrix must
/// be symmetric, and `nodes` are those of its unknowns, or null for all.
std::optional<BoxStencil> read_stencil(const Diffusion& diffusion);
std::optional<BoxStencil> read_stencil(const Sparse<double>& a, const Grid& grid, const Indices* nodes);

Sparse<double> assembled(const BoxStencil& stencil, const Domain& domain);

}  // namespace splitlab::multigrid
