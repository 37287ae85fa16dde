#pragma once

#include <splitlab/linalg/vector.hpp>

namespace splitlab {

/// Finds the harmonic Ritz vectors of least modulus of an operator on a space V. The operator maps V to Y R,
/// where Y is orthonormal and R is triangular, and `overlap` is Y* V. The pairs (theta, V p) then satisfy
/// R p = theta (Y* V) p. This form does not square the condition number of R, as the usual one does.
///
/// Returns an orthonormal basis of the p of the `wanted` least theta. Real data get a real basis, so a
/// conjugate pair is taken whole: that gives one column more, or one fewer where `most` forbids more. The
/// result is empty if the eigenproblem cannot be solved.
template <class T>
arma::Mat<T> least_harmonic_ritz_space(const arma::Mat<T>& r, const arma::Mat<T>& overlap, std::size_t wanted,
                                       std::size_t most) {
  arma::Mat<T> quotient;
  arma::cx_vec reciprocals;
  arma::cx_mat vectors;
  if (!arma::solve(quotient, arma::trimatu(r), overlap,
                   arma::solve_opts::fast + arma::solve_opts::no_approx) ||
      !quotient.is_finite() || !arma::eig_gen(reciprocals, vectors, quotient))
    return {};

  arma::Mat<T> chosen(r.n_rows, 0);
  const arma::uvec order = arma::stable_sort_index(arma::abs(reciprocals), "descend");
  for (const arma::uword j : order) {
    if (chosen.n_cols >= wanted) break;
    if constexpr (is_complex<T>) {
      chosen.insert_cols(chosen.n_cols, vectors.col(j));
    } else if (reciprocals[j].imag() == 0) {
      chosen.insert_cols(chosen.n_cols, arma::real(vectors.col(j)));
    } else if (reciprocals[j].imag() > 0) {
      if (chosen.n_cols + 2 > most) break;
      chosen.insert_cols(chosen.n_cols,
                         arma::join_rows(arma::real(vectors.col(j)), arma::imag(vectors.col(j))));
    }
  }
  arma::Mat<T> basis, triangle;
  if (chosen.is_empty() || !arma::qr_econ(basis, triangle, chosen)) return {};
  return basis;
}

}  // namespace splitlab
