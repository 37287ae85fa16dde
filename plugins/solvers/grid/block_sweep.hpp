#pragma once

#include "block_partition.hpp"

namespace splitlab::grid_solvers {

/// Block tridiagonal elimination: the matrix sweep (2.14) of "Methods for solving grid equations", as an
/// operator that applies A^-1. It stores the LU factors of the pivot blocks D_i = C_i - A_i alpha_(i-1). It
/// does not store alpha_i = D_i^-1 B_i, but applies it through those factors, because B_i is sparse.
template <class T>
class BlockSweep final : public Operator<T> {
 public:
  /// Factors the pivot blocks, and keeps a reference to `a`. Throws Breakdown if one of them is singular.
  BlockSweep(const Sparse<T>& a, BlockStarts starts) : a_(a), starts_(std::move(starts)) {
    double bytes = 0;
    for (std::size_t i = 0; i < blocks(); ++i) bytes += sizeof(T) * std::pow(size(i), 2);
    if (bytes > memory_limit_bytes() / 2) {
      throw Unsupported("blocks of order up to {} would take {:.3g} GB, over half of the memory",
                        largest_block(starts_), bytes / 1e9);
    }
    arma::Mat<T> alpha;
    for (std::size_t i = 0; i < blocks(); ++i) {
      factor(i, alpha);
      if (i + 1 < blocks()) find_alpha(i, alpha);
    }
  }

  std::size_t rows() const override { return a_.rows(); }

  void apply(const Vector<T>& f, Vector<T>& y) const override {
    y = f;
    for (std::size_t i = 0; i < blocks(); ++i) {
      T* const beta = y.memptr() + starts_[i];
      if (i > 0)
        for_each_in(i, i - 1,
                    [&](Index row, Index j, T value) { beta[row] -= value * y[starts_[i - 1] + j]; });
      solve_with(i, beta, 1);
    }
    std::vector<T> term;
    for (std::size_t i = blocks() - 1; i-- > 0;) {
      term.assign(size(i), T{});
      for_each_in(i, i + 1, [&](Index row, Index j, T value) { term[row] -= value * y[starts_[i + 1] + j]; });
      solve_with(i, term.data(), 1);
      for (std::size_t row = 0; row < size(i); ++row) y[starts_[i] + row] += term[row];
    }
  }

  /// The largest maximum norm of any alpha_i. The sweep is stable if it is at most 1 (Theorem 2.3).
  double largest_alpha() const { return largest_alpha_; }

 private:
  /// The LU factors of a pivot block. All dense matrices here are stored by columns, for LAPACK.
  struct Factors {
    std::vector<T> lu;
    std::vector<arma::blas_int> pivots;
  };

  std::size_t blocks() const { return starts_.size() - 1; }
  std::size_t size(std::size_t i) const { return starts_[i + 1] - starts_[i]; }

  /// Calls visit(row, column, value) for the entries of block (i, j), counted from its corner.
  template <class Visit>
  void for_each_in(std::size_t i, std::size_t j, Visit visit) const {
    for (Index row = starts_[i]; row < starts_[i + 1]; ++row) {
      for (Index k = a_.starts()[row]; k < a_.starts()[row + 1]; ++k) {
        const Index column = a_.indices()[k];
        if (column < starts_[j] || column >= starts_[j + 1]) continue;
        visit(row - starts_[i], column - starts_[j], a_.values()[k]);
      }
    }
  }

  /// Forms the pivot block D_i from alpha_(i-1), and factors it.
  void factor(std::size_t i, const arma::Mat<T>& alpha_before) {
    const std::size_t m = size(i);
    Factors d{std::vector<T>(m * m), std::vector<arma::blas_int>(m)};
    for_each_in(i, i, [&](Index row, Index column, T value) { d.lu[row + column * m] = value; });
    if (i > 0) {
      for_each_in(i, i - 1, [&](Index row, Index k, T value) {
        for (std::size_t j = 0; j < m; ++j) d.lu[row + j * m] += value * alpha_before.at(k, j);
      });
    }
    auto order = static_cast<arma::blas_int>(m);
    arma::blas_int zero_pivot = 0;
    arma::lapack::getrf(&order, &order, d.lu.data(), &order, d.pivots.data(), &zero_pivot);
    if (zero_pivot != 0) {
      throw Breakdown("the pivot block of rows {} to {} is singular", starts_[i] + 1, starts_[i + 1]);
    }
    factors_.push_back(std::move(d));
  }

  /// Computes alpha_i as a dense matrix, for the next pivot block.
  void find_alpha(std::size_t i, arma::Mat<T>& alpha) {
    alpha.zeros(size(i), size(i + 1));
    for_each_in(i, i + 1, [&](Index row, Index column, T value) { alpha.at(row, column) = -value; });
    solve_with(i, alpha.memptr(), alpha.n_cols);
    largest_alpha_ = std::max(largest_alpha_, arma::sum(arma::abs(alpha), 1).max());
  }

  /// Replaces the columns of x by D_i^-1 x.
  void solve_with(std::size_t i, T* x, std::size_t columns) const {
    char no_transpose = 'N';
    auto order = static_cast<arma::blas_int>(size(i));
    auto count = static_cast<arma::blas_int>(columns);
    arma::blas_int info = 0;
    arma::lapack::getrs(&no_transpose, &order, &count, factors_[i].lu.data(), &order,
                        factors_[i].pivots.data(), x, &order, &info);
  }

  const Sparse<T>& a_;
  BlockStarts starts_;
  /// The factors never change after set-up. They are mutable only because LAPACK's prototypes have no const.
  mutable std::vector<Factors> factors_;
  double largest_alpha_ = 0;
};

}  // namespace splitlab::grid_solvers
