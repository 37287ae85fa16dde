#pragma once

#include "substitution.hpp"

namespace splitlab {

/// B = (I + lower) D (I + upper), with strict triangles. It does a TriangularProduct's work on the arrays
/// that elimination leaves: with much fill, copying them would take as long as elimination itself.
template <class T>
struct Factors {
  /// Then `lower` is the adjoint of `upper`, and is not stored.
  bool is_hermitian = false;
  GrowingRows<T> lower;
  std::vector<T> inverse_pivots;
  GrowingRows<T> upper;

  std::size_t entries() const {
    return (is_hermitian ? upper : lower).values.size() + inverse_pivots.size() + upper.values.size();
  }

  void solve(const Vector<T>& x, Vector<T>& y) const {
    if (is_hermitian) {
      y = x;
      substitute_by_columns<1>(upper, y);
    } else {
      substitute_by_rows<1>(lower, y, [in = x.memptr()](Index i) { return in[i]; });
    }
    substitute_by_rows<-1>(
        upper, y, [in = y.memptr(), inverse = inverse_pivots.data()](Index i) { return in[i] * inverse[i]; });
  }

  void solve_adjoint(const Vector<T>& x, Vector<T>& y) const {
    if (is_hermitian) return solve(x, y);
    y = x;
    substitute_by_columns<1>(upper, y);
    for (std::size_t i = 0; i < y.size(); ++i) y[i] *= conjugate(inverse_pivots[i]);
    substitute_by_columns<-1>(lower, y);
  }

  void multiply(const Vector<T>& x, Vector<T>& y) const {
    y = x;
    const auto add_row = [v = y.memptr()](Index i, Row<T> row) {
      for (Index k = 0; k < row.size; ++k) v[i] += row.values[k] * v[row.columns[k]];
    };
    const auto add_column = [v = y.memptr()](Index i, Row<T> row) {
      for (Index k = 0; k < row.size; ++k) v[row.columns[k]] += conjugate(row.values[k]) * v[i];
    };
    for_rows<1>(upper, add_row);
    for (std::size_t i = 0; i < y.size(); ++i) y[i] /= inverse_pivots[i];
    is_hermitian ? for_rows<-1>(upper, add_column) : for_rows<-1>(lower, add_row);
  }
};

}  // namespace splitlab
