#pragma once

#include <utility>

#include <splitlab/linalg/kernel.hpp>
#include <splitlab/linalg/operator.hpp>

namespace splitlab {

/// The search direction p of conjugate gradients. The update y += alpha p is put off until p is next changed,
/// so that one pass over memory does both.
template <class T>
class SearchDirection {
 public:
  explicit SearchDirection(std::size_t size) : p_(size, arma::fill::none) {}

  /// Sets p = z. No update of y may be pending.
  void restart(const Vector<T>& z) { scale<T>(1, z, p_); }

  /// Applies the pending update to y, and sets p = z + beta p. Since alpha and beta are real, a complex entry
  /// is treated as two real ones.
  void update(const Vector<T>& z, double beta, Vector<T>& y) {
    const double alpha = std::exchange(pending_alpha_, 0);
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

  /// Sets q = A p, and returns (p, q).
  double curvature(const Operator<T>& a, Vector<T>& q) const { return std::real(a.apply_dot(p_, q)); }

  /// Notes that y += alpha p is due. The next call of `update` or `apply_pending_update` carries it out.
  void defer_update(double alpha) { pending_alpha_ = alpha; }

  void apply_pending_update(Vector<T>& y) {
    if (pending_alpha_ != 0) axpy<T>(std::exchange(pending_alpha_, 0), p_, y);
  }

 private:
  Vector<T> p_;
  double pending_alpha_ = 0;
};

}  // namespace splitlab
