#pragma once

#include <splitlab/linalg/sparse.hpp>

// Sparse factorisations that keep their analysis of the pattern, for matrices that differ only in their
// values.
namespace splitlab {

/// Applies A^-1, as the operators of factorisation.hpp do, and can be made to apply another matrix's inverse.
template <class T>
class Refactorisable : public Operator<T> {
 public:
  /// Factors `a` with the ordering and the symbolic analysis of the first matrix. It must store its entries
  /// in the same places, and be Hermitian if that one was. Returns false where the first factorisation would
  /// have thrown Breakdown; the operator must then not be applied.
  virtual bool refactorise(const Sparse<T>& a) = 0;
};

/// As `cholesky`.
template <class T>
std::unique_ptr<Refactorisable<T>> refactorisable_cholesky(const Sparse<T>& a);

/// As `lu`.
template <class T>
std::unique_ptr<Refactorisable<T>> refactorisable_lu(const Sparse<T>& a);

/// As `factorise`, for a square and regular A: Cholesky's factorisation if A is positive definite, else LU.
template <class T>
std::unique_ptr<Refactorisable<T>> refactorisable(const Sparse<T>& a);

}  // namespace splitlab
