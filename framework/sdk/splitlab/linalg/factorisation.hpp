#pragma once

#include <splitlab/linalg/null_space.hpp>

// Sparse direct solvers from SuiteSparse. Each function factors A once. The operator that it returns applies
// A^-1, and holds no reference to A.
namespace splitlab {

/// Cholesky's factorisation of a Hermitian A, by CHOLMOD. Throws Breakdown unless A is positive definite.
template <class T>
OwnedOperator<T> cholesky(const Sparse<T>& a);

/// The LU factorisation, by UMFPACK. Throws Breakdown if A is singular to working precision.
template <class T>
OwnedOperator<T> lu(const Sparse<T>& a);

/// The QR factorisation of a rectangular A, by SPQR. It gives the least-squares solution if A is tall, and
/// the solution of least norm if A is wide.
template <class T>
OwnedOperator<T> least_squares(const Sparse<T>& a);

/// The cheapest of the three factorisations that suits A. For a singular A, the solution returned is the one
/// that is orthogonal to `null_space`.
template <class T>
OwnedOperator<T> factorise(const Sparse<T>& a, const NullSpace<T>& null_space);

/// The same for a regular A, or for one whose null space one vector spans.
template <class T>
OwnedOperator<T> factorise(const Sparse<T>& a, const Vector<T>* null_vector = nullptr) {
  return factorise(a, NullSpace<T>(null_vector));
}

}  // namespace splitlab
