#pragma once

#include <atomic>
#include <cmath>
#include <cstdint>

namespace splitlab {

/// The descriptor at which a worker finds the memory that holds its LiveState.
inline constexpr int live_state_descriptor = 4;

/// How far the current run has come. A worker and its parent share this memory, so the parent can follow the
/// run at no cost to it, and still has the figures after it has killed the worker.
struct LiveState {
  /// The number of systems if the case is a series, and otherwise 0.
  std::atomic<std::int64_t> system_count = 0;
  /// The steps taken on the current system, or -1 until the solver's loop has begun.
  std::atomic<std::int64_t> steps = -1;
  /// The last relative residual that was known in the loop, perhaps only from the solver's word; or NaN.
  std::atomic<double> residual = NAN;
  /// The method's clock runs while the first is true and the second is false. The second is set by Untimed.
  std::atomic<bool> is_method_running = false;
  std::atomic<bool> is_clock_paused = false;
  /// The parent sets this to its time limit when that has passed. The run then ends at its next step.
  std::atomic<double> expired_limit = 0;

  void forget_steps() {
    steps = -1;
    residual = NAN;
  }

  /// Between two systems of a series the run counts as being in its loop, since it can still be asked to
  /// stop.
  void begin_next_system() {
    steps = 0;
    residual = NAN;
  }
};

}  // namespace splitlab
