#include <numbers>

#include "step_set.hpp"

namespace splitlab::step_sets {
namespace {

/// The logarithmic sets of steps for the factorised scheme, from section 3.4 of "Methods for solving grid
/// equations".
class Logarithmic final : public StepSet {
 public:
  static Description describe() {
    return {.summary = "Steps spread over a logarithmic scale, each damping its own band of harmonics (3.19)",
            .parameters = parameters(
                {param::choice("set", "how the steps are spread; blend mixes the other two",
                               {"blend", "uniform", "chebyshev"}),
                 param::real("c", "C of (3.19), the blend's share of the uniform set; by default pi/(pi + 2)")
                     .at_least(0)
                     .at_most(1)})};
  }

  Logarithmic(const SchemeTraits& traits, Context& context) : StepSet(traits, context) {
    const std::string set = context.text("set");
    if (context.has("c") && set != "blend") throw InputError("c is for set=blend, not {}", set);
    const double blend = context.has("c") ? context.real("c") : std::numbers::pi / (std::numbers::pi + 2);
    const double uniform_share = set == "blend" ? blend : set == "uniform" ? 1 : 0;
    const std::int64_t steps = count(logarithmic_count(range(), directions().size(), tolerance()));
    std::vector<StepPair> pairs;
    for (const double tau : logarithmic_steps(range(), steps, uniform_share))
      pairs.push_back({tau / 2, tau / 2});
    plan(pairs);
  }
};

SPLITLAB_REGISTER(Logarithmic, "logarithmic");

}  // namespace
}  // namespace splitlab::step_sets
