#pragma once

#include "schur_complement.hpp"

namespace splitlab {

/// A pressure and the velocity A^-1 (f - B p) that balances it: the answer that (9) speaks of. It gives a
/// strategy the inner products of the iteration on S, where the residual is r = B* u - D p - g and the
/// correction v = C^-1 r. They are those of (6) with D_p = S or, if `in_defect_norm`, with D_p = S C^-1 S.
template <class T>
class BalancedPair final : public Products {
 public:
  BalancedPair(const SchurComplement<T>& schur, bool in_defect_norm)
      : velocity(schur.system().velocities()),
        pressure(schur.rows()),
        schur_(schur),
        in_defect_norm_(in_defect_norm),
        f_(velocity.size()),
        imbalance_(velocity.size()),
        work_(velocity.size()),
        z_(velocity.size()),
        g_(schur.rows()),
        r_(schur.rows()),
        v_(schur.rows()),
        sv_(schur.rows()),
        next_v_(schur.rows()) {
    for (const T& value : schur.system().a.values())
      largest_entry_ = std::max(largest_entry_, std::abs(value));
  }

  /// Takes the start as it is; `balance` comes next.
  void load(const Vector<T>& rhs, const Vector<T>& y) {
    schur_.system().split_rhs(rhs, f_, g_);
    schur_.system().split(y, velocity, pressure);
    schur_.settle_constant(g_, pressure);
  }

  /// Solves for the velocity's correction, so that the errors of an inner solver do not add up.
  void balance() {
    measure_imbalance();
    schur_.solve_a(imbalance_, work_);
    axpy<T>(1, work_, velocity);
  }

  /// Call after every change. Returns the length of the whole system's residual.
  double measure() {
    measure_imbalance();
    schur_.defect(velocity, pressure, g_, r_);
    schur_.precondition(r_, v_);
    has_z_ = false;
    defect_size_ = norm(r_);
    return std::hypot(imbalance_size_, defect_size_);
  }

  /// The velocity came from a recurrence, whose errors now outweigh both the defect and rounding.
  bool has_drifted() const {
    const double rounding = 100 * std::numeric_limits<double>::epsilon() * largest_entry_;
    return imbalance_size_ > defect_size_ && imbalance_size_ > rounding * norm(velocity);
  }

  const Vector<T>& g() const { return g_; }
  const Vector<T>& v() const { return v_; }
  /// A^-1 B v, which costs the step's solve with A.
  const Vector<T>& z() {
    if (!std::exchange(has_z_, true)) schur_.apply(v_, z_, sv_);
    return z_;
  }
  bool has_z() const { return has_z_; }

  /// The strategy has chosen its steps to make the error least in another norm than that of S.
  bool minimises_defect() const { return minimises_defect_; }

  double r_v() override {
    minimises_defect_ = in_defect_norm_;
    if (in_defect_norm_) z();
    return std::max(0.0, std::real(dot(in_defect_norm_ ? sv_ : r_, v_)));
  }
  double av_v() override {
    z();
    if (r_v() == 0) return 0;
    if (in_defect_norm_) schur_.precondition(sv_, next_v_);
    return std::real(dot(in_defect_norm_ ? next_v_ : v_, sv_));
  }
  double least_residual_tau() override {
    z();
    const double length = norm(sv_);
    return length == 0 ? 1 : std::real(dot(sv_, r_)) / length / length;
  }

  Vector<T> velocity;
  Vector<T> pressure;

 private:
  /// f - A u - B p
  void measure_imbalance() {
    schur_.system().b.residual(f_, pressure, work_);
    imbalance_size_ = schur_.system().a.residual(work_, velocity, imbalance_);
  }

  const SchurComplement<T>& schur_;
  bool in_defect_norm_;
  bool minimises_defect_ = false;
  Vector<T> f_;
  Vector<T> imbalance_;
  Vector<T> work_;
  Vector<T> z_;
  Vector<T> g_;
  Vector<T> r_;
  Vector<T> v_;
  Vector<T> sv_;
  /// C^-1 S v
  Vector<T> next_v_;
  double largest_entry_ = 0;
  double imbalance_size_ = 0;
  double defect_size_ = 0;
  bool has_z_ = false;
};

}  // namespace splitlab
