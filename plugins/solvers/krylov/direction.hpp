#pragma once

#include <utility>

#include <splitlab/linalg/kernel.hpp>
#include <splitlab/linalg/operator.hpp>

namespace splitlab {

/// A search direction p. A move of y along it waits for the next pass over p, which saves one pass over
/// memory a step.
template <class T>
class Direction {
 public:
  explicit Direction(std::size_t size) : p_(size, arma::fill::none) {}

  /// p = z. No move may be waiting.
  void restart(const Vector<T>& z) { scale<T>(1, z, p_); }

  /// p = z + beta p. With real factors a complex entry is two real ones.
  void turn(const Vector<T>& z, double beta, Vector<T>& y) {
    const double alpha = std::exchange(waiting_move_, 0);
    const auto* zs = reinterpret_cast<const double*>(z.memptr());
    auto* ps = reinterpret_cast<double*>(p_.memptr());
    auto* ys = reinterpret_cast<double*>(y.memptr());
    for_ranges(p_.size() * (is_complex<T> ? 2 : 1), [=](std::size_t begin, std::size_t end) {
#pragma omp simd
      for (std::size_t i = begin; i < end; ++i) {
        ys[i] += alpha * ps[i];
        ps[i] = zs[i] + beta * ps[i];
      }
    });
  }

  /// q = A p. Returns (p, q).
  double curvature(const Operator<T>& a, Vector<T>& q) const { return std::real(a.apply_dot(p_, q)); }

  /// y += alpha p, by the next `turn` or `settle`.
  void advance(double alpha) { waiting_move_ = alpha; }

  void settle(Vector<T>& y) {
    if (waiting_move_ != 0) axpy<T>(std::exchange(waiting_move_, 0), p_, y);
  }

 private:
  Vector<T> p_;
  double waiting_move_ = 0;
};

}  // namespace splitlab
