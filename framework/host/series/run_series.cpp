#include "host/series/run_series.hpp"

#include "host/failures.hpp"
#include "host/series/projection.hpp"
#include "host/shared_progress.hpp"
#include "host/stopping/history_keeper.hpp"
#include "protocol/series_summary.hpp"

namespace splitlab {
namespace {

/// Adds up the outcomes of a series' systems.
class SeriesTotals {
 public:
  explicit SeriesTotals(const Record& record)
      : history_capacity_(record.history.empty() ? short_history : full_history) {}

  std::int64_t steps() const { return steps_; }
  double seconds() const { return timing_.setup_seconds + timing_.solve_seconds; }

  /// Returns the system's row.
  const SystemOutcome& add(Outcome one) {
    const double seconds_before = seconds();
    for (const Timing& timing : one.timings) {
      timing_.setup_seconds += timing.setup_seconds;
      timing_.solve_seconds += timing.solve_seconds;
    }
    // The histories are joined, with the steps counted through the whole series.
    for (const auto& [measure, points] : one.histories) {
      HistoryKeeper& keeper = histories_.try_emplace(measure, history_capacity_).first->second;
      for (const auto& [step, value, bound] : points) keeper.add({steps_ + step, value, bound});
    }
    steps_ += one.iterations.value_or(0);
    for (const auto count : {&Outcome::cycles, &Outcome::products, &Outcome::solves}) {
      if (one.*count) total_.*count = (total_.*count).value_or(0) + *(one.*count);
    }
    total_.error = std::max(total_.error, one.error);
    total_.method_memory_bytes = std::max(total_.method_memory_bytes, one.method_memory_bytes);
    total_.is_doubtful = total_.is_doubtful || one.is_doubtful;
    if (total_.reason == FailureReason::unspecified) total_.reason = one.reason;
    if (total_.systems.empty()) {
      total_.parameters = std::move(one.parameters);
      total_.spectrum = std::move(one.spectrum);
    }
    if (!one.fields.empty()) total_.fields = std::move(one.fields);
    return total_.systems.emplace_back(
        SystemOutcome{one.status, one.message, one.iterations, one.residual,
                      one.timings.empty() ? std::nullopt : std::optional(seconds() - seconds_before)});
  }

  Outcome finish(std::size_t count) {
    summarise_series(total_, count);
    if (total_.iterations) total_.timings = {timing_};
    for (const auto& [measure, keeper] : histories_) total_.histories.push_back({measure, keeper.points()});
    return std::move(total_);
  }

 private:
  Outcome total_;
  Timing timing_;
  std::int64_t steps_ = 0;
  std::size_t history_capacity_;
  std::map<std::string, HistoryKeeper> histories_;
};

/// Carries the answers of the solved systems over to the starts of the next ones.
template <class T>
class SeriesStarts {
 public:
  explicit SeriesStarts(const std::string& kind)
      : is_projected_(kind == "projected"), is_used_(is_series_start(kind)) {}

  const Vector<T>& previous() const { return previous_; }

  void remember(const Vector<T>& answer) {
    previous_ = answer;
    if (is_projected_ && !answer.is_zero()) projection_.remember(answer);
  }

  void improve(const Problem<T>& problem, Vector<T>& y) {
    // For f = 0 the start from zero is exact, and no other could meet a relative tolerance.
    if (!is_used_ || previous_.is_empty() || problem.rhs().is_zero()) return;
    if (is_projected_) return projection_.project(problem.matrix(), problem.rhs(), y);
    y = previous_;
  }

 private:
  bool is_projected_, is_used_;
  Vector<T> previous_;
  ProjectedStart<T> projection_;
};

/// Decides when B is set up again: at a new matrix, once B has served `rebuild` systems.
class RebuildSchedule {
 public:
  explicit RebuildSchedule(std::int64_t rebuild) : rebuild_(rebuild) {}

  /// Call it once for each system, in order.
  bool is_due(const AnyProblem& problem) {
    const bool due = served_ == 0 || (&problem != built_for_ && rebuild_ > 0 && served_ >= rebuild_);
    if (due) built_for_ = &problem;
    served_ = due ? 1 : served_ + 1;
    return due;
  }

 private:
  std::int64_t rebuild_, served_ = 0;
  const AnyProblem* built_for_ = nullptr;
};

}  // namespace

template <class T>
Attempt<T> run_series(const HasSeries<T>& series, MethodRun<T>& method, const Request& request,
                      const Vector<T>& start, const Record& record, const Budget& budget,
                      const SystemHandler<T>& handle,
                      const std::function<void(const SystemOutcome&)>& report) {
  const std::size_t count = series.system_count();
  live_state()->system_count = static_cast<std::int64_t>(count);
  // A tuning trial, or a run in a race, has a budget and is lost at its first failure.
  const bool has_budget = std::isfinite(budget.seconds) || budget.steps != Budget().steps;
  SeriesTotals totals(record);
  SeriesStarts<T> starts(request.start);
  RebuildSchedule schedule(request.rebuild);
  Record later_record = record;
  later_record.spectrum = later_record.radius = false;

  Attempt<T> one;
  for (std::size_t k = 0; k < count; ++k) {
    if (k > 0) live_state()->begin_next_system();
    try {
      const Problem<T>& problem = series.select(k, starts.previous());
      Baseline<T> baseline(problem, start, request.stop.measure);
      one = method.solve(baseline, k == 0 ? record : later_record,
                         {budget.steps - totals.steps(), budget.seconds - totals.seconds()},
                         {.renews_splitting = schedule.is_due(problem),
                          .improve_start = [&](Vector<T>& y) { starts.improve(problem, y); }});
      if (handle) handle(baseline, one);
    } catch (...) {
      // What goes wrong in a later system must not take the earlier results with it.
      if (k == 0) throw;
      one = {.outcome = outcome_of_exception()};
    }
    const Status status = one.outcome.status;
    report(totals.add(std::move(one.outcome)));
    if (status == Status::converged) {
      starts.remember(one.y);
      continue;
    }
    const bool would_recur = one.y.is_empty() && series.matrix_count() == 1;
    if (has_budget || series.is_coupled() || would_recur || is_accident(status)) break;
  }

  Attempt<T> whole{.outcome = totals.finish(count), .pruned = one.pruned};
  method.finish(whole.outcome);
  whole.outcome.metrics["systems"] = static_cast<double>(count);
  whole.outcome.metrics["setups"] = static_cast<double>(method.setups());
  whole.outcome.metrics["updates"] = static_cast<double>(method.updates());
  return whole;
}

template Attempt<double> run_series(const HasSeries<double>&, MethodRun<double>&, const Request&,
                                    const Vector<double>&, const Record&, const Budget&,
                                    const SystemHandler<double>&,
                                    const std::function<void(const SystemOutcome&)>&);
template Attempt<Complex> run_series(const HasSeries<Complex>&, MethodRun<Complex>&, const Request&,
                                     const Vector<Complex>&, const Record&, const Budget&,
                                     const SystemHandler<Complex>&,
                                     const std::function<void(const SystemOutcome&)>&);

}  // namespace splitlab
