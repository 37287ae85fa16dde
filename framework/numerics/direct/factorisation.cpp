// Sparse LU by UMFPACK, sparse QR by SPQR, and the choice among the factorisations.
#include <splitlab/linalg/factorisation.hpp>

#include <umfpack.h>

#include <SuiteSparseQR.hpp>

#include <splitlab/linalg/refactorisation.hpp>
#include <splitlab/linalg/row_builder.hpp>

#include "numerics/direct/suitesparse.hpp"

namespace splitlab {
namespace {

/// Applies A^-1 by its LU factors. Without `keeps_analysis` it frees the symbolic analysis, which only
/// refactorise() could use.
template <class T>
class UmfpackInverse final : public Refactorisable<T> {
 public:
  UmfpackInverse(const Sparse<T>& a, bool keeps_analysis)
      : hermitian_(a.is_hermitian()), index_work_(a.rows()), work_(4 * a.rows()) {
    umfpack_dl_defaults(control_.data());
    // Iterative refinement is left to the caller's iteration. UMFPACK's own would need a copy of the matrix.
    control_[UMFPACK_IRSTEP] = 0;
    if (!factor(a)) throw Breakdown("the matrix is singular to working precision");
    if (!keeps_analysis) symbolic_.reset();
  }

  bool refactorise(const Sparse<T>& a) override {
    hermitian_ = a.is_hermitian();
    return factor(a);
  }

  std::size_t rows() const override { return index_work_.size(); }
  bool is_hermitian() const override { return hermitian_; }
  void apply(const Vector<T>& x, Vector<T>& y) const override { solve(UMFPACK_A, x, y); }
  void apply_adjoint(const Vector<T>& x, Vector<T>& y) const override { solve(UMFPACK_At, x, y); }

 private:
  static void check(Long status) {
    if (status == UMFPACK_ERROR_out_of_memory) throw std::bad_alloc();
    if (status < 0) throw std::runtime_error(fmt::format("UMFPACK failed with status {}", status));
  }

  void analyse(const CompressedColumns<T>& c) {
    const auto n = static_cast<Long>(c.rows);
    const Long *p = c.starts.data(), *i = c.indices.data();
    const auto* x = reinterpret_cast<const double*>(c.values.data());
    void* symbolic = nullptr;
    if constexpr (is_complex<T>) {
      check(umfpack_zl_symbolic(n, n, p, i, x, nullptr, &symbolic, control_.data(), nullptr));
      symbolic_.reset(symbolic, [](void* analysis) { umfpack_zl_free_symbolic(&analysis); });
    } else {
      check(umfpack_dl_symbolic(n, n, p, i, x, &symbolic, control_.data(), nullptr));
      symbolic_.reset(symbolic, [](void* analysis) { umfpack_dl_free_symbolic(&analysis); });
    }
  }

  /// Returns false if A is singular to working precision. The pivots are chosen afresh in every call.
  bool factor(const Sparse<T>& a) {
    numeric_.reset();
    const CompressedColumns<T> c(a.adjoint());
    if (!symbolic_) analyse(c);
    const Long *p = c.starts.data(), *i = c.indices.data();
    const auto* x = reinterpret_cast<const double*>(c.values.data());
    std::array<double, UMFPACK_INFO> info{};
    void* numeric = nullptr;
    if constexpr (is_complex<T>) {
      check(umfpack_zl_numeric(p, i, x, nullptr, symbolic_.get(), &numeric, control_.data(), info.data()));
      numeric_.reset(numeric, [](void* factors) { umfpack_zl_free_numeric(&factors); });
    } else {
      check(umfpack_dl_numeric(p, i, x, symbolic_.get(), &numeric, control_.data(), info.data()));
      numeric_.reset(numeric, [](void* factors) { umfpack_dl_free_numeric(&factors); });
    }
    return info[UMFPACK_RCOND] > std::numeric_limits<double>::epsilon();
  }

  void solve(int system, const Vector<T>& x, Vector<T>& y) const {
    const auto* b = reinterpret_cast<const double*>(x.memptr());
    auto* answer = reinterpret_cast<double*>(y.memptr());
    if constexpr (is_complex<T>) {
      umfpack_zl_wsolve(system, nullptr, nullptr, nullptr, nullptr, answer, nullptr, b, nullptr,
                        numeric_.get(), control_.data(), nullptr, index_work_.data(), work_.data());
    } else {
      umfpack_dl_wsolve(system, nullptr, nullptr, nullptr, answer, b, numeric_.get(), control_.data(),
                        nullptr, index_work_.data(), work_.data());
    }
  }

  bool hermitian_;
  std::array<double, UMFPACK_CONTROL> control_{};
  std::shared_ptr<void> symbolic_;
  std::shared_ptr<void> numeric_;
  mutable std::vector<Long> index_work_;
  mutable std::vector<double> work_;
};

/// Applies the pseudo-inverse of a rectangular A, by the QR factors of whichever of A and A* is tall.
template <class T>
class QrInverse final : public Operator<T> {
 public:
  explicit QrInverse(const Sparse<T>& a) : rows_(a.columns()), columns_(a.rows()) {
    CompressedColumns<T> tall(is_wide() ? a : a.adjoint());
    cholmod_sparse view = tall.view(0);
    qr_ = SuiteSparseQR_factorize<T>(SPQR_ORDERING_DEFAULT, SPQR_DEFAULT_TOL, &view, &session_.common);
    session_.check();
  }
  ~QrInverse() override { SuiteSparseQR_free<T>(&qr_, &session_.common); }

