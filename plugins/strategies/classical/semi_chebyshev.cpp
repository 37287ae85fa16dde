// The Chebyshev semi-iterative method: (5) of Chizhonkov's paper on the Arrow-Hurwicz algorithm.
#include <splitlab/capabilities/plan.hpp>
#include <splitlab/plugin.hpp>

#include "common/chebyshev.hpp"

namespace splitlab {
namespace {

class SemiChebyshev final : public Strategy, public HasPlan {
 public:
  static Description describe() {
    return {.summary = "Three-level Chebyshev parameters, which meet the Chebyshev bound at every step",
            .parameters = bounds_parameters(
                {param::integer("steps", "start the recurrence again after this many steps; by default never")
                     .at_least(1)})};
  }

  SemiChebyshev(const SchemeTraits& traits, Context& context) {
    if (!traits.three_level) {
      throw Unsupported(
          "semi-chebyshev needs a three-level scheme; for two levels use the strategy chebyshev");
    }
    g_ = bounds_for(traits, context);
    planned_ = traits.steps.value_or(chebyshev_steps(g_, traits.tolerance));
    if (context.has("steps")) period_ = context.integer("steps");
    if (planned_ <= period_) context.report("predicted_iterations", static_cast<double>(planned_));
    if (context.has("steps")) planned_ = period_;
  }

  Step next(Products& /*products*/) override {
    const bool first = k_++ % period_ == 0;
    const double rho = optimal_factor(g_);
    // The first step has no earlier iterate to use, so its weight is 1. The value 2 only starts the
    // recurrence.
    alpha_ = first ? 2 : 4 / (4 - rho * rho * alpha_);
    return {.tau = optimal_tau(g_), .alpha = first ? 1 : alpha_};
  }

  void restart() override { k_ = 0; }
  std::int64_t planned_steps() const override { return planned_; }

  std::optional<double> predicted(std::int64_t steps) const override {
    const std::int64_t cycles = steps / period_;
    return std::pow(chebyshev_factor(g_, period_), static_cast<double>(cycles)) *
           chebyshev_factor(g_, steps % period_);
  }

 private:
  Bounds g_;
  std::int64_t planned_ = 1;
  /// The number of steps after which the recurrence starts again.
  std::int64_t period_ = std::numeric_limits<std::int64_t>::max();
  std::int64_t k_ = 0;
  double alpha_ = 2;
};

}  // namespace

SPLITLAB_REGISTER(SemiChebyshev, "semi-chebyshev");

}  // namespace splitlab
