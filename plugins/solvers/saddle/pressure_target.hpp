#pragma once

#include "schur_solver.hpp"

namespace splitlab {

/// The Arrow-Hurwicz scheme (10) with constant parameters or with (17). The pair holds its p and the velocity
/// that a last step with tau = 1 would give.
///
/// A block D = epsilon C enters the defect at the current pressure, and epsilon the parameters. Any other D
/// acts on a pressure relaxed like the velocity, which leaves the parameters as they are for D = 0.
template <class T>
class PressureTarget final : public SchurSolver<T> {
 public:
  PressureTarget(Setup<T>& setup, Context& context)
      : SchurSolver<T>(setup, context),
        lags_(!schur_.epsilon()),
        epsilon_(schur_.epsilon().value_or(0)),
        image_(pair_.velocity.size()),
        defect_(schur_.rows()),
        correction_(schur_.rows()) {
    this->choose_strategy(setup, [this](const Bounds& bounds) { return optimal_step(bounds); });
    constant_ = this->constant_step();
    if (constant_ && !constant_->second) {
      constant_->second = best_nu(constant_->tau, schur_.bounds());
      context.report("nu", *constant_->second);
    }
  }

  // (11)
  OwnedOperator<T> transition() override {
    if (!constant_ || lags_) return nullptr;
    const SaddleSystem<T>& system = schur_.system();
    const auto step = [this, &system, tau = constant_->tau, nu = constant_->second.value_or(0)](
                          const Vector<T>& error, Vector<T>& next) {
      Vector<T> v(system.velocities());
      Vector<T> r(system.pressures());
      system.split(error, v, r);
      schur_.solve_a(system.b(r), image_);
      axpby<T>(-tau, image_, 1 - tau, v);
      schur_.defect(v, r, Vector<T>(r.size()), defect_);
      schur_.precondition(defect_, correction_);
      axpy<T>(nu, correction_, r);
      schur_.remove_constant(r);
      system.join(v, r, next);
    };
    return std::make_unique<FunctionOperator<T>>(system.velocities() + system.pressures(), step);
  }

 private:
  using SchurSolver<T>::follows_;
  using SchurSolver<T>::pair_;
  using SchurSolver<T>::schur_;

  /// Makes (12) the stationary Chebyshev iteration, whose factor is q0. For D = 0, tau = 1 - q0^2.
  Step optimal_step(const Bounds& bounds) const {
    const double sum = std::sqrt(bounds.upper) + std::sqrt(bounds.lower);
    const double q0 = (std::sqrt(bounds.upper) - std::sqrt(bounds.lower)) / sum;
    const double tau_nu = 4 / (sum * sum);
    const double half = (1 - q0 * q0 + tau_nu * epsilon_) / 2;
    const double tau = half + std::sqrt(std::max(0.0, half * half - tau_nu * epsilon_));
    return {.tau = tau, .second = tau_nu / tau};
  }

  /// Damps the two ends of the spectrum alike.
  double best_nu(double tau, const Bounds& bounds) const {
    if (tau >= 2) throw Unsupported("no nu makes the scheme converge with tau = {}: it must be below 2", tau);
    return (2 - tau) / (tau * (bounds.lower + bounds.upper) / 2 + (1 - tau) * epsilon_);
  }

  void load() override {
    u_ = pair_.velocity;
    lagged_ = pair_.pressure;
  }

  void restart() override { nu_ = 0; }

  Step advance(Monitor<T>& /*monitor*/) override {
    const Step step = constant_ ? *constant_ : this->strategy_->next(pair_);
    const double kept = 1 - epsilon_ * nu_;
    if (step.second) {
      tau_ = step.tau;
      nu_ = *step.second;
    } else {  // (17)
      nu_ = (step.alpha == 1 ? 0 : (step.alpha - 1) * nu_ / kept) + step.alpha * step.tau;
      tau_ = step.alpha * step.tau / nu_;
    }

    // (10)
    axpby<T>(tau_, pair_.velocity, 1 - tau_, u_);
    if (lags_) axpby<T>(tau_, pair_.pressure, 1 - tau_, lagged_);
    schur_.defect(u_, lags_ ? lagged_ : pair_.pressure, pair_.g(), defect_);
    schur_.precondition(defect_, correction_);
    axpy<T>(nu_, correction_, pair_.pressure);

    follows_ = follows_ && pair_.has_z() && !step.second;
    if (follows_) {
      axpby<T>(tau_, pair_.z(), (1 - tau_) * kept, image_);
      axpy<T>(-nu_, image_, pair_.velocity);
    } else {
      pair_.balance();
    }
    return step;
  }

  void record(Monitor<T>& monitor) const override {
    monitor.record("tau", tau_, std::nullopt);
    monitor.record("nu", nu_, std::nullopt);
  }

  const Vector<T>& own_velocity() const override { return u_; }

  bool lags_;
  double epsilon_;
  std::optional<Step> constant_;
  double tau_ = 1;
  double nu_ = 0;
  Vector<T> u_;
  Vector<T> lagged_;
  /// A^-1 B times the correction, by a recurrence.
  Vector<T> image_;
  Vector<T> defect_;
  Vector<T> correction_;
};

}  // namespace splitlab
