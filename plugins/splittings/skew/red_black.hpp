#pragma once

#include <splitlab/grid/grid.hpp>
#include <splitlab/linalg/factorisation.hpp>

namespace splitlab {

/// The inverse of B = weight (D + K), with D positive definite and K skew-Hermitian. If D is diagonal and K
/// couples only red unknowns with black ones, as on a five-point grid, eliminating the red unknowns leaves a
/// positive definite matrix of half the order, which Cholesky's method factors. Any other B gets an LU
/// factorisation. `grid` may be null; otherwise it has an unknown at each node.
template <class T>
OwnedOperator<T> shifted_skew_inverse(double weight, const Sparse<T>& d, const Sparse<T>& k,
                                      const Grid* grid);

}  // namespace splitlab
