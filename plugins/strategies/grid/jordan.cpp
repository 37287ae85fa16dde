#include "step_set.hpp"

namespace splitlab::step_sets {
namespace {

/// The map (3.13) with t as the lecture notes print it, which is right only if the two directions have the
/// same bounds.
JordanMap as_printed(JordanMap map, const Bounds& a, const Bounds& b) {
  if (map.is_degenerate()) return map;
  if (a.lower <= 0 || b.lower <= 0) throw Unsupported("the printed t of (3.13) needs positive directions");
  map.t = std::sqrt((a.upper - a.lower) / (a.upper + a.lower) * ((b.upper - b.lower) / (b.upper + b.lower)));
  map.eta = (1 - map.t) / (1 + map.t);
  map.p = (map.kappa - map.t) / (map.kappa + map.t);
  map.r = ((1 + map.p) / b.upper - (1 - map.p) / a.upper) / 2;
  map.q = map.r + (1 - map.p) / a.upper;
  return map;
}

/// Jordan's optimal steps for ADI, from section 3.3 of "Methods for solving grid equations". The theory is
/// for two directions. With one or three, the same steps are spread over the range of the factorised scheme.
class Jordan final : public StepSet {
 public:
  static Description describe() {
    return {
        .summary = "Jordan's optimal steps for alternating directions (3.13)-(3.16)",
        .parameters = parameters(
            {param::choice("formula", "the elliptic function dn, or the series (3.15)", {"exact", "series"}),
             param::choice("map", "printed takes t as (3.13) has it, which is right on a square only",
                           {"corrected", "printed"})
                 .added_later()})};
  }

  Jordan(const SchemeTraits& traits, Context& context) : StepSet(traits, context) {
    const bool printed = context.text("map") == "printed" && directions().size() == 2;
    const JordanMap map = printed ? as_printed(fitted_map(), directions()[0], directions()[1]) : fitted_map();
    require_in_range(1 / map.eta);
    const bool exact = context.text("formula") == "exact";
    const std::int64_t n = count(enough_steps(map));
    std::vector<StepPair> pairs;
    double damping = 1;
    for (std::int64_t j = 1; j <= n; ++j) {
      const double s = static_cast<double>(2 * j - 1) / static_cast<double>(2 * n);
      const double omega = exact ? jordan_omega(map.eta, s) : jordan_omega_series(map.eta, s);
      StepPair pair = map.steps(omega);
      if (directions().size() != 2) pair.second = pair.first;
      pairs.push_back(pair);
      damping *= std::abs((1 - omega) / (1 + omega));
    }
    plan(pairs);
    context.report("eta", map.eta);
    context.report("p", map.p);
    // The optimal product (3.12) attains its maximum at the ends of the spectrum.
    if (exact && !printed && has_exact_bounds() && directions().size() < 3 && !map.is_degenerate()) {
      set_factor_ = std::pow(damping, directions().size());
    }
  }

  std::optional<double> predicted(std::int64_t steps) const override {
    if (!set_factor_ || steps % planned_steps() != 0) return std::nullopt;
    return std::pow(*set_factor_, steps / planned_steps());
  }

 private:
  /// The map (3.13) for this problem's directions.
  JordanMap fitted_map() const {
    if (directions().size() != 2) {
      const Bounds spectrum{2 / range().greatest, 2 / range().least};
      return {spectrum, spectrum};
    }
    const Bounds& first = directions()[0];
    const Bounds& second = directions()[1];
    if (first.lower + second.lower <= 0 || first.upper <= 0 || second.upper <= 0) {
      throw Unsupported(
          "Jordan's steps need a positive definite matrix and no negative definite direction, but the "
          "directions lie in [{:g}, {:g}] and [{:g}, {:g}]",
          first.lower, first.upper, second.lower, second.upper);
    }
    return {first, second};
  }

  std::int64_t enough_steps(const JordanMap& map) const {
    // A set reduces the error in one direction by only the square root of its factor in two.
    if (directions().size() == 1) return map.count(tolerance() * tolerance());
    if (directions().size() == 2) return map.count(tolerance());
    return logarithmic_count(range(), 3, tolerance());
  }

  /// The factor by which a whole set reduces the error, where theory gives it.
  std::optional<double> set_factor_;
};

SPLITLAB_REGISTER(Jordan, "jordan");

}  // namespace
}  // namespace splitlab::step_sets
