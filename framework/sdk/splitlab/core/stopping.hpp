#pragma once

#include <cstdint>
#include <string>

#include <splitlab/core/names.hpp>

namespace splitlab {

/// The stopping rule of a run.
struct Stopping {
  double tolerance = 1e-8;
  std::string measure = "residual";
  std::int64_t max_iterations = 100000;
  /// Some measures can be small at a wrong answer. With those, a run counts as converged only if its true
  /// residual is at most this many times the tolerance.
  double residual_factor = 100;
  /// The norm in which the measures `step`, `absolute-step` and `step-error-bound` are taken: `B` or `A`.
  std::string norm = "B";
};

/// The measures that every problem has.
inline Names standard_measures() {
  return {
      "residual", "absolute-residual", "preconditioned-residual", "normal-residual", "error", "energy-error",
      "step",     "absolute-step",     "step-error-bound",        "backward-error"};
}

}  // namespace splitlab
