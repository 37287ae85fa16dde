#pragma once

#include <cmath>
#include <functional>
#include <limits>
#include <string>
#include <vector>

#include "protocol/outcome.hpp"

namespace splitlab {

/// The limits at which a tuning trial is cut short, because it can no longer beat the best one so far.
struct Budget {
  std::int64_t steps = std::numeric_limits<std::int64_t>::max();
  double seconds = INFINITY;
};

struct TunedParameter {
  std::string name;
  double lowest = 0;
  double highest = 1;
  bool is_integer = false;
};

struct Tuning {
  /// The values of the best trial. If no trial converged, they are those of the one with the least residual.
  Numbers best;
  std::vector<Trial> trials;
  Names warnings;
};

/// Runs the method with these values. A trial counts only if it comes back `converged`.
using TrialRunner = std::function<Trial(const Numbers& values, const Budget& budget)>;

/// Searches the parameters' ranges for the fewest steps, or the least time: first on a coarse lattice, then
/// on finer ones round the best point. The cost is a jagged function with sudden jumps, so no model is fitted
/// to it.
Tuning tune(const std::vector<TunedParameter>& parameters, bool minimise_seconds,
            const TrialRunner& run_trial);

}  // namespace splitlab
