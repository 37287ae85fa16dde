#pragma once

#include <splitlab/plugin.hpp>

namespace splitlab {

/// The residual r of an iterate, its correction v = B^-1 r, and the inner products that a strategy asks for.
///
/// In each step the scheme calls correct(), passes this object to the strategy, and then brings r up to date
/// by compute() or update_residual().
template <class T>
class Defect final : public Products {
 public:
  Defect(const Operator<T>& a, const Splitting<T>& b)
      : a_(a), b_(b), r_(a.rows()), v_(b.is_identity() ? 0 : a.rows()) {}

  /// Sets r = f - A y.
  void compute(const Vector<T>& f, const Vector<T>& y) { r_norm_ = a_.residual(f, y, r_); }
  double residual_norm() const { return r_norm_; }

  /// Solves B v = r.
  void correct() {
    if (!b_.is_identity()) b_.apply(r_, v_);
    has_av_ = false;
  }
  const Vector<T>& v() const { return b_.is_identity() ? r_ : v_; }

  /// True if the strategy has asked for A v in this step, so that update_residual() can find the next
  /// residual without a product with A.
  bool has_av() const { return has_av_; }

  /// Updates r to the residual of y + tau v.
  void update_residual(double tau) { r_norm_ = axpy_norm<T>(-tau, av_, r_); }

  /// Updates r to the residual of alpha (y + tau v) + (1 - alpha) y_before. `change` holds the previous
  /// change of the residual, and is updated too.
  void update_residual(const Step& step, Vector<T>& change) {
    axpby<T>(-step.alpha * step.tau, av_, step.alpha - 1, change);
    r_norm_ = axpy_norm<T>(1, change, r_);
  }

  double r_v() override { return b_.is_identity() ? r_norm_ * r_norm_ : std::real(dot(r_, v_)); }

  double av_v() override {
    multiply();
    return av_v_;
  }

  double least_residual_tau() override {
    multiply();
    if (r_norm_ == 0) return 1;
    const double length = norm(av_);
    const double along = length == 0 ? 0 : std::real(dot(av_, r_)) / length;
    if (std::abs(along) <= std::numeric_limits<double>::epsilon() * r_norm_) {
      throw Breakdown("no step reduces the residual: A B^-1 is indefinite or singular");
    }
    return along / length;
  }

 private:
  /// Computes A v and (A v, v), once in each step.
  void multiply() {
    if (std::exchange(has_av_, true)) return;
    av_.set_size(r_.size());
    av_v_ = std::real(a_.apply_dot(v(), av_));
  }

  const Operator<T>& a_;
  const Splitting<T>& b_;
  Vector<T> r_;
  Vector<T> v_;
  Vector<T> av_;
  double r_norm_ = 0;
  double av_v_ = 0;
  bool has_av_ = false;
};

}  // namespace splitlab
