#pragma once

#include <optional>
#include <vector>

#include <splitlab/linalg/operator.hpp>

namespace splitlab {

/// An index has 32 bits, because the speed of a sparse product is bound by the bytes that it reads.
using Index = std::int32_t;
using Indices = std::vector<Index>;

template <class T>
struct Entry {
  Index row;
  Index column;
  T value;
};

/// A matrix in compressed sparse rows. Row i has the positions starts()[i] to starts()[i + 1] - 1 of
/// indices() and values(), with its columns in ascending order.
template <class T>
class Sparse final : public Operator<T> {
 public:
  Sparse() = default;
  /// Builds the matrix from entries in any order. Entries with the same row and column are summed.
  Sparse(std::size_t rows, std::size_t columns, const std::vector<Entry<T>>& entries);
  /// Takes over the three arrays of the compressed form, unchecked.
  Sparse(std::size_t columns, Indices starts, Indices indices, std::vector<T> values);
  explicit Sparse(const arma::SpMat<T>& matrix);
  static Sparse diagonal_matrix(const Vector<T>& diagonal);
  static Sparse identity(std::size_t order);

  std::size_t rows() const override { return starts_.size() - 1; }
  std::size_t columns() const override { return columns_; }
  void apply(const Vector<T>& x, Vector<T>& y) const override;
  void apply_adjoint(const Vector<T>& x, Vector<T>& y) const override;
  double residual(const Vector<T>& f, const Vector<T>& x, Vector<T>& r) const override;
  T apply_dot(const Vector<T>& x, Vector<T>& y) const override;
  /// True if A = A* up to the rounding errors of assembly.
  bool is_hermitian() const override;
  const Sparse& entries() const override { return *this; }
  Vector<T> diagonal() const override;
  bool count_own_products() const override {
    membership_.join_current_run();
    return true;
  }

  const Indices& starts() const { return starts_; }
  const Indices& indices() const { return indices_; }
  const std::vector<T>& values() const { return values_; }
  T at(Index row, Index column) const;

  /// Calls visit(row, column, value) for every stored entry, row by row.
  template <class Visit>
  void for_each(Visit visit) const {
    for (Index row = 0; row < static_cast<Index>(rows()); ++row) {
      for (Index k = starts_[row]; k < starts_[row + 1]; ++k) visit(row, indices_[k], values_[k]);
    }
  }

  Sparse adjoint() const;
  /// The entries with lowest <= column - row <= highest.
  Sparse band(Index lowest, Index highest) const;
  Sparse strictly_lower() const;
  Sparse strictly_upper() const;
  /// The given rows and columns, in the given order.
  Sparse submatrix(const Indices& rows, const Indices& columns) const;

  /// It is kept for version 1 of the SDK, and defined in the compatibility layer.
  arma::SpMat<T> to_armadillo() const;

 private:
  std::size_t columns_ = 0;
  Indices starts_ = {0};
  Indices indices_;
  std::vector<T> values_;
  mutable std::optional<bool> hermitian_;
  mutable RunMembership membership_;
};

/// a X + b Y, without the entries that cancel.
template <class T>
Sparse<T> combine(Scalar<T> a, const Sparse<T>& x, Scalar<T> b, const Sparse<T>& y);

/// a X
template <class T>
Sparse<T> scaled(Scalar<T> a, const Sparse<T>& x);

/// X Y
template <class T>
Sparse<T> product(const Sparse<T>& x, const Sparse<T>& y);

Sparse<Complex> to_complex(const Sparse<double>& x);

extern template class Sparse<double>;
extern template class Sparse<Complex>;

}  // namespace splitlab
