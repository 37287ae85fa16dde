#pragma once

#include "common/sparse_part.hpp"
#include "cover.hpp"

namespace splitlab::additive {

/// The aggregation operators G_a of the cluster method, read from the user's files. They are those of (1.4)
/// in Abrashin, Egorov and Zhadaeva: Hermitian and nonnegative, with a positive definite sum.
template <class T>
struct Aggregators {
  /// For each G_a, the unknowns on which it is not zero; `blocks` has its submatrix on them.
  Cover supports;
  std::vector<Sparse<T>> blocks;
  /// The inverse of G_1 + ... + G_p.
  std::shared_ptr<Operator<T>> inverse_sum;
  /// An upper bound on the norm of that sum.
  double sum_norm = 0;
};

template <class T>
Vector<double> absolute_row_sums(const Sparse<T>& matrix) {
  Vector<double> sums(matrix.rows());
  matrix.for_each([&](Index row, Index, T value) { sums[row] += std::abs(value); });
  return sums;
}

/// True if the Hermitian matrix G + relative_shift |G| I is positive definite.
template <class T>
bool is_definite_with_shift(const Sparse<T>& g, double relative_shift) {
  try {
    cholesky(combine<T>(1, g, relative_shift * absolute_row_sums(g).max(), Sparse<T>::identity(g.rows())));
    return true;
  } catch (const Breakdown&) {
    return false;
  }
}

/// Reads the G_a from a list of files. Throws InputError unless they satisfy (1.4).
template <class T>
Aggregators<T> read_aggregators(const std::string& files, const Operator<T>& a) {
  Aggregators<T> result;
  Sparse<T> sum(a.rows(), a.rows(), {});
  for (const std::string& file : split_list(files)) {
    const Sparse<T> g = read_matrix_like(a, file);
    if (!g.is_hermitian()) throw InputError("{} is not symmetric (Hermitian), as a G_a must be", file);
    const Vector<double> sums = absolute_row_sums(g);
    Indices support;
    for (Index row = 0; row < static_cast<Index>(a.rows()); ++row) {
      if (sums[row] > 0) support.push_back(row);
    }
    if (support.empty()) continue;
    result.blocks.push_back(g.submatrix(support, support));
    result.supports.push_back(std::move(support));
    // The shift allows for files that hold fewer digits than a double.
    if (!is_definite_with_shift(result.blocks.back(), 1e-7))
      throw InputError("{} has a negative eigenvalue, and a G_a must be nonnegative", file);
    sum = combine<T>(1, sum, 1, g);
  }
  if (!is_definite_with_shift(sum, -1e-14)) throw InputError("the sum of the G_a is not positive definite");
  result.inverse_sum = cholesky(sum);
  result.sum_norm = absolute_row_sums(sum).max();
  return result;
}

}  // namespace splitlab::additive
