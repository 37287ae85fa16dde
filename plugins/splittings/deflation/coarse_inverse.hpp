#pragma once

#include <splitlab/core/errors.hpp>
#include <splitlab/linalg/factorisation.hpp>

namespace splitlab::deflation {

/// The square roots of the diagonal of |Z|* |A| |Z|. Row and column j of Z* A Z are sums of terms of that
/// size, so this is the scale of their rounding errors.
template <class T>
Vector<T> coarse_scales(const Sparse<T>& a, const Sparse<T>& z) {
  const auto moduli = [](const Sparse<T>& x) {
    std::vector<double> values(x.values().size());
    std::ranges::transform(x.values(), values.begin(), [](T value) { return std::abs(value); });
    return Sparse<double>(x.columns(), x.starts(), x.indices(), std::move(values));
  };
  const Sparse<double> images = product(moduli(a), moduli(z));
  arma::vec sums(z.columns());
  z.for_each(
      [&](Index row, Index column, T value) { sums[column] += std::abs(value) * images.at(row, column); });
  return arma::conv_to<Vector<T>>::from(arma::vec(arma::sqrt(sums)));
}

/// Factors the coarse matrix E = Z* A Z. Throws Breakdown if it is singular.
template <class T>
OwnedOperator<T> coarse_inverse(const Sparse<T>& a, const Sparse<T>& z, Sparse<T> e) {
  if (a.is_hermitian()) e = combine<T>(0.5, e, 0.5, e.adjoint());
  try {
    OwnedOperator<T> inverse = factorise(e);
    // A factorisation accepts a pivot that consists of rounding errors. Two steps of inverse iteration show
    // it.
    constexpr double largest_growth = 1e15;
    const Vector<T> scales = coarse_scales(a, z);
    Vector<T> x = random_vector<T>(e.rows());
    for (int step = 0; step < 2; ++step) x = scales % (*inverse)(Vector<T>(scales % x / norm(x)));
    if (norm(x) < largest_growth) return inverse;
  } catch (const Breakdown&) {  // NOLINT(bugprone-empty-catch): the message below says more.
  }
  throw Breakdown(
      "the coarse matrix Z* A Z of the deflation vectors is singular. If A is singular, declare its "
      "null_space; if it is indefinite, choose other vectors");
}

}  // namespace splitlab::deflation
