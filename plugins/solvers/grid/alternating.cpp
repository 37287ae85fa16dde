// The alternating-direction solvers `adi` and `factorised`. Equation numbers are those of the lecture notes
// "Methods for solving grid equations", and E is the identity.

#include <splitlab/capabilities/parts.hpp>
#include <splitlab/capabilities/plan.hpp>
#include <splitlab/plugin.hpp>

#include "common/step_sets.hpp"

namespace splitlab {
namespace {

template <class T>
Bounds bounds_of_part(const Part<T>& part) {
  if (const auto known = part.bounds()) return *known;
  if (!part.is_hermitian())
    throw Unsupported(FailureReason::not_hermitian,
                      "the steps cannot be planned for parts that are not symmetric");
  return lanczos_bounds(part);
}

/// The least interval that holds the spectra of all the directions.
Bounds hull_of(const std::vector<Bounds>& directions) {
  return {.lower = std::ranges::min(directions, {}, &Bounds::lower).lower,
          .upper = std::ranges::max(directions, {}, &Bounds::upper).upper,
          .attained = std::ranges::all_of(directions, &Bounds::attained),
          .estimated = std::ranges::any_of(directions, &Bounds::estimated)};
}

/// The best constant steps tau_1 and tau_2 for the factors E + tau_a A_a. `range` is the hull of the
/// directions' bounds, unless the user has moved one of its ends; such an end then applies to every
/// direction.
StepPair best_constant_pair(std::vector<Bounds> directions, const Bounds& range) {
  if (directions.size() > 3) throw Unsupported("theory gives no best step for more than 3 parts; give tau");
  const Bounds hull = hull_of(directions);
  for (Bounds& bounds : directions) {
    if (range.lower != hull.lower) bounds.lower = range.lower;
    if (range.upper != hull.upper) bounds.upper = range.upper;
    if (bounds.lower > bounds.upper) bounds = range;
  }
  if (directions.size() == 2) {
    const JordanMap map(directions[0], directions[1]);
    return map.steps(1 / std::sqrt(map.eta));
  }
  const double tau = best_constant_step(directions) / 2;
  return {tau, tau};
}

/// The scheme (E + w tau_1 A_1) ... (E + w tau_p A_p)(y' - y) = w (tau_1 + tau_p)(f - A y), where all tau_a
/// are equal unless p = 2. ADI (3.7) has w = 1, and the factorised scheme has w = 1/2; the derived classes
/// only choose w. The splitting supplies the parts A_a, and the strategy the steps.
///
/// Each step solves for the correction y' - y. Solving for the half-step, as (3.7) does, lets rounding stall
/// the iteration on fine grids.
template <class T>
class AlternatingDirections : public Solver<T> {
 public:
  void solve(const Vector<T>& f, Vector<T>& y, Monitor<T>& monitor) override {
    strategy_.restart();
    monitor.predict("energy-error", [this](std::int64_t steps) { return strategy_.predicted(steps); });
    Products none;
    for (bool mid_set = false;;) {
      const Step step = strategy_.next(none);
      if (!monitor.proceed(y, {.residual = begin_step(step, f, y), .mid_set = mid_set})) return;
      end_step(step, y);
      mid_set = step.mid_set;
    }
  }

  /// A constant step has a transition operator. A set of steps has none, so the spectral radius of the whole
  /// set is reported instead.
  OwnedOperator<T> transition() override {
    if (capability<HasConstantStep>(strategy_) != nullptr) return resolving_operator(1);
    if (const auto* plan = capability<HasPlan>(strategy_))
      context_.report("cycle_radius", spectral_radius(*resolving_operator(plan->planned_steps())));
    return nullptr;
  }

 protected:
  AlternatingDirections(Setup<T>& setup, Context& context, double weight)
      : context_(context),
        a_(setup.matrix()),
        splitting_(require<HasParts<T>>(setup.splitting(),
                                        "the splitting must cut A into parts, as `directions` does")),
        weight_(weight),
        strategy_(setup.strategy(traits_of(setup))) {}

