#pragma once

#include <cholmod.h>

#include <splitlab/core/errors.hpp>
#include <splitlab/linalg/sparse.hpp>

// Conversions between our matrices and vectors and SuiteSparse's, for the direct solvers.
namespace splitlab {

using Long = SuiteSparse_long;

template <class T>
constexpr int cholmod_type = is_complex<T> ? CHOLMOD_COMPLEX : CHOLMOD_REAL;

/// A matrix in compressed columns, as SuiteSparse takes it.
template <class T>
struct CompressedColumns {
  /// Builds A from its adjoint, whose rows are the columns of A, conjugated.
  explicit CompressedColumns(const Sparse<T>& adjoint)
      : rows(adjoint.columns()),
        starts(adjoint.starts().begin(), adjoint.starts().end()),
        indices(adjoint.indices().begin(), adjoint.indices().end()),
        values(adjoint.values()) {
    for (T& value : values) value = conjugate(value);
    // SuiteSparse refuses null arrays, which a matrix without entries would have.
    indices.reserve(1);
    values.reserve(1);
  }

  /// CHOLMOD's view of these arrays. `triangle` is 0 for a general matrix; for a Hermitian one it is 1 to
  /// read the upper triangle and -1 to read the lower.
  cholmod_sparse view(int triangle) {
    return {.nrow = rows,
            .ncol = starts.size() - 1,
            .nzmax = values.size(),
            .p = starts.data(),
            .i = indices.data(),
            .x = values.data(),
            .stype = triangle,
            .itype = CHOLMOD_LONG,
            .xtype = cholmod_type<T>,
            .dtype = CHOLMOD_DOUBLE,
            .sorted = 1,
            .packed = 1};
  }

  std::size_t rows;
  std::vector<Long> starts;
  std::vector<Long> indices;
  std::vector<T> values;
};

/// CHOLMOD's view of a vector, which is not copied.
template <class T>
cholmod_dense dense_view(const Vector<T>& x) {
  return {.nrow = x.n_elem,
          .ncol = 1,
          .nzmax = x.n_elem,
          .d = x.n_elem,
          .x = const_cast<T*>(x.memptr()),
          .xtype = cholmod_type<T>,
          .dtype = CHOLMOD_DOUBLE};
}

/// Owns CHOLMOD's settings, a factor, and the dense arrays that are kept between solves: the answer and two
/// for workspace.
struct CholmodSession {
  CholmodSession() {
    cholmod_l_start(&common);
    common.print = 0;
  }
  ~CholmodSession() {
    for (cholmod_dense*& array : arrays) cholmod_l_free_dense(&array, &common);
    cholmod_l_free_factor(&factor, &common);
    cholmod_l_finish(&common);
  }
  CholmodSession(const CholmodSession&) = delete;
  CholmodSession& operator=(const CholmodSession&) = delete;

  /// Throws if the last call to CHOLMOD or SPQR failed.
  void check() const {
    if (common.status == CHOLMOD_OUT_OF_MEMORY || common.status == CHOLMOD_TOO_LARGE) throw std::bad_alloc();
    if (common.status < 0)
      throw std::runtime_error(fmt::format("SuiteSparse failed with status {}", common.status));
  }

  template <class T>
  void copy_answer(Vector<T>& y) const {
    check();
    std::copy_n(static_cast<const T*>(arrays[0]->x), y.n_elem, y.memptr());
  }

  cholmod_common common{};
  cholmod_factor* factor = nullptr;
  std::array<cholmod_dense*, 3> arrays{};
};

}  // namespace splitlab
