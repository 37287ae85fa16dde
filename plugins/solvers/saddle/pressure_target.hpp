#pragma once

#include "schur_solver.hpp"

namespace splitlab {

/// The Arrow-Hurwicz scheme (10) with constant parameters, or with the parameters (17) that minimise the
/// error of the pressure. The iterate holds the scheme's p, and the velocity that a last step with tau = 1
/// would give.
///
/// A block D = epsilon C enters the defect at the current pressure, and epsilon enters the parameters. Any
/// other D is applied to a pressure that is relaxed like the velocity, which leaves the parameters as they
/// are for D = 0.
template <class T>
class PressureTarget final : public SchurSolver<T> {
 public:
  PressureTarget(Setup<T>& setup, Context& context) : SchurSolver<T>(setup, context) {
    this->choose_strategy(setup, [this](const Bounds& bounds) { return optimal_step(bounds); });
    constant_step_ = this->constant_step();
    if (constant_step_ && !constant_step_->second) {
      constant_step_->second = best_nu(constant_step_->tau, schur_.bounds());
      context.report("nu", *constant_step_->second);
    }
  }

  // The operator (11) that maps the error of one step to that of the next, if the parameters are constant.
  OwnedOperator<T> transition() override {
    if (!constant_step_ || relaxes_pressure_) return nullptr;
    const SaddleSystem<T>& system = schur_.system();
    const auto step = [this, &system, tau = constant_step_->tau, nu = constant_step_->second.value_or(0)](
                          const Vector<T>& error, Vector<T>& next) {
      Vector<T> v(system.velocities());
      Vector<T> r(system.pressures());
      system.split(error, v, r);
      schur_.solve_a(system.b(r), velocity_correction_);
      axpby<T>(-tau, velocity_correction_, 1 - tau, v);
      schur_.defect(v, r, Vector<T>(r.size()), defect_);
      schur_.precondition(defect_, correction_);
      axpy<T>(nu, correction_, r);
      schur_.remove_constant(r);
      system.join(v, r, next);
    };
    return std::make_unique<FunctionOperator<T>>(system.velocities() + system.pressures(), step);
  }

 private:
  using SchurSolver<T>::uses_velocity_recurrence_;
  using SchurSolver<T>::iterate_;
  using SchurSolver<T>::schur_;

  /// The constant tau and nu that make (12) the stationary Chebyshev iteration, whose convergence factor is
  /// q0. For D = 0, tau = 1 - q0^2.
  Step optimal_step(const Bounds& bounds) const {
    const double sum = std::sqrt(bounds.upper) + std::sqrt(bounds.lower);
    const double q0 = (std::sqrt(bounds.upper) - std::sqrt(bounds.lower)) / sum;
    const double tau_nu = 4 / (sum * sum);
    const double half = (1 - q0 * q0 + tau_nu * epsilon_) / 2;
    const double tau = half + std::sqrt(std::max(0.0, half * half - tau_nu * epsilon_));
    return {.tau = tau, .second = tau_nu / tau};
  }

  /// The nu that, with the given tau, damps the two ends of the spectrum equally.
  double best_nu(double tau, const Bounds& bounds) const {
    if (tau >= 2) throw Unsupported("no nu makes the scheme converge with tau = {}: it must be below 2", tau);
    return (2 - tau) / (tau * (bounds.lower + bounds.upper) / 2 + (1 - tau) * epsilon_);
  }

  void on_start() override {
    u_ = iterate_.velocity;
    relaxed_pressure_ = iterate_.pressure;
  }

  void on_restart() override { nu_ = 0; }

  Step advance(Monitor<T>& /*monitor*/) override {
    const Step step = constant_step_ ? *constant_step_ : this->strategy_->next(iterate_);
    const double kept = 1 - epsilon_ * nu_;
    if (step.second) {
      tau_ = step.tau;
      nu_ = *step.second;
    } else {  // (17)
      nu_ = (step.alpha == 1 ? 0 : (step.alpha - 1) * nu_ / kept) + step.alpha * step.tau;
      tau_ = step.alpha * step.tau / nu_;
    }

    // (10)
    axpby<T>(tau_, iterate_.velocity, 1 - tau_, u_);
    if (relaxes_pressure_) axpby<T>(tau_, iterate_.pressure, 1 - tau_, relaxed_pressure_);
    schur_.defect(u_, relaxes_pressure_ ? relaxed_pressure_ : iterate_.pressure, iterate_.g(), defect_);
    schur_.precondition(defect_, correction_);
    axpy<T>(nu_, correction_, iterate_.pressure);

    uses_velocity_recurrence_ = uses_velocity_recurrence_ && iterate_.has_z() && !step.second;
    if (uses_velocity_recurrence_) {
      axpby<T>(tau_, iterate_.z(), (1 - tau_) * kept, velocity_correction_);
      axpy<T>(-nu_, velocity_correction_, iterate_.velocity);
    } else {
      iterate_.solve_for_velocity();
    }
    return step;
  }

  void record(Monitor<T>& monitor) const override {
    monitor.record("tau", tau_, std::nullopt);
    monitor.record("nu", nu_, std::nullopt);
  }

  const Vector<T>& own_velocity() const override { return u_; }

  /// True if D is no multiple of C, and so is applied to the relaxed pressure.
  bool relaxes_pressure_ = !schur_.epsilon();
  double epsilon_ = schur_.epsilon().value_or(0);
  std::optional<Step> constant_step_;
  double tau_ = 1;
  double nu_ = 0;
  /// The scheme's own velocity.
  Vector<T> u_;
  Vector<T> relaxed_pressure_;
  /// A^-1 B times the correction, updated by a recurrence.
  Vector<T> velocity_correction_ = Vector<T>(iterate_.velocity.size());
  Vector<T> defect_ = Vector<T>(schur_.rows());
  Vector<T> correction_ = Vector<T>(schur_.rows());
};

}  // namespace splitlab
