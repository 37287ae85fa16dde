// Sparse Cholesky factorisation by CHOLMOD, with our own substitutions for a supernodal factor.
#include <splitlab/linalg/factorisation.hpp>
#include <splitlab/linalg/kernel.hpp>
#include <splitlab/linalg/ordered_cholesky.hpp>
#include <splitlab/linalg/refactorisation.hpp>
#include <splitlab/linalg/row_builder.hpp>

#include "numerics/direct/suitesparse.hpp"

namespace splitlab {
namespace {

/// A view of one of CHOLMOD's supernodes: neighbouring columns of L that have the same pattern, stored as a
/// dense panel by columns. The panel's first rows are the triangle on the diagonal.
template <class T>
class Supernode {
 public:
  Supernode(const cholmod_factor& factor, std::size_t k)
      : width_(length(factor.super, k)),
        height_(length(factor.pi, k)),
        rows_(static_cast<const Long*>(factor.s) + static_cast<const Long*>(factor.pi)[k]),
        panel_(static_cast<const T*>(factor.x) + static_cast<const Long*>(factor.px)[k]) {}

  /// This supernode's part of the forward substitution z = L^-1 z. `front` is workspace, with an entry for
  /// each row of the panel.
  void forward(T* z, T* front) const {
    for (Long i = 0; i < height_; ++i) front[i] = z[rows_[i]];
    for (Long j = 0; j < width_; ++j) {
      const T* column = panel_ + j * height_;
      prefetch(column, prefetch_bytes);
      const T solved = front[j] /= std::real(column[j]);
#pragma omp simd
      for (Long i = j + 1; i < height_; ++i) front[i] -= column[i] * solved;
    }
    for (Long i = 0; i < height_; ++i) z[rows_[i]] = front[i];
  }

  /// This supernode's part of the back substitution z = L^-* z.
  void backward(T* z, T* front) const {
    for (Long i = 0; i < height_; ++i) front[i] = z[rows_[i]];
    for (Long j = width_; j-- > 0;) {
      const T* column = panel_ + j * height_;
      prefetch(column, -prefetch_bytes);
      T sum = 0;
#pragma omp simd reduction(+ : sum)
      for (Long i = j + 1; i < height_; ++i) sum += conjugate(column[i]) * front[i];
      z[rows_[j]] = front[j] = (front[j] - sum) / std::real(column[j]);
    }
  }

 private:
  static constexpr std::ptrdiff_t prefetch_bytes = 8192;

  /// Prefetches a column's worth of memory at a distance of `bytes`. The panels are contiguous, but the
  /// substitutions skip and change direction in them too often for the hardware's prefetcher.
  void prefetch(const T* column, std::ptrdiff_t bytes) const {
    const char* first = reinterpret_cast<const char*>(column) + bytes;
    for (std::size_t offset = 0; offset < height_ * sizeof(T); offset += 64)
      __builtin_prefetch(first + offset);
  }

  static Long length(const void* starts, std::size_t k) {
    return static_cast<const Long*>(starts)[k + 1] - static_cast<const Long*>(starts)[k];
  }

  Long width_;
  Long height_;
  const Long* rows_;
  const T* panel_;
};

/// Removes, from a copy of the values of A, the imaginary parts that rounding has left on the diagonal.
/// Sparse::is_hermitian() accepts them, but CHOLMOD would take them as a sign that A is not definite.
void make_diagonal_real(const Sparse<Complex>& a, std::vector<Complex>& values) {
  constexpr double rounding = 1e-11;
  for (Index row = 0; row < static_cast<Index>(a.rows()); ++row) {
    for (Index k = a.starts()[row]; k < a.starts()[row + 1]; ++k) {
      if (a.indices()[k] != row || values[k].imag() == 0) continue;
      if (std::abs(values[k].imag()) <= rounding * row_scale(row_of(a, row))) values[k].imag(0);
    }
  }
}

/// Applies A^-1 by its Cholesky factor. With `is_ordered`, the unknowns are eliminated in their given order;
/// otherwise CHOLMOD chooses one.
template <class T>
class CholmodInverse final : public Refactorisable<T> {
 public:
  CholmodInverse(const Sparse<T>& a, bool is_ordered) : is_ordered_(is_ordered) {
    if (is_ordered) {
      session_.common.nmethods = 1;
      session_.common.method[0].ordering = CHOLMOD_NATURAL;
      session_.common.postorder = 0;
    }
    // Ask for L L*, because the form L D L* would accept an indefinite matrix without an error.
    session_.common.final_ll = 1;
    session_.common.quick_return_if_not_posdef = 1;
    if (!factor(a)) throw Breakdown("the matrix is indefinite or singular: Cholesky failed");
  }

