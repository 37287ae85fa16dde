#pragma once

#include <splitlab/linalg/null_space.hpp>

namespace splitlab {

/// An interval that holds a real spectrum.
struct Bounds {
  double lower = 0;
  double upper = 0;
  /// True if both ends are eigenvalues.
  bool attained = false;
  /// True if the bounds come from Lanczos's method rather than from theory.
  bool estimated = false;
};

/// The extreme eigenvalues of B^-1 A for Hermitian A and B > 0, by Lanczos's method, each moved outward by
/// its error estimate. `inverse_b` applies B^-1; null means B = I. The zero eigenvalues of `null_space` are
/// left out.
template <class T>
Bounds lanczos_bounds(const Operator<T>& a, const Operator<T>* inverse_b, const NullSpace<T>& null_space);

/// The same for a regular A, or for one whose null space one vector spans.
template <class T>
Bounds lanczos_bounds(const Operator<T>& a, const Operator<T>* inverse_b = nullptr,
                      const Vector<T>* null_vector = nullptr) {
  return lanczos_bounds(a, inverse_b, NullSpace<T>(null_vector));
}

/// |A|_2 by Lanczos's method; A may be rectangular.
template <class T>
double spectral_norm(const Operator<T>& a);

/// The largest order for which a dense spectrum is computed.
inline constexpr std::size_t largest_dense_order = 4096;

/// The operator as a dense matrix, computed column by column. Throws Unsupported beyond
/// `largest_dense_order`.
template <class T>
arma::Mat<T> dense(const Operator<T>& a);

template <class T>
Vector<Complex> eigenvalues(const arma::Mat<T>& a);

/// The eigenvalues of B^-1 A in ascending order, for Hermitian A and B. Throws Breakdown unless B is positive
/// definite.
template <class T>
Vector<double> hermitian_eigenvalues(const arma::Mat<T>& a, const arma::Mat<T>& b);

template <class T>
double spectral_radius(const Operator<T>& a);

}  // namespace splitlab
