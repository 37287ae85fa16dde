#pragma once

#include <ranges>

#include "schur_solver.hpp"

namespace splitlab {

/// The Arrow-Hurwicz scheme (10) with the parameters (22), which minimise the error of the velocity, in
/// cycles of k0 steps. The scheme's own pressure diverges. So the iterate holds its u together with a mean of
/// those pressures, relaxed by the same tau. That mean satisfies the first block row with u, and equals the
/// pressure of Uzawa's method.
template <class T>
class VelocityTarget final : public SchurSolver<T> {
 public:
  VelocityTarget(Setup<T>& setup, Context& context) : SchurSolver<T>(setup, context) {
    this->choose_strategy(setup);
    k0_ = context.has("steps") ? context.integer("steps") : steps_from_bounds(setup);
    context.use("steps", k0_);
    if (backward_) plan_backward(std::min(k0_, std::max<std::int64_t>(setup.stopping().max_iterations, 1)));
  }

 private:
  using SchurSolver<T>::iterate_;
  using SchurSolver<T>::schur_;
  using SchurSolver<T>::strategy_;

  /// The default length k0 of a cycle: as many steps as the strategy needs to reach the tolerance.
  std::int64_t steps_from_bounds(Setup<T>& setup) const {
    if (const auto* plan = capability<HasPlan>(*strategy_)) return plan->planned_steps();
    const double tolerance = setup.scheme_traits().tolerance;
    const std::int64_t most = std::min<std::int64_t>(setup.stopping().max_iterations, 1000000);
    std::int64_t steps = 1;
    while (steps < most && strategy_->predicted(steps).value_or(1) > tolerance) ++steps;
    return steps;
  }

  /// The strategy's next weight alpha. Throws Unsupported if it depends on the iterates.
  double next_known_weight() {
    Products none;
    try {
      return strategy_->next(none).alpha;
    } catch (const Unsupported&) {
      throw Unsupported("the {} recurrence needs parameters known in advance, such as semi-chebyshev's",
                        backward_ ? "backward" : "printed");
    }
  }

  /// Computes every tau of a cycle in advance, by (22) solved for tau_k, from tau_{k0+1} = 1 downwards.
  void plan_backward(std::int64_t steps) {
    require_room("the backward recurrence", 0, 8 * static_cast<double>(steps));
    for (std::int64_t k = 0; k < steps; ++k) planned_tau_.push_back(next_known_weight());
    double tau = 1;
    for (double& planned : std::views::reverse(planned_tau_)) {
      const double alpha = std::exchange(planned, tau);
      tau /= tau + alpha - 1;
    }
  }

  void on_start() override { first_pressure_.reset(); }
  void on_restart() override { k_ = 0; }

  /// True if the next tau would be infinite, or the next pressure would overflow, so that the cycle must end.
  bool is_degenerate() const { return !backward_ && (std::abs(1 - tau_) < 1e-8 || std::abs(tau_) < 1e-100); }

  Step advance(Monitor<T>& monitor) override {
    Step step = strategy_->next(iterate_);
    if (step.second) throw Unsupported("with target=velocity, (22) chooses nu; give it with target=pressure");
    if (k_ == k0_ || (k_ > 0 && is_degenerate())) {
      k_ = 0;
      if (step.alpha != 1) {
        strategy_->restart();
        step = strategy_->next(iterate_);
      }
    }
    if (k_ == 0 && !step.mid_set) monitor.begin_cycle();
    const bool starts_anew = k_ == 0 || step.alpha == 1;
    if (starts_anew) start_from_iterate();

    // The parameters (22), starting from the tau_2 of Lemma 6.
    if (backward_) {
      tau_ = planned_tau_.at(k_);
    } else {
      tau_ = starts_anew ? 1 / static_cast<double>(k0_) : (step.alpha - 1) * tau_ / (1 - tau_);
    }
    nu_ = step.alpha * step.tau / tau_;
    ++k_;
    if (skips_a_weight_ && k_ == 1 && !step.mid_set) next_known_weight();

    // The step (10), with the pressure updated first.
    axpy<T>(nu_, iterate_.v(), p_);
    axpy<T>(-nu_, iterate_.z(), s_);
    axpby<T>(tau_, s_, 1 - tau_, iterate_.velocity);
    axpby<T>(tau_, p_, 1 - tau_, iterate_.pressure);
    return step;
  }

  // Starts the scheme's own pressure and velocity from the iterate, as (19) prescribes.
  void start_from_iterate() {
    p_ = iterate_.pressure;
    s_ = iterate_.velocity;
    if (first_pressure_) return;
    first_pressure_ = p_;
    first_velocity_ = s_;
  }

  /// The distance, in the norm of the Schur complement, from the iterate's pressure to another pressure p.
  /// `velocity` must be A^-1 (f - B p).
  double distance(Vector<T> velocity, Vector<T> pressure) const {
    axpy<T>(-1, iterate_.velocity, velocity);
    axpy<T>(-1, iterate_.pressure, pressure);
    const SaddleSystem<T>& system = schur_.system();
    return std::sqrt(std::abs(dot(velocity, system.a(velocity)) + dot(pressure, system.d(pressure))));
  }

  void record(Monitor<T>& monitor) const override {
    monitor.record("tau", tau_, std::nullopt);
    monitor.record("nu", nu_, std::nullopt);
    const double travelled = first_pressure_ ? distance(first_velocity_, *first_pressure_) : 0;
    if (travelled > 0) monitor.record("pressure-drift", distance(s_, p_) / travelled, std::nullopt);
  }

  std::optional<double> predicted(std::int64_t steps) const override {
    return steps <= k0_ ? strategy_->predicted(steps) : std::nullopt;
  }

  bool backward_ = this->context_.text("recurrence") == "backward";
  /// True for recurrence=printed, which takes each weight of (5) one index too late.
  bool skips_a_weight_ = this->context_.text("recurrence") == "printed";
  std::int64_t k0_ = 1;
  std::vector<double> planned_tau_;
  /// The number of steps taken in this cycle.
  std::int64_t k_ = 0;
  double tau_ = 1;
  double nu_ = 0;
  /// The scheme's own pressure p, and the velocity s = A^-1 (f - B p).
  Vector<T> p_;
  Vector<T> s_;
  /// The first p and s of the solve, against which the drift of the pressure is measured.
  std::optional<Vector<T>> first_pressure_;
  Vector<T> first_velocity_;
};

}  // namespace splitlab
