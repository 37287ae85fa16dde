#pragma once

#include <cstdint>
#include <string>

#include <splitlab/core/names.hpp>

namespace splitlab {

/// When a run is over.
struct Stopping {
  double tolerance = 1e-8;
  std::string measure = "residual";
  std::int64_t max_iterations = 100000;
  /// With a measure that can be small at a wrong answer, the true residual may be this many times the
  /// tolerance.
  double residual_factor = 100;
  /// The norm of the step measures: `B` or `A`.
  std::string norm = "B";
};

/// The measures that every problem has.
inline Names standard_measures() {
  return {
      "residual", "absolute-residual", "preconditioned-residual", "normal-residual", "error", "energy-error",
      "step",     "absolute-step",     "step-error-bound",        "backward-error"};
}

}  // namespace splitlab
