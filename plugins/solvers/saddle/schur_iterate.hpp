#pragma once

#include "schur_complement.hpp"

namespace splitlab {

/// The iterate of a method on the Schur complement S: a pressure p, and the velocity u = A^-1 (f - B p) that
/// satisfies the first block row. Chizhonkov's estimate (9) is for this pair.
///
/// It also gives a strategy the inner products of the iteration on S, in which the residual is r = B* u - D p
/// - g and the correction is v = C^-1 r. They are those of (6) with D_p = S or, if `in_defect_norm`, with D_p
/// = S C^-1 S.
template <class T>
class SchurIterate final : public Products {
 public:
  SchurIterate(const SchurComplement<T>& schur, bool in_defect_norm)
      : velocity(schur.system().velocities()),
        pressure(schur.rows()),
        schur_(schur),
        in_defect_norm_(in_defect_norm) {
    for (const T& value : schur.system().a.values())
      largest_entry_ = std::max(largest_entry_, std::abs(value));
  }

  /// Takes the right-hand side and the initial guess. Call solve_for_velocity() next.
  void load(const Vector<T>& rhs, const Vector<T>& y) {
    schur_.system().split_rhs(rhs, f_, g_);
    schur_.system().split(y, velocity, pressure);
    schur_.set_mean_pressure(g_, pressure);
  }

  /// Makes the velocity satisfy the first block row. It solves for a correction, so that the errors of an
  /// inner solver do not accumulate.
  void solve_for_velocity() {
    update_first_residual();
    schur_.solve_a(first_residual_, work_);
    axpy<T>(1, work_, velocity);
  }

  /// Recomputes the residuals and v, and returns the norm of the whole system's residual. Call it after every
  /// change of the iterate.
  double update_residuals() {
    update_first_residual();
    schur_.defect(velocity, pressure, g_, r_);
    schur_.precondition(r_, v_);
    has_z_ = false;
    defect_norm_ = norm(r_);
    return std::hypot(first_residual_norm_, defect_norm_);
  }

  /// True if the residual of the first block row exceeds both that of the second and the level of rounding.
  /// This happens when errors accumulate in a velocity that is updated by a recurrence.
  bool has_drifted() const {
    const double rounding = 100 * std::numeric_limits<double>::epsilon() * largest_entry_;
    return first_residual_norm_ > defect_norm_ && first_residual_norm_ > rounding * norm(velocity);
  }

  const Vector<T>& g() const { return g_; }
  const Vector<T>& v() const { return v_; }
  /// z = A^-1 B v. The first call in a step computes it, and S v with it, by the step's one solve with A.
  const Vector<T>& z() {
    if (!std::exchange(has_z_, true)) schur_.apply(v_, z_, sv_);
    return z_;
  }
  bool has_z() const { return has_z_; }

  /// True if the strategy has chosen its steps to minimise the error in the defect norm, not in that of S.
  bool minimises_defect() const { return minimises_defect_; }

  double r_v() override {
    minimises_defect_ = in_defect_norm_;
    if (in_defect_norm_) z();
    return std::max(0.0, std::real(dot(in_defect_norm_ ? sv_ : r_, v_)));
  }
  double av_v() override {
    z();
    if (r_v() == 0) return 0;
    if (in_defect_norm_) schur_.precondition(sv_, preconditioned_sv_);
    return std::real(dot(in_defect_norm_ ? preconditioned_sv_ : v_, sv_));
  }
  double least_residual_tau() override {
    z();
    const double length = norm(sv_);
    return length == 0 ? 1 : std::real(dot(sv_, r_)) / length / length;
  }

  Vector<T> velocity;
  Vector<T> pressure;

 private:
  /// Computes f - A u - B p and its norm.
  void update_first_residual() {
    schur_.system().b.residual(f_, pressure, work_);
    first_residual_norm_ = schur_.system().a.residual(work_, velocity, first_residual_);
  }

  const SchurComplement<T>& schur_;
  bool in_defect_norm_;
  bool minimises_defect_ = false;
  Vector<T> f_ = Vector<T>(velocity.size());
  Vector<T> first_residual_ = Vector<T>(velocity.size());
  Vector<T> work_ = Vector<T>(velocity.size());
  Vector<T> z_ = Vector<T>(velocity.size());
  Vector<T> g_ = Vector<T>(pressure.size());
  Vector<T> r_ = Vector<T>(pressure.size());
  Vector<T> v_ = Vector<T>(pressure.size());
  Vector<T> sv_ = Vector<T>(pressure.size());
  /// Workspace for C^-1 S v.
  Vector<T> preconditioned_sv_ = Vector<T>(pressure.size());
  double largest_entry_ = 0;
  double first_residual_norm_ = 0;
  double defect_norm_ = 0;
  bool has_z_ = false;
};

}  // namespace splitlab
