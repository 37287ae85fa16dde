#pragma once

#include <splitlab/plugin.hpp>

namespace splitlab {

/// The residual r of an iterate, its correction v = B^-1 r, and the products that a strategy asks of them.
template <class T>
class Defect final : public Products {
 public:
  Defect(const Operator<T>& a, const Splitting<T>& b)
      : a_(a), b_(b), r_(a.rows()), v_(b.is_identity() ? 0 : a.rows()) {}

  /// r = f - A y
  void compute(const Vector<T>& f, const Vector<T>& y) { size_ = a_.residual(f, y, r_); }
  double size() const { return size_; }

  /// Solves B v = r.
  void correct() {
    if (!b_.is_identity()) b_.apply(r_, v_);
    has_av_ = false;
  }
  const Vector<T>& v() const { return b_.is_identity() ? r_ : v_; }

  /// True if the strategy has had A v computed, so that the next residual needs no product with A.
  bool can_follow() const { return has_av_; }

  /// The residual of y + tau v.
  void follow(double tau) { size_ = axpy_norm<T>(-tau, av_, r_); }

  /// The residual of alpha (y + tau v) + (1 - alpha) y_before. `change` is the last change of the residual.
  void follow(const Step& step, Vector<T>& change) {
    axpby<T>(-step.alpha * step.tau, av_, step.alpha - 1, change);
    size_ = axpy_norm<T>(1, change, r_);
  }

  double r_v() override { return b_.is_identity() ? size_ * size_ : std::real(dot(r_, v_)); }

  double av_v() override {
    multiply();
    return av_v_;
  }

  double least_residual_tau() override {
    multiply();
    if (size_ == 0) return 1;
    const double length = norm(av_);
    const double along = length == 0 ? 0 : std::real(dot(av_, r_)) / length;
    if (std::abs(along) <= std::numeric_limits<double>::epsilon() * size_) {
      throw Breakdown("no step reduces the residual: A B^-1 is indefinite or singular");
    }
    return along / length;
  }

 private:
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
  double size_ = 0;
  double av_v_ = 0;
  bool has_av_ = false;
};

}  // namespace splitlab
