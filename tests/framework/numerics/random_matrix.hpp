#pragma once

#include <splitlab/linalg/sparse.hpp>

namespace splitlab::test {

/// About a third full, with `diagonal` added.
template <class T>
Sparse<T> random_sparse(Index rows, Index columns, std::uint64_t seed, double diagonal = 0) {
  const Vector<T> values = random_vector<T>(static_cast<std::size_t>(rows) * columns, seed);
  std::vector<Entry<T>> entries;
  for (Index k = 0; k < rows * columns; ++k) {
    if (std::real(values[k]) > 0.33) entries.push_back({k % rows, k / rows, values[k] - 0.7});
    if (diagonal != 0 && k % rows == k / rows) entries.push_back({k % rows, k / rows, diagonal});
  }
  return {static_cast<std::size_t>(rows), static_cast<std::size_t>(columns), entries};
}

/// A x, entry by entry.
template <class T>
Vector<T> plain_product(const Sparse<T>& a, const Vector<T>& x) {
  Vector<T> y(a.rows());
  for (Index i = 0; i < static_cast<Index>(a.rows()); ++i) {
    for (Index j = 0; j < static_cast<Index>(a.columns()); ++j) y[i] += a.at(i, j) * x[j];
  }
  return y;
}

template <class T>
double largest_gap(const Vector<T>& x, const Vector<T>& y) {
  double gap = x.n_elem == y.n_elem ? 0 : HUGE_VAL;
  for (std::size_t i = 0; i < x.n_elem && gap < HUGE_VAL; ++i) {
    const double difference = std::abs(x[i] - y[i]);
    gap = std::isnan(difference) ? HUGE_VAL : std::max(gap, difference);
  }
  return gap;
}

}  // namespace splitlab::test
