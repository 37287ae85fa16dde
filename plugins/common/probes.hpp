#pragma once

#include <splitlab/core/stopwatch.hpp>
#include <splitlab/linalg/operator.hpp>

// Numerical tests on two random vectors, for an operator whose properties do not follow from its
// construction. They are not timed.
namespace splitlab {

/// True if (z, B x) = (B z, x) to rounding error.
template <class T>
bool proves_hermitian(const Operator<T>& b) {
  const Untimed verification;
  const Vector<T> x = random_vector<T>(b.rows(), 1), z = random_vector<T>(b.rows(), 2);
  const Vector<T> bx = b(x), bz = b(z);
  return std::abs(dot(z, bx) - dot(bz, x)) <= 1e-11 * norm(z) * norm(bx);
}

/// True if B (x + z) = B x + B z to about eight digits.
template <class T>
bool proves_linear(const Operator<T>& b) {
  const Untimed verification;
  const Vector<T> x = random_vector<T>(b.rows(), 1), z = random_vector<T>(b.rows(), 2);
  const Vector<T> bx = b(x), bz = b(z);
  return norm<T>(b(x + z) - bx - bz) <= 1e-8 * (norm(bx) + norm(bz));
}

}  // namespace splitlab
