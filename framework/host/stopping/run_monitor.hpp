#pragma once

#include <map>

#include <splitlab/core/stopwatch.hpp>

#include "host/stopping/history_keeper.hpp"
#include "host/stopping/measures.hpp"
#include "host/stopping/trend.hpp"
#include "host/tuning.hpp"

namespace splitlab {

/// The Monitor that the host gives to the outermost solver. It uses the solver's reported figures to save
/// work, but ends a run only on a value that it has computed itself.
///
/// MethodRun builds it, calls record_in_full() for each history that the user wants, and passes it to
/// Solver::solve. Afterwards it reads ending(), final_value() and histories().
template <class T>
class RunMonitor final : public Monitor<T> {
 public:
  using Iterate = typename Monitor<T>::Iterate;
  using Prediction = typename Monitor<T>::Prediction;

  /// The solver works on `factor` times the problem's f and y.
  RunMonitor(Baseline<T>& baseline, Method<T>& method, double factor, const Budget& budget,
             const Stopwatch& stopwatch, WorkCounter& counter);

  /// Records a measure at every step. If the measure needs B, it takes that of `method`. Call it before the
  /// loop.
  void record_in_full(const std::string& measure, Method<T>& method);

  bool proceed_lazily(const Iterate& iterate, const Progress& progress) override;
  bool has_drifted() const override { return drifted_; }
  std::int64_t steps() const override { return std::max<std::int64_t>(steps_, 0); }
  const Stopping& stopping() const override { return stop_; }
  void begin_cycle() override { ++restart_cycles_; }
  void predict(const std::string& measure, Prediction prediction) override;
  bool is_recording() const override { return is_recording_; }
  void record(const std::string& series, double value, std::optional<double> bound) override;

  /// Why the monitor stopped the run. It is empty if the solver left its loop without being told to.
  const std::optional<Ending>& ending() const { return ending_; }
  /// True if the run was cut short by its Budget.
  bool was_pruned() const { return pruned_; }
  std::optional<std::int64_t> cycles() const;
  std::vector<History> histories() const;
  const StoppingMeasure<T>& measure() const { return measure_; }
  /// The stopping measure, recomputed at the answer. A measure of the step cannot be recomputed, so its last
  /// value is returned.
  double final_value(const Vector<T>& y) const;

 private:
  void examine(const Iterate& iterate, const Progress& progress);
  /// The current iterate in the problem's own scale. The solver is asked to form it at most once in a step.
  const Vector<T>& current();
  void add_to_history(const std::string& measure, double value);
  std::optional<Ending> judge(const Progress& progress, bool ends_set);
  std::optional<Ending> limit_reached();
  /// Shows the step and the residual to the parent process, which keeps them if it has to kill the run.
  void publish(const Progress& progress) const;
  /// True if changing the iterate by so many units of rounding would visibly change its residual or measure.
  bool is_at_rounding_level(double roundings);

  Baseline<T>& baseline_;
  const Stopping& stop_;
  double factor_;
  Budget budget_;
  const Stopwatch& stopwatch_;
  WorkCounter& counter_;
  StoppingMeasure<T> measure_;
  std::vector<StoppingMeasure<T>> other_recorded_measures_;
  bool is_recording_ = false;
  bool records_every_step_ = false;
  Trend trend_;
  std::map<std::string, HistoryKeeper> histories_;
  std::map<std::string, Prediction> predictions_;

  const Iterate* iterate_ = nullptr;
  const Vector<T>* current_ = nullptr;
  Vector<T> unscaled_;
  std::int64_t steps_ = -1;
  double value_ = INFINITY;
  std::int64_t restart_cycles_ = 0;
  std::int64_t sets_begun_ = 0;
  bool mid_set_ = false;
  bool has_sets_ = false;
  bool drifted_ = false;
  /// The work that the solver did to form the current iterate when the monitor asked for it.
  WorkCount work_to_form_iterate_;
  bool pruned_ = false;
  std::optional<Ending> ending_;
};

}  // namespace splitlab
