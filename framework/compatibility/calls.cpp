#include <splitlab/linalg/saddle_system.hpp>

namespace splitlab {

template <class T>
arma::SpMat<T> Sparse<T>::to_armadillo() const {
  const Sparse by_columns = adjoint();
  const auto row_indices = arma::conv_to<arma::uvec>::from(by_columns.indices_);
  const auto column_starts = arma::conv_to<arma::uvec>::from(by_columns.starts_);
  return {row_indices, column_starts, arma::conj(Vector<T>(by_columns.values_)), rows(), columns_};
}

template <class T>
Vector<T> SaddleSystem<T>::original_rhs(const Vector<T>& rhs) const {
  Vector<T> f(velocities());
  Vector<T> g(pressures());
  split_rhs(rhs, f, g);
  if (gamma != 0) axpy(-gamma, b(g % exact_constraints()), f);
  return joined(f, g);
}

template arma::SpMat<double> Sparse<double>::to_armadillo() const;
template arma::SpMat<Complex> Sparse<Complex>::to_armadillo() const;
template Vector<double> SaddleSystem<double>::original_rhs(const Vector<double>&) const;
template Vector<Complex> SaddleSystem<Complex>::original_rhs(const Vector<Complex>&) const;

}  // namespace splitlab