  std::size_t rows() const override { return rows_; }
  std::size_t columns() const override { return columns_; }
  void apply(const Vector<T>& x, Vector<T>& y) const override {
    cholmod_dense b = dense_view(x);
    cholmod_common* common = &session_.common;
    for (cholmod_dense*& array : session_.arrays) cholmod_l_free_dense(&array, common);
    auto& [answer, intermediate, unused] = session_.arrays;
    intermediate = is_wide() ? SuiteSparseQR_solve<T>(SPQR_RTX_EQUALS_ETB, qr_, &b, common)
                             : SuiteSparseQR_qmult<T>(SPQR_QTX, qr_, &b, common);
    session_.check();
    answer = is_wide() ? SuiteSparseQR_qmult<T>(SPQR_QX, qr_, intermediate, common)
                       : SuiteSparseQR_solve<T>(SPQR_RETX_EQUALS_B, qr_, intermediate, common);
    session_.copy_answer(y);
  }

 private:
  bool is_wide() const { return rows_ > columns_; }

  std::size_t rows_;
  std::size_t columns_;
  mutable CholmodSession session_;
  SuiteSparseQR_factorization<T>* qr_ = nullptr;
};

/// Solves consistent systems with a singular A. One diagonal entry is increased for each null vector, which
/// makes A regular. The solution of the changed system vanishes at those unknowns, so it solves the original
/// system too.
template <class T>
OwnedOperator<T> pinned_inverse(const Sparse<T>& a, const NullSpace<T>& null_space) {
  std::vector<Entry<T>> increments;
  for (const Index pin : null_space.pinned_unknowns())
    increments.push_back({pin, pin, row_scale(row_of(a, pin))});
  const std::shared_ptr<Operator<T>> inverse =
      factorise(combine<T>(1, a, 1, {a.rows(), a.rows(), increments}));
  const auto solve = [inverse, null_space, consistent = Vector<T>(a.rows())](const Vector<T>& x,
                                                                             Vector<T>& y) mutable {
    consistent = x;
    if (null_space.is_shared_with_adjoint) null_space.project_out(consistent);
    inverse->apply(consistent, y);
    null_space.project_out(y);
  };
  return std::make_unique<FunctionOperator<T>>(a.rows(), solve, a.is_hermitian());
}

/// Cholesky's factorisation of a square A, or null unless A is positive definite.
template <class T>
std::unique_ptr<Refactorisable<T>> cholesky_if_definite(const Sparse<T>& a) {
  if (!a.is_hermitian() || std::ranges::any_of(a.diagonal(), [](T x) { return std::real(x) <= 0; }))
    return nullptr;
  try {
    return refactorisable_cholesky(a);
  } catch (const Breakdown&) {
    return nullptr;
  }
}

}  // namespace

template <class T>
OwnedOperator<T> lu(const Sparse<T>& a) {
  return std::make_unique<UmfpackInverse<T>>(a, false);
}

template <class T>
std::unique_ptr<Refactorisable<T>> refactorisable_lu(const Sparse<T>& a) {
  return std::make_unique<UmfpackInverse<T>>(a, true);
}

template <class T>
std::unique_ptr<Refactorisable<T>> refactorisable(const Sparse<T>& a) {
  if (auto inverse = cholesky_if_definite(a)) return inverse;
  return refactorisable_lu(a);
}

template <class T>
OwnedOperator<T> least_squares(const Sparse<T>& a) {
  return std::make_unique<QrInverse<T>>(a);
}

template <class T>
OwnedOperator<T> factorise(const Sparse<T>& a, const NullSpace<T>& null_space) {
  if (a.rows() != a.columns()) return least_squares(a);
  if (!null_space.empty()) return pinned_inverse(a, null_space);
  if (auto inverse = cholesky_if_definite(a)) return inverse;
  return lu(a);
}

template std::unique_ptr<Refactorisable<double>> refactorisable_lu(const Sparse<double>&);
template std::unique_ptr<Refactorisable<Complex>> refactorisable_lu(const Sparse<Complex>&);
template std::unique_ptr<Refactorisable<double>> refactorisable(const Sparse<double>&);
template std::unique_ptr<Refactorisable<Complex>> refactorisable(const Sparse<Complex>&);
template OwnedOperator<double> lu(const Sparse<double>&);
template OwnedOperator<Complex> lu(const Sparse<Complex>&);
template OwnedOperator<double> least_squares(const Sparse<double>&);
template OwnedOperator<Complex> least_squares(const Sparse<Complex>&);
template OwnedOperator<double> factorise(const Sparse<double>&, const NullSpace<double>&);
template OwnedOperator<Complex> factorise(const Sparse<Complex>&, const NullSpace<Complex>&);

}  // namespace splitlab
