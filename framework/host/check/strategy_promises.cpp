#include <splitlab/capabilities/plan.hpp>

#include "host/check/promises.hpp"

namespace splitlab::checks {
namespace {

enum class Scheme { two_level, three_level, alternating };

constexpr double model_tolerance = 1e-8;
constexpr std::size_t most_model_steps = 20000;
constexpr Bounds first_direction{1, 30, true}, second_direction{2, 50, true};

/// A model of a scheme on A = A_1 + A_2 with commuting parts and B = I. It follows the error in their common
/// eigenvectors, where a step multiplies each component by a number.
class ModelScheme final : public Products {
 public:
  explicit ModelScheme(Scheme scheme) : scheme_(scheme) {
    constexpr int count = 9;
    const auto eigenvalue = [](const Bounds& bounds, int k) {
      return bounds.lower * std::pow(bounds.upper / bounds.lower, k / (count - 1.0));
    };
    for (int k = 0; k < count * count; ++k) {
      modes_.push_back({eigenvalue(first_direction, k / count), eigenvalue(second_direction, k % count)});
    }
    first_energy_ = moment(1);
  }

  SchemeTraits scheme_traits() const {
    SchemeTraits result{
        .three_level = scheme_ == Scheme::three_level, .hermitian = true, .tolerance = model_tolerance};
    result.bounds = [] {
      return Bounds{first_direction.lower + second_direction.lower,
                    first_direction.upper + second_direction.upper, true};
    };
    if (scheme_ == Scheme::alternating) {
      result.direction_bounds = [] { return std::vector{first_direction, second_direction}; };
    }
    return result;
  }

  void take(const Step& step) {
    const double tau = step.tau, nu = step.second.value_or(tau);
    demand(std::isfinite(tau + nu + step.alpha), "a step is not finite: tau = {}, alpha = {}", tau,
           step.alpha);
    demand(step.alpha == 1 || scheme_ == Scheme::three_level,
           "it gives alpha = {:g} to a two-level scheme; throw Unsupported unless traits.three_level",
           step.alpha);
    if (step.second && scheme_ != Scheme::alternating) throw Unsupported("the scheme has no second step");
    for (auto& [first, second, error, before] : modes_) {
      const double factor = scheme_ == Scheme::alternating ? (1 - nu * first) * (1 - tau * second) /
                                                                 ((1 + tau * first) * (1 + nu * second))
                                                           : 1 - tau * (first + second);
      before = std::exchange(error, step.alpha * factor * error + (1 - step.alpha) * before);
    }
  }

  double energy_error() const { return std::sqrt(moment(1) / first_energy_); }
  double r_v() override { return moment(2); }
  double av_v() override { return moment(3); }
  double least_residual_tau() override { return moment(3) / moment(4); }

 private:
  struct Mode {
    double first;
    double second;
    double error = 1;
    double before = 1;
  };

  /// (A^power z, z) for the error z.
  double moment(int power) const {
    double sum = 0;
    for (const Mode& mode : modes_)
      sum += std::pow(mode.first + mode.second, power) * mode.error * mode.error;
    return sum;
  }

  Scheme scheme_;
  std::vector<Mode> modes_;
  double first_energy_;
};

struct StepSequence {
  std::vector<Step> steps;
  /// The relative energy error after each step.
  std::vector<double> errors;
};

StepSequence run_on_model(Strategy& strategy, Scheme scheme, std::size_t most_steps = most_model_steps) {
  ModelScheme model(scheme);
  StepSequence sequence;
  while (sequence.steps.size() < most_steps) {
    const Step& step = sequence.steps.emplace_back(strategy.next(model));
    model.take(step);
    const double error = sequence.errors.emplace_back(model.energy_error());
    if (!step.mid_set && (error <= model_tolerance || error > 1e30)) break;
  }
  return sequence;
}

void check_sequence(const Strategy& strategy, const StepSequence& sequence, Findings& findings) {
  const std::int64_t count = std::ssize(sequence.steps);
  if (strategy.predicted(count)) {
    findings.check("its prediction holds", [&] {
      for (std::int64_t n = 1; n <= count; ++n) {
        const double error = sequence.errors[n - 1], bound = strategy.predicted(n).value_or(INFINITY);
        demand(error <= bound * (1 + 1e-6) + 1e-12,
               "after step {} the energy error is {:.4g}, over the predicted {:.4g}", n, error, bound);
      }
    });
  }
  if (const auto* plan = dynamic_cast<const HasPlan*>(&strategy)) {
    findings.check("its sets end where it plans", [&] {
      const std::int64_t length = plan->planned_steps();
      demand(length > 0, "planned_steps() is {}", length);
      for (std::int64_t n = 1; n <= count; ++n) {
        demand(n % length != 0 || !sequence.steps[n - 1].mid_set, "step {} is mid_set, in sets of {}", n,
               length);
      }
    });
  }
  if (const auto* constant = dynamic_cast<const HasConstantStep*>(&strategy)) {
    findings.check("its step is constant, as it says", [&] {
      const double tau = constant->constant_step().tau;
      for (const Step& step : sequence.steps) demand(step.tau == tau, "tau is {}, not {}", step.tau, tau);
    });
  }
}

/// Runs the checks in one scheme. Returns false if the strategy does not serve that scheme.
bool check_in_scheme(Scheme scheme, const Request& request, Run& run, Findings& findings) {
  const Registry::Item& item = run.registry->find(Kind::strategy, request.strategy.name);
  const SchemeTraits traits = ModelScheme(scheme).scheme_traits();
  std::deque<Context> contexts;
  const auto build = [&] {
    return item.registration.strategy(traits,
                                      contexts.emplace_back(item.description, request.strategy.values, run));
  };
  std::unique_ptr<Strategy> strategy;
  if (!findings.check(builds, [&] { strategy = build(); })) return false;
  StepSequence sequence;
  if (!findings.check("its steps suit the scheme", [&] { sequence = run_on_model(*strategy, scheme); }))
    return false;
  findings.check("makes the scheme converge", [&] {
    if (sequence.errors.back() <= model_tolerance) return;
    throw Breakdown("the energy error is {:.2g} after {} steps", sequence.errors.back(),
                    sequence.steps.size());
  });
  check_sequence(*strategy, sequence, findings);
  findings.check("starts afresh after restart()", [&] {
    const auto restarted = build();
    run_on_model(*restarted, scheme, 3);
    restarted->restart();
    demand(run_on_model(*restarted, scheme).errors == sequence.errors,
           "its steps differ from a new strategy's");
  });
  findings.check(repeats, [&] {
    demand(run_on_model(*build(), scheme).errors == sequence.errors, "two builds take different steps");
  });
  return true;
}

}  // namespace

void check_strategy(const Request& request, Run& run, Findings& findings) {
  findings.set_sample("a two-level scheme");
  const bool two_level = check_in_scheme(Scheme::two_level, request, run, findings);
  findings.set_sample("a three-level scheme");
  if (check_in_scheme(Scheme::three_level, request, run, findings) || two_level) return;
  // A strategy for the schemes above makes no promise about this one, whose error obeys another law.
  findings.set_sample("alternating directions");
  check_in_scheme(Scheme::alternating, request, run, findings);
}

}  // namespace splitlab::checks
