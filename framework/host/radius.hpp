#pragma once

#include <splitlab/context.hpp>
#include <splitlab/linalg/spectra.hpp>

namespace splitlab {

/// The condition number of an eigenvalue, which bounds how far a perturbation of the matrix moves it. It is
/// 1/|(x, z)| for the right and left eigenvectors of length 1, which are found by inverse iteration.
inline double eigenvalue_condition(arma::Mat<Complex> shifted, Complex eigenvalue) {
  // The shift misses the eigenvalue slightly, so that the solves exist, yet is far nearer to it than to any
  // other.
  shifted.diag() -= eigenvalue * (1 + 1e-10);
  arma::Mat<Complex> lower, upper, permutation;
  if (!arma::lu(lower, upper, permutation, shifted)) return 1;
  const auto exact = arma::solve_opts::fast + arma::solve_opts::no_approx;
  const Vector<Complex> start = random_vector<Complex>(shifted.n_rows);
  Vector<Complex> half, right, left;
  const bool solved = arma::solve(half, arma::trimatl(lower), start, exact) &&
                      arma::solve(right, arma::trimatu(upper), half, exact);
  if (!solved || !right.is_finite()) return INFINITY;
  right /= norm(right);
  // Starting from the right eigenvector gives the left one that belongs to it, even if the eigenvalue is
  // multiple.
  if (!arma::solve(half, arma::trimatl(upper.t()), right, exact) ||
      !arma::solve(left, arma::trimatu(lower.t()), half, exact))
    return INFINITY;
  left = permutation.t() * left;
  return norm(left) / std::abs(dot(left, right));
}

/// Reports the spectral radius of an iteration matrix as the metric `spectral_radius`, with a warning if
/// rounding errors may have changed it visibly.
template <class T>
void report_radius(const Operator<T>& transition, Context& context) {
  const arma::Mat<T> matrix = dense(transition);
  const Vector<Complex> values = eigenvalues(matrix);
  const Complex dominant =
      *std::ranges::max_element(values, {}, [](Complex value) { return std::abs(value); });
  const double radius = std::abs(dominant), size = arma::norm(matrix, "fro");
  context.report("spectral_radius", radius);
  constexpr double visible = 1e-4;
  if (radius < visible) return;
  const double condition = eigenvalue_condition(arma::conv_to<arma::Mat<Complex>>::from(matrix), dominant);
  if (condition * size * std::numeric_limits<double>::epsilon() <= visible * radius) return;
  context.warn(
      fmt::format("the iteration matrix is too far from normal for its spectral radius, computed as {:.3g}, "
                  "to be trusted: rounding moves its eigenvalues, and the true radius may be much less",
                  radius));
}

}  // namespace splitlab
