#pragma once

#include <splitlab/capabilities/plan.hpp>
#include <splitlab/core/stopwatch.hpp>

#include "balanced_pair.hpp"
#include "theory_record.hpp"

namespace splitlab {

/// The loop of the methods in Chizhonkov, "On the Arrow-Hurwicz algorithm with variable iteration
/// parameters", whose equation numbers are used in this folder. Each takes one solve with A a step.
template <class T>
class SchurSolver : public Solver<T> {
 public:
  static std::vector<Parameter> parameters() {
    std::vector<Parameter> list = SchurComplement<T>::parameters();
    list.push_back(
        param::choice("norm",
                      "in which conjugate and steepest-descent make the error least: `energy` is D_p = "
                      "S and D_u = A; `defect` is D_p = S C^-1 S and D_u = B C^-1 B*",
                      {"energy", "defect"})
            .added_later());
    list.push_back(
        param::flag("theory",
                    "on a small problem, also record what the paper's lemmas and estimates speak of")
            .added_later());
    return list;
  }

  void solve(const Vector<T>& f, Vector<T>& y, Monitor<T>& monitor) final {
    const auto bound = [this](std::int64_t steps) {
      // It may estimate the spectrum, which the method itself need not know.
      const Untimed estimation;
      return pair_.minimises_defect() ? std::nullopt : predicted(steps);
    };
    monitor.predict("pressure-error", bound);  // (4)
    monitor.predict("velocity-error", bound);  // (9), (21)
    const std::int64_t solves_before = schur_.solves();
    pair_.load(f, y);
    load();
    Progress progress{.residual = begin()};
    std::optional<TheoryRecord<T>> theory;
    if (const Untimed recording; context_.flag("theory")) theory.emplace(schur_, f, y, context_);
    Step step;
    while (true) {
      schur_.system().join(pair_.velocity, pair_.pressure, y);
      const bool more = monitor.proceed(y, progress);
      if (monitor.steps() > 0 && (theory || monitor.is_recording())) {
        const Untimed recording;
        record(monitor);
        if (theory) theory->add(step, pair_, own_velocity(), monitor);
      }
      if (!more) break;
      if (follows_ && pair_.has_drifted()) begin();
      step = advance(monitor);
      progress = {.residual = pair_.measure(), .tau = step.tau, .mid_set = step.mid_set};
    }
    context_.report("first_block_solves", static_cast<double>(schur_.solves() - solves_before));
  }

 protected:
  SchurSolver(Setup<T>& setup, Context& context)
      : context_(context),
        schur_(setup.problem(), context),
        pair_(schur_, context.text("norm") == "defect") {}

  /// Builds the strategy for the iteration on C^-1 S. Every constructor calls it.
  void choose_strategy(Setup<T>& setup, const std::function<Step(const Bounds&)>& optimal_step = {}) {
    strategy_ = &setup.strategy({.three_level = true,
                                 .hermitian = true,
                                 .tolerance = setup.scheme_traits().tolerance,
                                 .bounds = [this] { return schur_.bounds(); },
                                 .optimal_step = optimal_step});
  }

  /// The strategy's step, if it is always the same.
  std::optional<Step> constant_step() const {
    const auto* constant = capability<HasConstantStep>(*strategy_);
    return constant != nullptr ? std::optional(constant->constant_step()) : std::nullopt;
  }

  /// Sees the start, before its velocity is balanced.
  virtual void load() {}
  /// Forgets the steps taken.
  virtual void restart() {}
  /// Moves the pair by one step, and returns the strategy's parameters for it.
  virtual Step advance(Monitor<T>& monitor) = 0;
  virtual void record(Monitor<T>& /*monitor*/) const {}
  /// The u of (10), where it is not the pair's.
  virtual const Vector<T>& own_velocity() const { return pair_.velocity; }
  virtual std::optional<double> predicted(std::int64_t steps) const { return strategy_->predicted(steps); }

  Context& context_;
  SchurComplement<T> schur_;
  BalancedPair<T> pair_;
  Strategy* strategy_ = nullptr;
  /// The velocity follows the pressure by a recurrence in z, which the strategy has had computed anyway.
  bool follows_ = true;

 private:
  double begin() {
    pair_.balance();
    strategy_->restart();
    follows_ = true;
    restart();
    return pair_.measure();
  }
};

}  // namespace splitlab
