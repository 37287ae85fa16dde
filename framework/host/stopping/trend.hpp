#pragma once

#include <cmath>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>

#include <splitlab/core/errors.hpp>

namespace splitlab {

/// How a run ended, and why.
struct Ending {
  Status status;
  std::string message;
  FailureReason reason = FailureReason::unspecified;
};

/// Detects divergence and stagnation from the successive values of a stopping measure that has not met its
/// tolerance. Each call of `add` returns the Ending of the run, or nothing if the run should go on.
class Trend {
 public:
  /// Whether an error of so many units of rounding in the iterate would show in its residual or its measure.
  using RoundingLevelTest = std::function<bool(double roundings)>;

  /// A measure that has grown enormously may stay so for `allowed_growth_steps` values before that counts as
  /// divergence.
  Trend(RoundingLevelTest is_at_rounding_level, std::int64_t allowed_growth_steps)
      : is_at_rounding_level_(std::move(is_at_rounding_level)), allowed_growth_steps_(allowed_growth_steps) {}

  /// Takes the next value. `ends_set` is true if the value closes a planned set of several steps.
  std::optional<Ending> add(double value, bool ends_set);
  /// Notes that the solver reported a figure far below the true `value`.
  std::optional<Ending> add_false_claim(double value);

  /// The first value of the measure, or 0 before there is one.
  double first() const { return first_; }

 private:
  /// Called when the value is no new minimum. From time to time it tests whether rounding errors are the
  /// cause.
  std::optional<Ending> judge_stall(bool ends_set);

  RoundingLevelTest is_at_rounding_level_;
  std::int64_t allowed_growth_steps_;
  std::int64_t steps_of_huge_growth_ = 0;
  std::int64_t count_ = 0;
  double first_ = 0;
  double previous_ = INFINITY;
  double least_ = INFINITY;
  std::int64_t least_at_ = 0;
  std::int64_t tested_at_ = 0;
  int growing_sets_ = 0;
  double least_value_at_false_claim_ = INFINITY;
  int false_claims_ = 0;
};

}  // namespace splitlab
