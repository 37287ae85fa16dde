#pragma once

#include <splitlab/linalg/sparse.hpp>

namespace splitlab {

/// As `cholesky`, for a matrix whose unknowns the caller has already put in a good order of elimination, such
/// as a nested dissection. Only the upper triangle is read.
template <class T>
OwnedOperator<T> cholesky_in_order(const Sparse<T>& upper);

}  // namespace splitlab
