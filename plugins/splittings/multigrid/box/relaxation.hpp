#pragma once

#include "segments.hpp"
#include "slices.hpp"

namespace splitlab::multigrid {

/// One half of a Gauss-Seidel sweep, on one slice.
struct Stage {
  /// The colour is 0 or 1. A forward sweep takes them in that order. Its adjoint takes 1 and then 0, with
  /// `backward` set.
  int colour = 0;
  bool backward = false;
  /// True if u is zero on this slice and its neighbours.
  bool from_zero = false;
  /// Two ranges of memory that the kernel prefetches as it works. Each has two bytes for each node of a
  /// slice.
  std::array<const void*, 2> prefetched{};
};

/// Multicolour Gauss-Seidel, slice by slice. It is red-black for a star stencil, and otherwise has a colour
/// for each corner of a cell. A stage may work on a slice once the stage before has passed both its
/// neighbours, so all the sweeps can follow each other through the box one slice apart.
class Relaxation {
 public:
  /// Keeps a reference to the stencil.
  explicit Relaxation(const BoxStencil& a);

  template <class V>
  void relax(const Stage& stage, int z, const Slices<V>& f, const Slices<V>& u) const;
  /// Writes slice z of f - A u to r. Set `may_cancel` if u is more than a few sweeps from zero. A u may then
  /// be far smaller than its terms, and is computed from differences of u.
  template <class V>
  void residual(int z, const Slices<V>& f, const Slices<V>& u, bool may_cancel, V* r) const;

 private:
  const BoxStencil& a_;
  Segments segments_;
  /// For each half of a line and each step, the offset within a slice from the start of the line to the first
  /// lane's neighbour.
  std::array<std::array<std::ptrdiff_t, step_count>, 2> offsets_{};
  bool is_star_;
  double omega_;
};

}  // namespace splitlab::multigrid