  bool refactorise(const Sparse<T>& a) override { return factor(a); }

  std::size_t rows() const override { return session_.factor->n; }
  bool is_hermitian() const override { return true; }
  void apply(const Vector<T>& x, Vector<T>& y) const override {
    if (session_.factor->is_super != 0) return solve_supernodal(x, y);
    cholmod_dense b = dense_view(x);
    auto& [answer, first_work, second_work] = session_.arrays;
    cholmod_l_solve2(CHOLMOD_A, session_.factor, &b, nullptr, &answer, nullptr, &first_work, &second_work,
                     &session_.common);
    session_.copy_answer(y);
  }

 private:
  /// Returns false unless A is positive definite. Only the first call orders the unknowns and allocates L.
  bool factor(const Sparse<T>& a) {
    CompressedColumns<T> columns(a);
    if constexpr (is_complex<T>) make_diagonal_real(a, columns.values);
    // If the order is given, CHOLMOD can factorise the lower triangle, by columns, without transposing it.
    cholmod_sparse view = columns.view(is_ordered_ ? -1 : 1);
    if (session_.factor == nullptr) {
      session_.factor = cholmod_l_analyze(&view, &session_.common);
      session_.check();
      if (session_.factor->is_super != 0) allocate_supernodal();
    }
    cholmod_l_factorize(&view, session_.factor, &session_.common);
    session_.check();
    return session_.factor->minor >= rows();
  }

  /// Allocates the workspace of solve_supernodal(), and the panels. Doing so before the factorisation first
  /// writes to the panels lets them have huge pages, which take far fewer page faults.
  void allocate_supernodal() {
    cholmod_l_change_factor(cholmod_type<T>, 1, 1, 1, 1, session_.factor, &session_.common);
    session_.check();
    prefer_huge_pages(session_.factor->x, session_.factor->xsize * sizeof(T));
    if (!is_ordered_) permuted_.resize(rows());
    front_.resize(rows());
  }

  /// Replaces CHOLMOD's own solve, which calls BLAS twice for each supernode. Most supernodes are too small
  /// to repay those calls.
  void solve_supernodal(const Vector<T>& x, Vector<T>& y) const {
    const cholmod_factor& factor = *session_.factor;
    const auto sweeps = [&factor, front = front_.data()](T* z) {
      for (std::size_t k = 0; k < factor.nsuper; ++k) Supernode<T>(factor, k).forward(z, front);
      for (std::size_t k = factor.nsuper; k-- > 0;) Supernode<T>(factor, k).backward(z, front);
    };
    if (is_ordered_) {
      std::copy(x.begin(), x.end(), y.begin());
      return vectorised(sweeps, y.memptr());
    }
    const auto* permutation = static_cast<const Long*>(factor.Perm);
    for (std::size_t i = 0; i < rows(); ++i) permuted_[i] = x[permutation[i]];
    vectorised(sweeps, permuted_.data());
    for (std::size_t i = 0; i < rows(); ++i) y[permutation[i]] = permuted_[i];
  }

  bool is_ordered_;
  mutable CholmodSession session_;
  mutable std::vector<T> permuted_;
  mutable std::vector<T> front_;
};

}  // namespace

template <class T>
OwnedOperator<T> cholesky(const Sparse<T>& a) {
  return std::make_unique<CholmodInverse<T>>(a, false);
}

template <class T>
OwnedOperator<T> cholesky_in_order(const Sparse<T>& upper) {
  return std::make_unique<CholmodInverse<T>>(upper, true);
}

template <class T>
std::unique_ptr<Refactorisable<T>> refactorisable_cholesky(const Sparse<T>& a) {
  return std::make_unique<CholmodInverse<T>>(a, false);
}

template std::unique_ptr<Refactorisable<double>> refactorisable_cholesky(const Sparse<double>&);
template std::unique_ptr<Refactorisable<Complex>> refactorisable_cholesky(const Sparse<Complex>&);
template OwnedOperator<double> cholesky(const Sparse<double>&);
template OwnedOperator<Complex> cholesky(const Sparse<Complex>&);
template OwnedOperator<double> cholesky_in_order(const Sparse<double>&);
template OwnedOperator<Complex> cholesky_in_order(const Sparse<Complex>&);

}  // namespace splitlab
