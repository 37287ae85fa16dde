#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>

#include <splitlab/core/stopping.hpp>
#include <splitlab/linalg/vector.hpp>

namespace splitlab {

/// What a solver happens to know of its iterate. It spares the monitor work, and is checked before it ends a
/// run.
struct Progress {
  /// |f - A y|
  std::optional<double> residual;
  /// |B^-1 (f - A y)|
  std::optional<double> preconditioned_residual;
  /// |A* (f - A y)|
  std::optional<double> normal_residual;
  /// Of the step just taken, for the measure `step-error-bound`.
  std::optional<double> tau;
  /// Inside a planned set of steps: count this iterate but do not judge it.
  bool mid_set = false;
};

/// Decides when a loop ends, and keeps its history. A loop reads `while (monitor.proceed(y, ...)) { step }`.
template <class T>
class Monitor {
 public:
  using Iterate = std::function<const Vector<T>&()>;
  using Prediction = std::function<std::optional<double>(std::int64_t steps)>;

  virtual ~Monitor() = default;

  /// Call it with the start and then once after each step. False ends the run.
  bool proceed(const Vector<T>& y, const Progress& progress = {}) {
    return proceed_lazily([&y]() -> const Vector<T>& { return y; }, progress);
  }
  /// The same for a solver that forms its iterate only on demand.
  virtual bool proceed_lazily(const Iterate& iterate, const Progress& progress) = 0;

  /// The last Progress claimed more than was true: a recurrence has drifted, and a restart would help.
  virtual bool has_drifted() const = 0;
  /// The steps counted so far.
  virtual std::int64_t steps() const = 0;
  virtual const Stopping& stopping() const = 0;

  /// Counts a restart cycle. Planned sets are counted without it.
  virtual void begin_cycle() = 0;
  /// Gives the a-priori bound of a measure, to be stored beside its history. Call it before the loop.
  virtual void predict(const std::string& measure, Prediction prediction) = 0;
  /// True if the user asked for histories, so that a series of the solver's own is worth computing.
  virtual bool is_recording() const = 0;
  /// Adds a point to such a series, at the step last shown to `proceed`.
  virtual void record(const std::string& series, double value, std::optional<double> bound) = 0;
};

}  // namespace splitlab
