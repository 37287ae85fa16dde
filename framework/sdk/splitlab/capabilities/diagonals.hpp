#pragma once

#include <splitlab/linalg/vector.hpp>

namespace splitlab {

/// Independent tridiagonal systems of one order, stored one after another. Row i reads lower[i] y[i - 1] +
/// main[i] y[i] + upper[i] y[i + 1].
template <class T>
struct Diagonals {
  Vector<T> lower;
  Vector<T> main;
  Vector<T> upper;
  std::size_t order = 0;
  /// True if each system is periodic; it then has at least 3 rows. Otherwise its first `lower` and last
  /// `upper` are zero.
  bool periodic = false;

  std::size_t systems() const { return main.n_elem / order; }
};

/// The capability of a problem that stores its matrix as Diagonals, which the tridiagonal solvers read.
template <class T>
class HasDiagonals {
 public:
  virtual ~HasDiagonals() = default;
  virtual const Diagonals<T>& diagonals() const = 0;
};

}  // namespace splitlab