 private:
  /// What the strategy needs to plan the steps: the directions' bounds, and the best constant step.
  SchemeTraits traits_of(Setup<T>& setup) const {
    SchemeTraits traits = setup.scheme_traits();
    traits.direction_weight = weight_;
    traits.direction_bounds = [this] {
      std::vector<Bounds> directions;
      for (const auto& part : parts_) directions.push_back(bounds_of_part(*part));
      return directions;
    };
    traits.bounds = [directions = traits.direction_bounds] { return hull_of(directions()); };
    traits.optimal_step = [directions = traits.direction_bounds, weight = weight_](const Bounds& range) {
      const StepPair pair = best_constant_pair(directions(), range);
      Step step{.tau = pair.first / weight};
      if (pair.second != pair.first) step.second = pair.second / weight;
      return step;
    };
    return traits;
  }

  /// The operator T_n of (3.9), which maps the first error to the error after n steps.
  OwnedOperator<T> resolving_operator(std::int64_t n) {
    return std::make_unique<FunctionOperator<T>>(a_.rows(), [this, n](const Vector<T>& z, Vector<T>& next) {
      const Vector<T> zero(z.n_elem);
      Products none;
      next = z;
      strategy_.restart();
      for (std::int64_t k = 0; k < n; ++k) {
        const Step step = strategy_.next(none);
        begin_step(step, zero, next);
        end_step(step, next);
      }
    });
  }

  /// Computes the residual r, and solves with all the factors but the last, in place. Returns |f - A y|.
  double begin_step(const Step& step, const Vector<T>& f, const Vector<T>& y) {
    const double tau = weight_ * step.tau;
    if (const auto residual = swept_residual_ ? swept_residual_(tau, f, y, r_) : std::nullopt) {
      count_products();
      return *residual;
    }
    const double residual = a_.residual(f, y, r_);
    for (std::size_t a = 0; a + 1 < parts_.size(); ++a) parts_[a]->solve_shifted(tau, r_);
    return residual;
  }

  /// Solves with the last factor, and adds the correction to y.
  void end_step(const Step& step, Vector<T>& y) {
    const double first = weight_ * step.tau;
    const double last = weight_ * step.second.value_or(step.tau);
    if (last != first && parts_.size() != 2) {
      throw Unsupported("two different steps need two directions, not {}", parts_.size());
    }
    parts_.back()->add_solved(last, r_, first + last, y);
    count_solves();
  }

  Context& context_;
  const Operator<T>& a_;
  const HasParts<T>& splitting_;
  const Parts<T>& parts_ = splitting_.parts();
  SweptResidual<T> swept_residual_ = splitting_.swept_residual();
  double weight_;
  Strategy& strategy_;
  Vector<T> r_ = Vector<T>(a_.rows(), arma::fill::none);
};

template <class T>
class Adi final : public AlternatingDirections<T> {
 public:
  static Description describe() {
    return {.summary =
                "Alternating directions: prod (E + tau A_a)(y' - y) = 2 tau (f - A y); Peaceman and "
                "Rachford's scheme in 2D, Douglas's in 3D",
            .default_splitting = "directions",
            .default_strategy = "jordan"};
  }
  Adi(Setup<T>& setup, Context& context) : AlternatingDirections<T>(setup, context, 1) {}
};

template <class T>
class Factorised final : public AlternatingDirections<T> {
 public:
  static Description describe() {
    return {.summary = "The evolutionary factorised scheme: prod (E + tau A_a/2)(y' - y) = tau (f - A y)",
            .default_splitting = "directions",
            .default_strategy = "logarithmic"};
  }
  Factorised(Setup<T>& setup, Context& context) : AlternatingDirections<T>(setup, context, 0.5) {}
};

SPLITLAB_REGISTER(Adi, "adi");
SPLITLAB_REGISTER(Factorised, "factorised");

}  // namespace
}  // namespace splitlab
