#pragma once

#include "slices.hpp"
#include "stretches.hpp"

namespace splitlab::multigrid {

/// One half of a sweep on one slice.
struct Stage {
  /// 0 or 1. A sweep that takes them in the order 1, 0 with `backward` set is the adjoint.
  int colour = 0;
  bool backward = false;
  /// u is zero on this slice and its neighbours.
  bool from_zero = false;
  /// Two runs of memory, of two bytes for each node of a slice, to be fetched into the cache meanwhile.
  std::array<const void*, 2> wanted_next{};
};

/// Gauss-Seidel in colours, slice by slice: red-black for a star, and otherwise a colour for each corner of a
/// cell. A stage may work on a slice once the stage before has passed both its neighbours, so all the sweeps
/// follow each other through the box a slice apart.
class Relaxation {
 public:
  /// Keeps a reference.
  explicit Relaxation(const BoxStencil& a);

  template <class V>
  void relax(const Stage& stage, int z, const Slices<V>& f, const Slices<V>& u) const;
  /// A slice of f - A u. `may_cancel`: u is more than a few sweeps from zero, so A u may be far less than its
  /// terms.
  template <class V>
  void residual(int z, const Slices<V>& f, const Slices<V>& u, bool may_cancel, V* r) const;

 private:
  const BoxStencil& a_;
  Stretches stretches_;
  /// For each half of a line, the way within a slice to the other end of each step.
  std::array<std::array<std::ptrdiff_t, step_count>, 2> offsets_{};
  bool is_star_;
  double omega_;
};

}  // namespace splitlab::multigrid
