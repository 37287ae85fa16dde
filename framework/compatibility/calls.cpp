#include <splitlab/linalg/saddle_system.hpp>

namespace splitlab {

template <class T>
arma::SpMat<T> Sparse<T>::to_armadillo() const {
  const Sparse by_columns = adjoint();
  arma::uvec row_indices(values_.size()), column_starts(columns_ + 1);
  Vector<T> entries(values_.size());
  std::copy(by_columns.indices_.begin(), by_columns.indices_.end(), row_indices.begin());
  std::copy(by_columns.starts_.begin(), by_columns.starts_.end(), column_starts.begin());
  for (std::size_t k = 0; k < values_.size(); ++k) entries[k] = conjugate(by_columns.values_[k]);
  return {row_indices, column_starts, entries, rows(), columns_};
}

template <class T>
Vector<T> SaddleSystem<T>::original_rhs(const Vector<T>& rhs) const {
  Vector<T> f(velocities());
  Vector<T> g(pressures());
  split_rhs(rhs, f, g);
  if (gamma != 0) axpy(-gamma, b(g), f);
  return joined(f, g);
}

template arma::SpMat<double> Sparse<double>::to_armadillo() const;
template arma::SpMat<Complex> Sparse<Complex>::to_armadillo() const;
template Vector<double> SaddleSystem<double>::original_rhs(const Vector<double>&) const;
template Vector<Complex> SaddleSystem<Complex>::original_rhs(const Vector<Complex>&) const;

}  // namespace splitlab
