#pragma once

#include <splitlab/linalg/sparse.hpp>

namespace splitlab {

/// The row in which an answer is worst, when the residual of each row is measured against the size of that
/// row.
struct RowError {
  /// |f_i - (A y)_i| / (|A_i|_1 max|y| + |f_i|), which no scaling of the rows changes.
  double error = 0;
  std::size_t row = 0;
};

/// The row-wise backward error of y as a solution of A y = f.
template <class T>
RowError backward_error(const Sparse<T>& a, const Vector<T>& f, const Vector<T>& y) {
  double largest = 0;
  for (const T& entry : y) largest = std::max(largest, std::abs(entry));
  RowError worst;
  for (std::size_t i = 0; i < a.rows(); ++i) {
    T residual = f[i];
    double row_one_norm = 0;
    for (Index k = a.starts()[i]; k < a.starts()[i + 1]; ++k) {
      residual -= a.values()[k] * y[a.indices()[k]];
      row_one_norm += std::abs(a.values()[k]);
    }
    const double error =
        residual == T(0) ? 0 : std::abs(residual) / (row_one_norm * largest + std::abs(f[i]));
    if (std::isnan(error)) return {error, i};
    if (error > worst.error) worst = {error, i};
  }
  return worst;
}

}  // namespace splitlab
