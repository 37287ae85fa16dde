#pragma once

#include <splitlab/capabilities/plan.hpp>
#include <splitlab/plugin.hpp>

#include "common/step_sets.hpp"

namespace splitlab::step_sets {

/// The base of the strategies that plan a set of steps for an alternating-direction scheme, and repeat it.
///
/// This constructor finds the bounds of each direction, with the user's changes. The derived constructor then
/// computes its steps from them, and passes those to plan(). The solver calls next() for each step in turn.
class StepSet : public Strategy, public HasPlan {
 public:
  Step next(Products& /*products*/) override {
    Step step = steps_[next_];
    next_ = (next_ + 1) % steps_.size();
    step.mid_set = next_ != 0;
    return step;
  }
  void restart() override { next_ = 0; }
  std::int64_t planned_steps() const override { return std::ssize(steps_); }

 protected:
  /// The declarations of the parameters that all sets share, together with the strategy's `own`.
  static std::vector<Parameter> parameters(const std::vector<Parameter>& own) {
    std::vector<Parameter> all = {
        param::integer("steps", "how many in a set; by default enough for the tolerance")
            .at_least(1)
            .at_most(1e6),
        param::choice("order", "of the steps by size; rounding favours the largest first",
                      {"descending", "ascending"}),
        param::real("lower", "lower bound of every direction's spectrum; by default each one's own").above(0),
        param::real("upper", "upper bound of every direction's spectrum; by default each one's own").above(0),
        param::real("widen",
                    "moves both bounds outward by this factor; by default 1 if exact or given, else 3")
            .at_least(1)
            .at_most(1e30)};
    all.insert(all.begin() + 2, own.begin(), own.end());
    for (std::size_t a = 1; a <= most_directions; ++a) {
      all.push_back(param::real(fmt::format("lower{}", a), fmt::format("`lower` for direction {} alone", a)));
      all.push_back(
          param::real(fmt::format("upper{}", a), fmt::format("`upper` for direction {} alone", a)).above(0));
    }
    return all;
  }

  StepSet(const SchemeTraits& traits, Context& context) : context_(context), traits_(traits) {
    if (!traits.direction_bounds) {
      throw Unsupported("this set of steps is for a solver that alternates directions, such as adi");
    }
    directions_ = traits.direction_bounds();
    if (directions_.size() > most_directions) {
      throw Unsupported("this set of steps is for at most 3 directions, not {}", directions_.size());
    }
    const bool attained = std::ranges::all_of(directions_, &Bounds::attained);
    const std::size_t given =
        override_bounds("lower", &Bounds::lower) + override_bounds("upper", &Bounds::upper);
    const double widen = context.real_or("widen", attained || given == 2 * directions_.size() ? 1 : 3);
    exact_ = attained && given == 0;
    for (Bounds& bounds : directions_) {
      if (bounds.lower > bounds.upper) {
        throw InputError("lower = {} is above upper = {}", bounds.lower, bounds.upper);
      }
      bounds.lower = std::min(bounds.lower / widen, bounds.lower * widen);
      bounds.upper *= widen;
    }
  }

  const std::vector<Bounds>& directions() const { return directions_; }
  double tolerance() const { return traits_.tolerance; }
  /// True if the bounds are the problem's own and are attained, as they are where the directions commute.
  bool has_exact_bounds() const { return exact_; }

  /// The least and the greatest step, tau_min and tau_max, of the factorised scheme.
  StepRange range() const {
    for (const Bounds& bounds : directions_) {
      if (bounds.lower > 0) continue;
      throw Unsupported("this set of steps needs positive directions, but one has the lower bound {:g}",
                        bounds.lower);
    }
    const StepRange found = step_range(directions_);
    require_in_range(found.greatest / found.least);
    return found;
  }

  static void require_in_range(double spread) {
    if (!(spread < 1e100)) throw Unsupported("the directions' bounds lie too far apart for a set of steps");
  }

  /// The number of steps in a set: the user's `steps`, or else as many as a nested solve is to take, or else
  /// `enough`.
  std::int64_t count(std::int64_t enough) {
    if (!context_.has("steps")) context_.use("steps", traits_.steps.value_or(enough));
    return context_.integer("steps");
  }

  /// Stores the set. The steps come in ascending order, scaled as in ADI, whose factors are E + tau A_a.
  void plan(const std::vector<StepPair>& pairs) {
    for (const auto& [first, second] : pairs)
      steps_.push_back(
          {.tau = first / traits_.direction_weight, .second = second / traits_.direction_weight});
    context_.report("tau_min", steps_.front().tau);
    context_.report("tau_max", steps_.back().tau);
    if (context_.text("order") == "descending") std::ranges::reverse(steps_);
  }

 private:
  static constexpr std::size_t most_directions = 3;

  /// Replaces one end of each direction's bounds by that direction's parameter, such as `lower2`, or else by
  /// the common one, `lower`. Returns the number of directions that it changed.
  std::size_t override_bounds(const std::string& name, double Bounds::* end) {
    std::size_t given = 0;
    for (std::size_t a = 0; a < most_directions; ++a) {
      const std::string own = name + std::to_string(a + 1);
      if (a >= directions_.size()) {
        if (context_.has(own)) throw Unsupported("{} is given, but there is no direction {}", own, a + 1);
      } else if (context_.has(own) || context_.has(name)) {
        directions_[a].*end = context_.real(context_.has(own) ? own : name);
        ++given;
      }
    }
    return given;
  }

  Context& context_;
  SchemeTraits traits_;
  std::vector<Bounds> directions_;
  bool exact_ = false;
  std::vector<Step> steps_;
  std::size_t next_ = 0;
};

}  // namespace splitlab::step_sets
