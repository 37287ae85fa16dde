#pragma once

#include <splitlab/core/stopwatch.hpp>
#include <splitlab/linalg/operator.hpp>

// What an operator shows of itself on two random vectors, for one whose make-up does not say. Nothing here is
// timed.
namespace splitlab {

template <class T>
bool proves_hermitian(const Operator<T>& b) {
  const Untimed verification;
  const Vector<T> x = random_vector<T>(b.rows(), 1), z = random_vector<T>(b.rows(), 2);
  const Vector<T> bx = b(x), bz = b(z);
  return std::abs(dot(z, bx) - dot(bz, x)) <= 1e-11 * norm(z) * norm(bx);
}

template <class T>
bool proves_linear(const Operator<T>& b) {
  const Untimed verification;
  const Vector<T> x = random_vector<T>(b.rows(), 1), z = random_vector<T>(b.rows(), 2);
  const Vector<T> bx = b(x), bz = b(z);
  return norm<T>(b(x + z) - bx - bz) <= 1e-8 * (norm(bx) + norm(bz));
}

}  // namespace splitlab
