#pragma once

#include <splitlab/linalg/sparse.hpp>

namespace splitlab {

/// B = lower * diag(middle) * upper, inverted by one sweep forward and one back.
template <class T>
class TriangularProduct {
 public:
  /// Only the lower triangle of `lower` and the upper one of `upper` are read, diagonals included. Throws
  /// Breakdown, naming the row, if a diagonal holds a zero.
  TriangularProduct(const Sparse<T>& lower, const Vector<T>& middle, const Sparse<T>& upper);

  /// y = B^-1 x
  void solve(const Vector<T>& x, Vector<T>& y) const;
  /// y = B^-* x
  void solve_adjoint(const Vector<T>& x, Vector<T>& y) const;
  /// y = B x
  void multiply(const Vector<T>& x, Vector<T>& y) const;

 private:
  /// A strict triangle. The entries beside the diagonal are kept apart, so that a sweep can hold the unknown
  /// that they multiply, which each row must wait for, in a register. Where most rows have none,
  /// that would only make them all wait, and `nearest` is empty.
  struct Triangle {
    Sparse<T> far;
    std::vector<T> nearest;
    /// Without `nearest`, and if rows are short, the row of each entry: one loop over the entries then saves
    /// a mispredicted branch in nearly every row.
    Indices rows;

    const T* nearest_or_null() const { return nearest.empty() ? nullptr : nearest.data(); }
  };

  template <class Factor>
  static Triangle scaled_triangle(const Sparse<T>& matrix, Index side, Factor factor);

  void sweep_forward(const T* x, T* y) const;
  void sweep_back(T* y) const;

  // B = (I + lower_) diag(1 / inverse_pivots_) (I + upper_)
  Triangle lower_;
  Vector<T> inverse_pivots_;
  Triangle upper_;
};

/// The reciprocals of a matrix's diagonal. Throws Breakdown, naming the row, if it holds a zero.
template <class T>
Vector<T> inverted_diagonal(const Vector<T>& diagonal);

extern template class TriangularProduct<double>;
extern template class TriangularProduct<Complex>;

}  // namespace splitlab
