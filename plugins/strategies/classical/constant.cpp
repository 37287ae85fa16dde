// Simple iteration: (14) of Samarskii, "Two-level iterative schemes", with any step or with the best one.
#include <splitlab/capabilities/plan.hpp>

#include "common/chebyshev.hpp"
#include "lazy_bounds.hpp"

namespace splitlab {
namespace {

/// True if the error is multiplied by E - tau B^-1 A, so that Theorem 1 applies.
bool obeys_theorem_1(const SchemeTraits& traits) { return !traits.optimal_step && !traits.direction_bounds; }

/// The best constant step: the solver's own if it has a formula, and otherwise 2/(g1 + g2).
Step best_step(const SchemeTraits& traits, Context& context) {
  const Bounds g = bounds_for(traits, context);
  if (traits.optimal_step) return traits.optimal_step(g);
  if (obeys_theorem_1(traits)) {
    // The predicted count is n0 + 1, as in the remark after Theorem 2.
    const double n0 = std::floor(std::log(traits.tolerance) / std::log(optimal_factor(g)));
    context.report("predicted_iterations", std::max(n0, 0.0) + 1);
  }
  return {.tau = optimal_tau(g)};
}

/// The base of the two strategies below. Each works out one step in its constructor, which next() then
/// returns for every iteration.
class Stationary : public Strategy, public HasConstantStep {
 public:
  Stationary(const Step& step, const SchemeTraits& traits, Context& context)
      : step_(step), predictable_(obeys_theorem_1(traits) && !step.second), bounds_(traits, context) {
    context.report("tau", step.tau);
    if (step.second) context.report("nu", *step.second);
  }

  Step next(Products& /*products*/) override { return step_; }
  Step constant_step() const override { return step_; }

  // The bound of Theorem 1 and (15).
  std::optional<double> predicted(std::int64_t steps) const override {
    if (!predictable_ || !bounds_.get()) return std::nullopt;
    const Bounds& g = *bounds_.get();
    const double rho = std::max(std::abs(1 - step_.tau * g.lower), std::abs(1 - step_.tau * g.upper));
    const double factor = std::pow(rho, static_cast<double>(steps));
    return std::isfinite(factor) ? std::optional(factor) : std::nullopt;
  }

 private:
  Step step_;
  bool predictable_;
  LazyBounds bounds_;
};

class Optimal final : public Stationary {
 public:
  static Description describe() {
    return {.summary = "The best constant step, tau = 2/(g1 + g2) (Samarskii, Theorem 1)",
            .parameters = bounds_parameters()};
  }

  Optimal(const SchemeTraits& traits, Context& context)
      : Stationary(best_step(traits, context), traits, context) {}
};

class Constant final : public Stationary {
 public:
  static Description describe() {
    return {.summary = "One step, given or tuned, for every iteration",
            .parameters = bounds_parameters(
                {param::real("tau", "the step; by default the solver's own, or the optimal one").above(0),
                 param::real("nu", "the second step of a scheme that has two").above(0)})};
  }

  Constant(const SchemeTraits& traits, Context& context)
      : Stationary(chosen_step(traits, context), traits, context) {}

 private:
  static Step chosen_step(const SchemeTraits& traits, Context& context) {
    Step step;
    if (!context.has("tau")) step = traits.default_step ? traits.default_step() : best_step(traits, context);
    step.tau = context.real_or("tau", step.tau);
    if (step.second || context.has("nu")) step.second = context.real_or("nu", step.second.value_or(0));
    return step;
  }
};

}  // namespace

SPLITLAB_REGISTER(Constant, "constant");
SPLITLAB_REGISTER(Optimal, "optimal");

}  // namespace splitlab
