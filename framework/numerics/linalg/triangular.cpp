#include <splitlab/linalg/triangular.hpp>

#include <algorithm>
#include <span>

#include <splitlab/core/errors.hpp>
#include <splitlab/linalg/kernel.hpp>

namespace splitlab {
template <class T>
Vector<T> inverted_diagonal(const Vector<T>& diagonal) {
  Vector<T> inverse(diagonal.n_elem, arma::fill::none);
  for (std::size_t i = 0; i < diagonal.n_elem; ++i) {
    if (diagonal[i] == T(0)) throw Breakdown("zero on the diagonal in row {}", i + 1);
    inverse[i] = 1.0 / diagonal[i];
  }
  return inverse;
}

/// `side` is -1 for the lower triangle and 1 for the upper. Each entry is multiplied by factor(row, column).
template <class T>
template <class Factor>
auto TriangularProduct<T>::scaled_triangle(const Sparse<T>& matrix, Index side, Factor factor) -> Triangle {
  std::size_t entries = 0, beside = 0;
  matrix.for_each([&](Index row, Index column, T) {
    entries += side * (column - row) > 0 ? 1 : 0;
    beside += column == row + side ? 1 : 0;
  });
  const bool keeps_apart = 4 * beside > 3 * matrix.rows();
  Indices starts(matrix.rows() + 1), indices(entries - (keeps_apart ? beside : 0));
  std::vector<T> values(indices.size()), nearest(keeps_apart ? matrix.rows() : 0);
  Indices rows(!keeps_apart && entries <= 2 * matrix.rows() ? entries : 0);
  Index count = 0;
  matrix.for_each([&](Index row, Index column, T value) {
    if (keeps_apart && column == row + side) {
      nearest[row] = value * factor(row, column);
    } else if (side * (column - row) > 0) {
      if (!rows.empty()) rows[count] = row;
      indices[count] = column;
      values[count++] = value * factor(row, column);
    }
    starts[row + 1] = count;
  });
  return {{matrix.columns(), std::move(starts), std::move(indices), std::move(values)},
          std::move(nearest),
          std::move(rows)};
}

template <class T>
TriangularProduct<T>::TriangularProduct(const Sparse<T>& lower, const Vector<T>& middle,
                                        const Sparse<T>& upper)
    : inverse_pivots_(inverted_diagonal(middle)) {
  const Vector<T> left = inverted_diagonal(lower.diagonal());
  const Vector<T> other = &lower == &upper ? Vector<T>() : inverted_diagonal(upper.diagonal());
  const Vector<T>& right = other.is_empty() ? left : other;
  lower_ = scaled_triangle(lower, -1, [&](Index, Index column) { return left[column]; });
  upper_ = scaled_triangle(upper, 1, [&](Index row, Index) { return right[row]; });
  for (std::size_t i = 0; i < left.n_elem; ++i) inverse_pivots_[i] = left[i] * inverse_pivots_[i] * right[i];
}

template <class T>
void TriangularProduct<T>::solve(const Vector<T>& x, Vector<T>& y) const {
  sweep_forward(x.memptr(), y.memptr());
  sweep_back(y.memptr());
}

// The rows of a triangle are the columns of its adjoint, so each finished unknown is taken from those to
// come.
template <class T>
void TriangularProduct<T>::solve_adjoint(const Vector<T>& x, Vector<T>& y) const {
  const auto eliminate = [&y](const Triangle& triangle, Index i, Index side) {
    const Sparse<T>& far = triangle.far;
    for (Index k = far.starts()[i]; k < far.starts()[i + 1]; ++k)
      y[far.indices()[k]] -= conjugate(far.values()[k]) * y[i];
    if (!triangle.nearest.empty() && triangle.nearest[i] != T(0))
      y[i + side] -= conjugate(triangle.nearest[i]) * y[i];
  };
  y = x;
  const auto order = static_cast<Index>(y.n_elem);
  for (Index i = 0; i < order; ++i) {
    eliminate(upper_, i, 1);
    y[i] *= conjugate(inverse_pivots_[i]);
  }
  for (Index i = order - 1; i >= 0; --i) eliminate(lower_, i, -1);
}

template <class T>
void TriangularProduct<T>::sweep_forward(const T* x, T* y) const {
  vectorised([x, y, order = std::ssize(inverse_pivots_), starts = lower_.far.starts().data(),
              indices = lower_.far.indices().data(), values = lower_.far.values().data(),
              nearest = lower_.nearest_or_null(), rows = std::span(lower_.rows)] {
    if (!rows.empty()) {
      if (x != y) std::copy_n(x, order, y);
      for (std::size_t k = 0; k < rows.size(); ++k) y[rows[k]] -= values[k] * y[indices[k]];
      return;
    }
    T last = 0;
    for (std::ptrdiff_t i = 0, k = 0; i < order; ++i) {
      T sum = x[i];
      for (const std::ptrdiff_t end = starts[i + 1]; k < end; ++k) sum -= values[k] * y[indices[k]];
      if (nearest != nullptr) sum -= nearest[i] * last;
      y[i] = last = sum;
    }
  });
}

template <class T>
void TriangularProduct<T>::sweep_back(T* y) const {
  vectorised([y, order = std::ssize(inverse_pivots_), starts = upper_.far.starts().data(),
              indices = upper_.far.indices().data(), values = upper_.far.values().data(),
              nearest = upper_.nearest_or_null(), rows = std::span(upper_.rows),
              pivots = inverse_pivots_.memptr()] {
    if (!rows.empty()) {
#pragma omp simd
      for (std::ptrdiff_t i = 0; i < order; ++i) y[i] *= pivots[i];
      for (std::size_t k = rows.size(); k-- > 0;) y[rows[k]] -= values[k] * y[indices[k]];
      return;
    }
    T last = 0;
    for (std::ptrdiff_t i = order - 1, k = starts[order] - 1; i >= 0; --i) {
      T sum = y[i] * pivots[i];
      for (const std::ptrdiff_t begin = starts[i]; k >= begin; --k) sum -= values[k] * y[indices[k]];
      if (nearest != nullptr) sum -= nearest[i] * last;
      y[i] = last = sum;
    }
  });
}

template <class T>
void TriangularProduct<T>::multiply(const Vector<T>& x, Vector<T>& y) const {
  const auto order = static_cast<Index>(y.n_elem);
  upper_.far.apply(x, y);
  for (std::size_t i = 0; i + 1 < upper_.nearest.size(); ++i) y[i] += upper_.nearest[i] * x[i + 1];
  for (Index i = 0; i < order; ++i) y[i] = (y[i] + x[i]) / inverse_pivots_[i];
  const Sparse<T>& far = lower_.far;
  for (Index i = order - 1; i > 0; --i) {
    for (Index k = far.starts()[i]; k < far.starts()[i + 1]; ++k)
      y[i] += far.values()[k] * y[far.indices()[k]];
    if (!lower_.nearest.empty()) y[i] += lower_.nearest[i] * y[i - 1];
  }
}

template Vector<double> inverted_diagonal(const Vector<double>&);
template Vector<Complex> inverted_diagonal(const Vector<Complex>&);
template class TriangularProduct<double>;
template class TriangularProduct<Complex>;

}  // namespace splitlab
