// Whole spectra of small operators, by dense LAPACK routines.
#include <splitlab/linalg/spectra.hpp>

#include <splitlab/core/errors.hpp>

namespace splitlab {
namespace {

bool find_eigenvalues(Vector<double>& values, const arma::Mat<double>& a) { return arma::eig_sym(values, a); }

/// The eigenvalues of a Hermitian matrix, from its lower triangle. Armadillo would use the upper one, for
/// which OpenBLAS 0.3.21 reads beyond the matrix.
bool find_eigenvalues(Vector<double>& values, arma::Mat<Complex> a) {
  if (!a.is_finite()) return false;
  constexpr arma::blas_int block = 64;
  char no_vectors = 'N', lower = 'L';
  auto order = static_cast<arma::blas_int>(a.n_rows);
  arma::blas_int work_size = (block + 1) * order, failure = 0;
  std::vector<Complex> work(work_size);
  std::vector<double> real_work(3 * a.n_rows);
  values.set_size(a.n_rows);
  if (order > 0) {
    arma::lapack::heev(&no_vectors, &lower, &order, a.memptr(), &order, values.memptr(), work.data(),
                       &work_size, real_work.data(), &failure);
  }
  return failure == 0;
}

}  // namespace

template <class T>
arma::Mat<T> dense(const Operator<T>& a) {
  const std::size_t order = std::max(a.rows(), a.columns());
  if (order > largest_dense_order) {
    throw Unsupported("order {} is over the limit of {} for a dense spectrum", order, largest_dense_order);
  }
  arma::Mat<T> matrix(a.rows(), a.columns());
  Vector<T> unit(a.columns());
  for (std::size_t j = 0; j < a.columns(); ++j) {
    unit[j] = 1;
    std::ranges::copy(a(unit), matrix.colptr(j));
    unit[j] = 0;
  }
  return matrix;
}

template <class T>
Vector<Complex> eigenvalues(const arma::Mat<T>& a) {
  Vector<Complex> values;
  if (!arma::eig_gen(values, a)) throw Breakdown("the dense eigenvalue solver failed");
  return values;
}

template <class T>
Vector<double> hermitian_eigenvalues(const arma::Mat<T>& a, const arma::Mat<T>& b) {
  arma::Mat<T> factor, inverse;
  if (!arma::chol(factor, b) || !arma::inv(inverse, arma::trimatu(factor))) {
    throw Breakdown("B is not positive definite");
  }
  const arma::Mat<T> right = a * inverse;
  const arma::Mat<T> reduced = inverse.t() * right;
  Vector<double> values;
  if (!find_eigenvalues(values, reduced)) throw Breakdown("the dense eigenvalue solver failed");
  return values;
}

template <class T>
double spectral_radius(const Operator<T>& a) {
  double radius = 0;
  for (const Complex& value : eigenvalues(dense(a))) radius = std::max(radius, std::abs(value));
  return radius;
}

template arma::Mat<double> dense(const Operator<double>&);
template arma::Mat<Complex> dense(const Operator<Complex>&);
template Vector<Complex> eigenvalues(const arma::Mat<double>&);
template Vector<Complex> eigenvalues(const arma::Mat<Complex>&);
template Vector<double> hermitian_eigenvalues(const arma::Mat<double>&, const arma::Mat<double>&);
template Vector<double> hermitian_eigenvalues(const arma::Mat<Complex>&, const arma::Mat<Complex>&);
template double spectral_radius(const Operator<double>&);
template double spectral_radius(const Operator<Complex>&);

}  // namespace splitlab
