#pragma once

#include <limits>
#include <map>

#include <splitlab/core/stopwatch.hpp>

#include "host/stopping/history_keeper.hpp"
#include "host/stopping/measures.hpp"
#include "host/stopping/trend.hpp"
#include "host/tuning.hpp"

namespace splitlab {

/// The host's monitor. It takes a solver's figures as hints, and ends a run only on its own.
template <class T>
class RunMonitor final : public Monitor<T> {
 public:
  using Iterate = typename Monitor<T>::Iterate;
  using Prediction = typename Monitor<T>::Prediction;

  /// The solver works on `factor` times the problem's f and y.
  RunMonitor(Baseline<T>& baseline, Method<T>& method, double factor, const Budget& budget,
             const Stopwatch& stopwatch, WorkCounter& counter);

  /// Keeps a measure at every step. If it needs B, it takes that of `method`. Call it before the loop.
  void record_in_full(const std::string& measure, Method<T>& method);

  bool proceed_lazily(const Iterate& iterate, const Progress& progress) override;
  bool has_drifted() const override { return drifted_; }
  std::int64_t steps() const override { return std::max<std::int64_t>(steps_, 0); }
  const Stopping& stopping() const override { return stop_; }
  void begin_cycle() override { ++restart_cycles_; }
  void predict(const std::string& measure, Prediction prediction) override;
  bool is_recording() const override { return is_recording_; }
  void record(const std::string& series, double value, std::optional<double> bound) override;

  /// Empty if the solver left its loop unbidden.
  const std::optional<Ending>& ending() const { return ending_; }
  /// The run was cut short by its budget.
  bool was_pruned() const { return pruned_; }
  std::optional<std::int64_t> cycles() const;
  std::vector<History> histories() const;
  const Gauge<T>& gauge() const { return gauge_; }
  /// The stopping measure at the answer, recomputed; a step measure as it was last computed.
  double final_value(const Vector<T>& y) const;

 private:
  void examine(const Iterate& iterate, const Progress& progress);
  const Vector<T>& current();
  void keep(const std::string& measure, double value);
  std::optional<Ending> judge(const Progress& progress, bool ends_set);
  std::optional<Ending> limit_reached();
  bool is_at_floor(double roundings);

  Baseline<T>& baseline_;
  const Stopping& stop_;
  double factor_;
  Budget budget_;
  const Stopwatch& stopwatch_;
  WorkCounter& counter_;
  Gauge<T> gauge_;
  std::vector<Gauge<T>> other_gauges_;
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
  /// What the solver spent on the current iterate when asked for it.
  WorkCount forming_;
  bool pruned_ = false;
  std::optional<Ending> ending_;
};

}  // namespace splitlab
