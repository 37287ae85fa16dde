#include "host/attempt.hpp"

#include "host/radius.hpp"
#include "host/shared_progress.hpp"
#include "host/stopping/run_monitor.hpp"

namespace splitlab {
namespace {

/// A power of two that brings an extremely large or small right-hand side near 1, so that inner products
/// neither overflow nor underflow. Scaling by it changes no rounding.
template <class T>
double rhs_scaling_factor(Baseline<T>& baseline) {
  const double size = baseline.residual_unit();
  if (!baseline.problem().is_linear() || !std::isnormal(size) || std::abs(std::ilogb(size)) < 100) return 1;
  return std::ldexp(1.0, -std::ilogb(size));
}

/// The value of the stopping measure at the start, from which a strategy plans its steps. It is 1 except for
/// the measures of the residual.
template <class T>
double initial_measure(Baseline<T>& baseline, const MethodChoice& choice, Run run) {
  const std::string& measure = choice.stop.measure;
  double value = 1;
  if (measure == "absolute-residual") {
    value = baseline.absolute_residual(baseline.start());
  } else if (choice.strategy.name.empty() || baseline.start().is_zero()) {
    return 1;
  } else if (measure == "residual") {
    value = baseline.residual(baseline.start());
  } else if (measure == "preconditioned-residual" || measure == "normal-residual") {
    // These measures need a built method, and the method is planned from their value. So a throwaway method
    // is built first, before the clock starts.
    Method<T> probe(baseline.problem(), choice, run);
    value = make_stopping_measure(measure, baseline, probe).value(baseline.start(), {});
  }
  return std::isnormal(value) ? value : 1;
}

/// Asks the monitor for the histories that the user wants. If B breaks down here, that is only a warning, so
/// that the run ends in the solver as it would without the recording.
template <class T>
void start_recording(RunMonitor<T>& monitor, const Names& measures, Method<T>& method, Run& run) {
  for (const auto& measure : measures) {
    try {
      monitor.record_in_full(measure, method);
    } catch (const Breakdown& failure) {
      run.warnings.push_back(fmt::format("no history of {} was recorded: {}", measure, failure.what()));
    }
  }
}

/// Calls the solver on f and y scaled by `factor`, and returns why it ended, if either it or the monitor
/// said.
template <class T>
std::optional<Ending> run_loop(Method<T>& method, double factor, Vector<T>& y, RunMonitor<T>& monitor) {
  std::optional<Ending> thrown;
  Vector<T> scaled_f;
  if (factor != 1) {
    scaled_f = method.problem().rhs();
    scale<T>(factor, scaled_f, scaled_f);
    scale<T>(factor, y, y);
  }
  try {
    method.solver().solve(factor == 1 ? method.problem().rhs() : scaled_f, y, monitor);
  } catch (const Failure& failure) {
    thrown = {failure.status(), failure.what(), failure.reason()};
  }
  if (factor != 1) scale<T>(1 / factor, y, y);
  return thrown ? thrown : monitor.ending();
}

/// Decides the status. A run is `converged` only if the returned vector meets the tolerance, whatever the
/// solver or the monitor saw on the way. Otherwise their own ending stands, or the run is `inaccurate`.
template <class T>
Ending verdict(const std::optional<Ending>& ending, const RunMonitor<T>& monitor, const Vector<T>& y,
               double residual) {
  const Stopping& stop = monitor.stopping();
  if (ending && ending->status == Status::unsupported) return *ending;
  const double value = monitor.final_value(y);
  if (value <= stop.tolerance) {
    if (!monitor.measure().needs_residual_check || residual <= stop.residual_factor * stop.tolerance)
      return {Status::converged};
    return {Status::inaccurate,
            fmt::format("{} is {:.3g}, but the true residual is {:.3g}: over {:g} times the tolerance",
                        stop.measure, value, residual, stop.residual_factor)};
  }
  if (ending && ending->status != Status::converged) return *ending;
  return {Status::inaccurate,
          fmt::format("the solver stopped, but {} is {:.3g} at its answer", stop.measure, value)};
}

/// Recomputes the residual of the answer, and fills in the status and the message.
template <class T>
void verify(std::optional<Ending> ending, const RunMonitor<T>& monitor, Baseline<T>& baseline,
            Attempt<T>& result) {
  Outcome& outcome = result.outcome;
  if (result.y.n_elem != baseline.start().n_elem)
    throw std::logic_error("the solver changed the answer's size");
  const double residual = baseline.residual(result.y);
  if (std::isfinite(residual) && result.y.is_finite()) {
    outcome.residual = residual;
    ending = verdict(ending, monitor, result.y, residual);
  } else {
    result.y = baseline.start();
    if (!ending || ending->status != Status::breakdown) ending = {Status::diverged, "the iterate overflowed"};
  }
  outcome.status = ending->status;
  outcome.message = ending->message;
  outcome.reason = ending->reason;
  result.pruned =
      monitor.was_pruned() && (outcome.status == Status::max_iterations || outcome.status == Status::timeout);
}

/// Records the spectrum of B^-1 A and the spectral radius of the iteration, if the user asked for them.
template <class T>
void analyse(Method<T>& method, const Record& record, Outcome& outcome) {
  if (!record.spectrum && !record.radius) return;
  const MemoryMeter::Pause not_the_methods;
  Context& context = *method.context(Kind::splitting);
  try {
    if (record.spectrum) {
      const Operator<T>& a = method.matrix();
      if (a.rows() != a.columns()) throw Unsupported("a rectangular matrix has none");
      const FunctionOperator<T> preconditioned(
          a.rows(), [&](const Vector<T>& x, Vector<T>& y) { method.splitting().apply(a(x), y); });
      const Vector<Complex> values = eigenvalues(dense(preconditioned));
      outcome.spectrum.assign(values.begin(), values.end());
      method.splitting().analyse(context);
    }
    if (const auto transition = record.radius ? method.solver().transition() : nullptr) {
      report_radius(*transition, context);
    }
  } catch (const Failure& failure) {
    context.warn(fmt::format("no spectrum was recorded: {}", failure.what()));
  }
}

/// Tells the parent process that the method's clock is running, for as long as this object exists.
struct RunningNotice {
  RunningNotice() { live_state()->is_method_running = true; }
  ~RunningNotice() { live_state()->is_method_running = false; }
  RunningNotice(const RunningNotice&) = delete;
  RunningNotice& operator=(const RunningNotice&) = delete;
};

}  // namespace

template <class T>
MethodRun<T>::MethodRun(MethodChoice choice, Run run, bool measures_memory)
    : choice_(std::move(choice)), run_(std::move(run)), measures_memory_(measures_memory) {}

template <class T>
void MethodRun<T>::set_up(const Problem<T>& problem, bool renews_splitting) {
  if (method_ && &method_->problem() == &problem && !renews_splitting) return;
  live_state()->forget_steps();
  if (!method_) {
    method_.emplace(problem, choice_, run_);
    ++setups_;
    return;
  }
  try {
    const bool is_updated = method_->change_problem(problem, renews_splitting);
    if (renews_splitting || method_->splitting().is_identity()) ++(is_updated ? updates_ : setups_);
  } catch (...) {
    method_.reset();
    throw;
  }
}

template <class T>
void MethodRun<T>::run_and_verify(Baseline<T>& baseline, const Record& record, const Budget& budget,
                                  const Options& options, Attempt<T>& result) {
  Outcome& outcome = result.outcome;
  if (!method_) choice_.initial_measure = initial_measure(baseline, choice_, run_);
  if (measures_memory_ && !meter_) meter_.emplace();
  counter_.take();
  std::optional<RunningNotice> running(std::in_place);
  const Stopwatch stopwatch;
  set_up(baseline.problem(), options.renews_splitting);
  Method<T>& method = *method_;
  const double setup_seconds = stopwatch.seconds(), factor = rhs_scaling_factor(baseline);

  std::optional<Untimed> preparation(std::in_place);
  // A variable B may change its state with each application. So the preconditioned residual is recorded
  // with a second copy of the method, which leaves the first undisturbed.
  Run recorded_run;
  std::optional<Method<T>> recorded_method;
  if (method.splitting().is_variable() && std::ranges::count(record.history, "preconditioned-residual") > 0) {
    const MemoryMeter::Pause not_the_methods;
    recorded_method.emplace(baseline.problem(), choice_, recorded_run = run_);
  }
  RunMonitor<T> monitor(baseline, method, factor, budget, stopwatch, counter_);
  start_recording(monitor, record.history, recorded_method ? *recorded_method : method, run_);
  result.y = baseline.start();
  preparation.reset();

  if (options.improve_start) options.improve_start(result.y);
  const auto ending = run_loop(method, factor, result.y, monitor);
  outcome.timings = {{setup_seconds, stopwatch.seconds() - setup_seconds}};
  running.reset();
  if (meter_) outcome.method_memory_bytes = meter_->bytes();
  const WorkCount work = counter_.take();
  if (method.counts_products()) outcome.products = work.products;
  if (method.counts_solves()) outcome.solves = work.solves;
  if (work.inner_iterations > 0)
    run_.metrics["inner_iterations"] += static_cast<double>(work.inner_iterations);
  outcome.iterations = monitor.steps();
  outcome.cycles = monitor.cycles();
  outcome.histories = monitor.histories();
  verify(ending, monitor, baseline, result);

  if (outcome.status != Status::unsupported && outcome.status != Status::timeout)
    analyse(method, record, outcome);
  for (const Kind kind : all_kinds) {
    if (const Context* context = method.context(kind))
      outcome.parameters[static_cast<std::size_t>(kind)] = context->used();
  }
}

template <class T>
Attempt<T> MethodRun<T>::solve(Baseline<T>& baseline, const Record& record, const Budget& budget,
                               const Options& options) {
  Attempt<T> result;
  Outcome& outcome = result.outcome;
  outcome.parameters = {Values(), choice_.splitting.values, choice_.strategy.values, choice_.solver.values};
  try {
    run_and_verify(baseline, record, budget, options, result);
  } catch (const Failure& failure) {
    outcome.status = failure.status() == Status::converged ? Status::inaccurate : failure.status();
    outcome.message = failure.what();
    outcome.reason = failure.reason();
  }
  baseline.require_unchanged_problem();
  outcome.warnings = run_.warnings;
  return result;
}

template <class T>
void MethodRun<T>::finish(Outcome& outcome) {
  // A component may report from its destructor.
  method_.reset();
  meter_.reset();
  outcome.metrics = std::move(run_.metrics);
  outcome.warnings = std::move(run_.warnings);
}

template class MethodRun<double>;
template class MethodRun<Complex>;

}  // namespace splitlab
