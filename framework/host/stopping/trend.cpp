#include "host/stopping/trend.hpp"

#include <algorithm>

namespace splitlab {
namespace {

constexpr double divergent_growth = 1e10;
constexpr double immediately_divergent_growth = 1e100;
constexpr int divergent_sets = 3;
constexpr int most_false_claims = 5;
/// A stall is put down to rounding if so many units of rounding in the iterate would show in the measure.
constexpr double roundings_after_short_stall = 8;
constexpr double roundings_after_long_stall = 1e4;

Ending stopped_by_rounding(double value) {
  return {Status::stagnated, fmt::format("rounding errors keep the measure at about {:.2g}", value),
          FailureReason::rounding_errors};
}

}  // namespace

std::optional<Ending> Trend::add(double value, bool ends_set) {
  if (!std::isfinite(value)) return Ending{Status::diverged, "the iterate overflowed"};
  if (count_++ == 0) first_ = value;
  // From a start that is nearly exact, a large factor is not yet a large value.
  const double growth = value / std::max(first_, 1.0);
  steps_of_huge_growth_ = growth > divergent_growth ? steps_of_huge_growth_ + 1 : 0;
  if (steps_of_huge_growth_ > allowed_growth_steps_ || growth > immediately_divergent_growth) {
    return Ending{Status::diverged, fmt::format("the measure grew from {:.2g} to {:.2g}", first_, value)};
  }
  growing_sets_ = ends_set && value > previous_ ? growing_sets_ + 1 : 0;
  previous_ = value;
  if (growing_sets_ >= divergent_sets && value > first_) {
    return Ending{Status::diverged,
                  fmt::format("the measure grew to {:.2g} over {} sets of steps", value, growing_sets_)};
  }
  if (value >= 0.999 * least_) return judge_stall(ends_set);
  least_ = value;
  least_at_ = count_;
  return std::nullopt;
}

std::optional<Ending> Trend::judge_stall(bool ends_set) {
  const std::int64_t stalled_for = count_ - least_at_;
  const std::int64_t patience = std::max<std::int64_t>(ends_set ? 2 : 10, count_ / 10);
  if (count_ - std::max(least_at_, tested_at_) < patience) return std::nullopt;
  tested_at_ = count_;
  const bool long_stall = stalled_for >= std::max<std::int64_t>(ends_set ? 4 : 200, count_ / 2);
  if (is_at_rounding_level_(long_stall ? roundings_after_long_stall : roundings_after_short_stall))
    return stopped_by_rounding(previous_);
  return std::nullopt;
}

std::optional<Ending> Trend::add_false_claim(double value) {
  // The least value so far may have been one of the solver's too small reports.
  least_ = std::max(least_, value);
  if (value < 0.9 * least_value_at_false_claim_) {
    least_value_at_false_claim_ = value;
    false_claims_ = 0;
  }
  if (++false_claims_ < most_false_claims) return std::nullopt;
  if (is_at_rounding_level_(roundings_after_long_stall)) return stopped_by_rounding(value);
  return Ending{Status::inaccurate,
                fmt::format("the solver reports convergence, but the measure is {:.3g}", value)};
}

}  // namespace splitlab
