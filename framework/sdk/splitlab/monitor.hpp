#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>

#include <splitlab/core/stopping.hpp>
#include <splitlab/linalg/vector.hpp>

namespace splitlab {

/// The figures that a solver already knows about its iterate, such as the residual of its recurrence. They
/// spare the monitor a product with A. The monitor recomputes a figure before it lets that figure end a run.
struct Progress {
  /// |f - A y|
  std::optional<double> residual;
  /// |B^-1 (f - A y)|
  std::optional<double> preconditioned_residual;
  /// |A* (f - A y)|
  std::optional<double> normal_residual;
  /// The tau of the step just taken, which the measure `step-error-bound` needs.
  std::optional<double> tau;
  /// True inside a planned set of steps: the monitor counts this iterate but does not judge it.
  bool mid_set = false;
};

/// Decides when a solver's loop ends, and keeps its history. The host implements it, and passes a new one to
/// each call of Solver::solve.
///
/// A solver first calls predict(), if it has an a-priori bound. Its loop then reads `while
/// (monitor.proceed(y, progress)) { step }`. Between two calls of proceed() it may call has_drifted(),
/// begin_cycle() and record().
template <class T>
class Monitor {
 public:
  using Iterate = std::function<const Vector<T>&()>;
  using Prediction = std::function<std::optional<double>(std::int64_t steps)>;

  virtual ~Monitor() = default;

  /// Call this with the start, and then once after each step. It returns false when the run is over.
  bool proceed(const Vector<T>& y, const Progress& progress = {}) {
    return proceed_lazily([&y]() -> const Vector<T>& { return y; }, progress);
  }
  /// The same for a solver that forms its iterate only on demand.
  virtual bool proceed_lazily(const Iterate& iterate, const Progress& progress) = 0;

  /// True if the last Progress claimed a smaller residual than the true one. The solver's recurrence has then
  /// drifted, and a restart from the true residual would help.
  virtual bool has_drifted() const = 0;
  /// The steps counted so far.
  virtual std::int64_t steps() const = 0;
  virtual const Stopping& stopping() const = 0;

  /// Counts a restart cycle, for the column `cycles`. Planned sets of steps are counted without this call.
  virtual void begin_cycle() = 0;
  /// Gives the a-priori bound of a measure, to be stored beside its history. Call it before the loop.
  virtual void predict(const std::string& measure, Prediction prediction) = 0;
  /// True if the user asked for histories, so that a series of the solver's own is worth computing.
  virtual bool is_recording() const = 0;
  /// Adds a point to a series of the solver's own, at the step last shown to `proceed`.
  virtual void record(const std::string& series, double value, std::optional<double> bound) = 0;
};

}  // namespace splitlab
