#pragma once

#include <cmath>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>

#include <splitlab/core/errors.hpp>

namespace splitlab {

struct Ending {
  Status status;
  std::string message;
  FailureReason reason = FailureReason::unspecified;
};

/// Reads divergence and stagnation off the values of a measure that has not met its tolerance.
class Trend {
 public:
  /// Whether an error of so many units of rounding in the iterate would show in its residual or its measure.
  using FloorTest = std::function<bool(double roundings)>;

  /// A measure that has grown enormously may stay so for `excursion` values before that is divergence.
  Trend(FloorTest is_at_floor, std::int64_t excursion)
      : is_at_floor_(std::move(is_at_floor)), excursion_(excursion) {}

  /// `ends_set`: the value closes a planned set of several steps.
  std::optional<Ending> add(double value, bool ends_set);
  /// The solver's own figure was far below the true `value`.
  std::optional<Ending> add_false_claim(double value);

  /// The first value, or 0.
  double first() const { return first_; }

 private:
  std::optional<Ending> judge_stall(bool ends_set);

  FloorTest is_at_floor_;
  std::int64_t excursion_;
  std::int64_t enormous_for_ = 0;
  std::int64_t count_ = 0;
  double first_ = 0;
  double previous_ = INFINITY;
  double least_ = INFINITY;
  std::int64_t least_at_ = 0;
  std::int64_t tested_at_ = 0;
  int growing_sets_ = 0;
  double least_disproof_ = INFINITY;
  int false_claims_ = 0;
};

}  // namespace splitlab
