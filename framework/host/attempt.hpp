#pragma once

#include "host/memory_meter.hpp"
#include "host/stopping/measures.hpp"
#include "host/tuning.hpp"
#include "protocol/outcome.hpp"
#include "protocol/request.hpp"

namespace splitlab {

/// The result of one run of a method, from its set-up to the host's verdict. A case has several attempts if
/// it is tuned or repeated.
template <class T>
struct Attempt {
  Outcome outcome;
  /// True if the run was cut short by its Budget or by the time limit.
  bool pruned = false;
  /// The answer, which is always finite. It is empty if the method could not be set up.
  Vector<T> y;
};

/// A method that is set up, run and verified, on one system or on those of a series in turn.
template <class T>
class MethodRun {
 public:
  /// How one system differs from a system that is solved alone.
  struct Options {
    /// Whether B is set up again if the matrix is a new one.
    bool renews_splitting = true;
    /// If set, this replaces the baseline's start by a better one. It is timed as part of the solve.
    std::function<void(Vector<T>& y)> improve_start;
  };

  /// Measuring the memory makes the run slower, since it then gets no pages that an earlier run has freed.
  MethodRun(MethodChoice choice, Run run, bool measures_memory);

  /// Sets the method up unless it is ready for the baseline's problem, runs it within `budget`, and verifies
  /// its answer. The attempt has the times and the work of this call alone, but the warnings and the
  /// memory of all calls so far. A Failure becomes its status, and any other exception passes through. Throws
  /// std::runtime_error if the method has overwritten the problem's data.
  Attempt<T> solve(Baseline<T>& baseline, const Record& record, const Budget& budget,
                   const Options& options = {});

  /// Destroys the method, and adds the metrics and warnings of all calls to `outcome`.
  void finish(Outcome& outcome);

  /// How often B, or a solver that takes none, was set up in full, and how often it was updated instead.
  std::int64_t setups() const { return setups_; }
  std::int64_t updates() const { return updates_; }

 private:
  void set_up(const Problem<T>& problem, bool renews_splitting);
  void run_and_verify(Baseline<T>& baseline, const Record& record, const Budget& budget,
                      const Options& options, Attempt<T>& result);

  MethodChoice choice_;
  Run run_;
  bool measures_memory_;
  std::optional<MemoryMeter> meter_;
  WorkCounter counter_;
  std::optional<Method<T>> method_;
  std::int64_t setups_ = 0, updates_ = 0;
};

/// Builds the method, and solves the baseline's system with it once.
template <class T>
Attempt<T> attempt(Baseline<T>& baseline, MethodChoice choice, Run run, const Record& record) {
  MethodRun<T> method(std::move(choice), std::move(run), false);
  Attempt<T> result = method.solve(baseline, record, {});
  method.finish(result.outcome);
  return result;
}

}  // namespace splitlab
