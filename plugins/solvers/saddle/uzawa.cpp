#include "schur_solver.hpp"

namespace splitlab {
namespace {

/// Uzawa's method: a two- or three-level iteration for the pressure, on the Schur complement. Equation
/// numbers are those of Chizhonkov; see schur_solver.hpp.
template <class T>
class Uzawa final : public SchurSolver<T> {
 public:
  static Description describe() {
    return {.summary =
                "A three-level iteration on the Schur complement of a saddle-point system (Chizhonkov, (3))",
            .parameters = schur_parameters(),
            .default_splitting = "",
            .default_strategy = "conjugate"};
  }

  Uzawa(Setup<T>& setup, Context& context) : SchurSolver<T>(setup, context) { this->choose_strategy(setup); }

  // The operator I - tau C^-1 S that maps one pressure error to the next, if tau is constant.
  OwnedOperator<T> transition() override {
    const std::optional<Step> step = this->constant_step();
    if (!step) return nullptr;
    return std::make_unique<FunctionOperator<T>>(schur_.rows(),
                                                 [this, tau = step->tau](const auto& r, auto& next) {
                                                   schur_.precondition(schur_(r), next);
                                                   axpby<T>(1, r, -tau, next);
                                                   schur_.remove_constant(next);
                                                 });
  }

 private:
  using SchurSolver<T>::uses_velocity_recurrence_;
  using SchurSolver<T>::iterate_;
  using SchurSolver<T>::schur_;

  void on_restart() override {
    velocity_change_.zeros();
    pressure_change_.zeros();
  }

  // One step of the three-level scheme (3), which is the two-level scheme (7) if alpha = 1.
  Step advance(Monitor<T>& /*monitor*/) override {
    const Step step = this->strategy_->next(iterate_);
    if (step.second) throw Unsupported("uzawa has one step, tau; nu belongs to arrow-hurwicz");
    axpby<T>(step.alpha * step.tau, iterate_.v(), step.alpha - 1, pressure_change_);
    axpy<T>(1, pressure_change_, iterate_.pressure);
    uses_velocity_recurrence_ = uses_velocity_recurrence_ && iterate_.has_z();
    if (uses_velocity_recurrence_) {
      axpby<T>(-step.alpha * step.tau, iterate_.z(), step.alpha - 1, velocity_change_);
      axpy<T>(1, velocity_change_, iterate_.velocity);
    } else {
      iterate_.solve_for_velocity();
    }
    return step;
  }

  Vector<T> velocity_change_ = Vector<T>(iterate_.velocity.size());
  Vector<T> pressure_change_ = Vector<T>(iterate_.pressure.size());
};

SPLITLAB_REGISTER(Uzawa, "uzawa");

}  // namespace
}  // namespace splitlab
