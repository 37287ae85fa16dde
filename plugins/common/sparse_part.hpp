#pragma once

#include <splitlab/capabilities/parts.hpp>
#include <splitlab/core/errors.hpp>
#include <splitlab/linalg/factorisation.hpp>
#include <splitlab/linalg/files.hpp>

// Matrices that the user gives in files: the terms of a sum, or a stand-in for A.
namespace splitlab {

/// Reads a matrix that must have the shape of A.
template <class T>
Sparse<T> read_matrix_like(const Operator<T>& a, const std::string& file) {
  Sparse<T> matrix = read_matrix_as<T>(file);
  if (matrix.rows() != a.rows() || matrix.columns() != a.columns()) {
    throw InputError("{} is {} x {}, but A is {} x {}", file, matrix.rows(), matrix.columns(), a.rows(),
                     a.columns());
  }
  return matrix;
}

/// A term A_a that is given as a sparse matrix. E + tau A_a is factored again only when tau changes.
template <class T>
class SparsePart final : public Part<T> {
 public:
  explicit SparsePart(Sparse<T> matrix) : matrix_(std::move(matrix)) {}

  std::size_t rows() const override { return matrix_.rows(); }
  void apply(const Vector<T>& x, Vector<T>& y) const override { matrix_.apply(x, y); }
  bool is_hermitian() const override { return matrix_.is_hermitian(); }
  const Sparse<T>& entries() const override { return matrix_; }

  void solve_shifted(double tau, Vector<T>& x) const override {
    if (!inverse_ || tau != tau_) {
      inverse_ = factorise(combine<T>(1, Sparse<T>::identity(rows()), tau, matrix_));
      tau_ = tau;
    }
    rhs_ = x;
    inverse_->apply(rhs_, x);
  }

 private:
  Sparse<T> matrix_;
  mutable OwnedOperator<T> inverse_;
  mutable double tau_ = 0;
  mutable Vector<T> rhs_;
};

}  // namespace splitlab
