#include "schur_solver.hpp"

namespace splitlab {
namespace {

template <class T>
class Uzawa final : public SchurSolver<T> {
 public:
  static Description describe() {
    return {.summary =
                "A three-level iteration on the Schur complement of a saddle-point system (Chizhonkov, (3))",
            .parameters = SchurSolver<T>::parameters(),
            .default_splitting = "",
            .default_strategy = "conjugate"};
  }

  Uzawa(Setup<T>& setup, Context& context)
      : SchurSolver<T>(setup, context),
        velocity_change_(pair_.velocity.size()),
        pressure_change_(pair_.pressure.size()) {
    this->choose_strategy(setup);
  }

  // E - tau C^-1 S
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
  using SchurSolver<T>::follows_;
  using SchurSolver<T>::pair_;
  using SchurSolver<T>::schur_;

  void restart() override {
    velocity_change_.zeros();
    pressure_change_.zeros();
  }

  // (3), or (7) where alpha = 1
  Step advance(Monitor<T>& /*monitor*/) override {
    const Step step = this->strategy_->next(pair_);
    if (step.second) throw Unsupported("uzawa has one step, tau; nu belongs to arrow-hurwicz");
    axpby<T>(step.alpha * step.tau, pair_.v(), step.alpha - 1, pressure_change_);
    axpy<T>(1, pressure_change_, pair_.pressure);
    follows_ = follows_ && pair_.has_z();
    if (follows_) {
      axpby<T>(-step.alpha * step.tau, pair_.z(), step.alpha - 1, velocity_change_);
      axpy<T>(1, velocity_change_, pair_.velocity);
    } else {
      pair_.balance();
    }
    return step;
  }

  Vector<T> velocity_change_;
  Vector<T> pressure_change_;
};

SPLITLAB_REGISTER(Uzawa, "uzawa");

}  // namespace
}  // namespace splitlab
