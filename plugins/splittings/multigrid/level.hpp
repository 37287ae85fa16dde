#pragma once

#include <optional>
#include <utility>

#include <splitlab/problem.hpp>

namespace splitlab::multigrid {

struct Smoothing {
  int sweeps = 0;
  /// The equation is A* u = f, and every map in the cycle is replaced by its adjoint.
  bool adjoint = false;
  /// The level may work in single precision.
  bool roughly = false;
};

/// A grid of the hierarchy other than the coarsest: its A, its smoother, and the interpolation P from the
/// next.
template <class T>
class Level {
 public:
  Level(std::size_t unknowns, std::size_t matrix_entries) : order(unknowns), entries(matrix_entries) {}
  virtual ~Level() = default;

  /// Smooths u, and sets coarse_f = P* (f - A u). With `from_zero`, what u holds is ignored. The level may
  /// keep the smoothed u to itself until `ascend`.
  virtual void descend(const Smoothing& smoothing, const Vector<T>& f, Vector<T>& u, bool from_zero,
                       Vector<T>& coarse_f) = 0;
  /// Adds P coarse_u to u, and smooths it by the mirror image of those sweeps.
  virtual void ascend(const Smoothing& smoothing, const Vector<T>& coarse_u, const Vector<T>& f,
                      Vector<T>& u) = 0;
  /// (f, u) after a rough ascent, if it was found on the way and rounding has not spoilt u.
  virtual std::optional<double> rough_energy() const { return std::nullopt; }

  /// The order of the level's matrix, and the number of its entries.
  std::size_t order;
  std::size_t entries;
  /// True if the default cycle visits this level twice from the finer one. The trial decides.
  bool is_visited_twice = false;
};

}  // namespace splitlab::multigrid
