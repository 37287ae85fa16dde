#pragma once

#include <splitlab/capabilities/plan.hpp>

#include "theory_record.hpp"

namespace splitlab {

/// The declarations of a solver's `own` parameters, followed by those that SchurComplement and SchurSolver
/// read.
inline std::vector<Parameter> schur_parameters(std::vector<Parameter> own = {}) {
  const std::vector<Parameter> shared = {
      param::file(
          "c",
          "C, which stands in for the Schur complement: identity, diagonal (that of B* diag(A)^-1 B + "
          "D), or a file with a matrix or a diagonal",
          {"identity", "diagonal"})
          .by_default(std::string("identity")),
      param::solver("inner", "a solver for the (1,1) block; by default it is factored once"),
      param::splitting("inner_splitting", "the inner solver's splitting"),
      param::strategy("inner_strategy", "the inner solver's strategy"),
      param::real("inner_tolerance", "the inner solver's relative residual").by_default(1e-10).above(0),
      param::choice("norm",
                    "in which conjugate and steepest-descent make the error least: `energy` is D_p = "
                    "S and D_u = A; `defect` is D_p = S C^-1 S and D_u = B C^-1 B*",
                    {"energy", "defect"})
          .added_later(),
      param::flag("theory", "on a small problem, also record what the paper's lemmas and estimates speak of")
          .added_later()};
  own.insert(own.end(), shared.begin(), shared.end());
  return own;
}

/// The base class of the methods in Chizhonkov, "On the Arrow-Hurwicz algorithm with variable iteration
/// parameters", whose equation numbers are used in this folder. Each method takes one solve with A in a step.
///
/// The constructor of a derived class calls choose_strategy(). solve() then calls on_start() once,
/// on_restart() before the first step and whenever the velocity has to be recomputed, and advance() in each
/// step. If a history is recorded, it calls record() after each step.
template <class T>
class SchurSolver : public Solver<T> {
 public:
  void solve(const Vector<T>& f, Vector<T>& y, Monitor<T>& monitor) final {
    const auto bound = [this](std::int64_t steps) {
      // The bound may need an estimate of the spectrum, which the method itself does not, so it is not timed.
      const Untimed estimation;
      return iterate_.minimises_defect() ? std::nullopt : predicted(steps);
    };
    monitor.predict("pressure-error", bound);  // (4)
    monitor.predict("velocity-error", bound);  // (9), (21)
    const std::int64_t solves_before = schur_.solves();
    iterate_.load(f, y);
    on_start();
    Progress progress{.residual = restart_iteration()};
    std::optional<TheoryRecord<T>> theory;
    if (const Untimed recording; context_.flag("theory")) theory.emplace(schur_, f, y, context_);
    Step step;
    while (true) {
      schur_.system().join(iterate_.velocity, iterate_.pressure, y);
      const bool more = monitor.proceed(y, progress);
      if (monitor.steps() > 0 && (theory || monitor.is_recording())) {
        const Untimed recording;
        record(monitor);
        if (theory) theory->add(step, iterate_, own_velocity(), monitor);
      }
      if (!more) break;
      if (uses_velocity_recurrence_ && iterate_.has_drifted()) restart_iteration();
      step = advance(monitor);
      progress = {.residual = iterate_.update_residuals(), .tau = step.tau, .mid_set = step.mid_set};
    }
    context_.report("first_block_solves", static_cast<double>(schur_.solves() - solves_before));
  }

 protected:
  SchurSolver(Setup<T>& setup, Context& context)
      : context_(context),
        schur_(setup.problem(), context),
        iterate_(schur_, context.text("norm") == "defect") {}

  /// Builds the strategy for the iteration on C^-1 S.
  void choose_strategy(Setup<T>& setup, const std::function<Step(const Bounds&)>& optimal_step = {}) {
    strategy_ = &setup.strategy({.three_level = true,
                                 .hermitian = true,
                                 .tolerance = setup.scheme_traits().tolerance,
                                 .bounds = [this] { return schur_.bounds(); },
                                 .optimal_step = optimal_step});
  }

  /// The strategy's step if it is constant, and otherwise nothing.
  std::optional<Step> constant_step() const {
    const auto* constant = capability<HasConstantStep>(*strategy_);
    return constant != nullptr ? std::optional(constant->constant_step()) : std::nullopt;
  }

  /// solve() calls this when the iterate holds the initial guess, before its velocity is recomputed.
  virtual void on_start() {}
  /// Discards what the recurrences remember of earlier steps.
  virtual void on_restart() {}
  /// Advances the iterate by one step, and returns the strategy's parameters for that step.
  virtual Step advance(Monitor<T>& monitor) = 0;
  /// Records the method's own parameters of the last step.
  virtual void record(Monitor<T>& /*monitor*/) const {}
  /// The velocity u of the scheme (10), which may differ from that of the iterate.
  virtual const Vector<T>& own_velocity() const { return iterate_.velocity; }
  /// The bound that theory gives on the relative error after so many steps.
  virtual std::optional<double> predicted(std::int64_t steps) const { return strategy_->predicted(steps); }

  Context& context_;
  SchurComplement<T> schur_;
  SchurIterate<T> iterate_;
  Strategy* strategy_ = nullptr;
  /// True while the velocity is updated by a recurrence in z = A^-1 B v, which needs no further solve if the
  /// strategy has asked for z anyway.
  bool uses_velocity_recurrence_ = true;

 private:
  /// Starts the iteration afresh from the current pressure. Returns the norm of the whole system's residual.
  double restart_iteration() {
    iterate_.solve_for_velocity();
    strategy_->restart();
    uses_velocity_recurrence_ = true;
    on_restart();
    return iterate_.update_residuals();
  }
};

}  // namespace splitlab
