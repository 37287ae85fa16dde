#include "host/stopping/run_monitor.hpp"

#include <splitlab/linalg/backward_error.hpp>

#include "host/shared_progress.hpp"

namespace splitlab {
namespace {

/// A solver's reported residual is not trusted below this share of the first one, since a recurrence goes on
/// falling long after the true residual has stopped.
constexpr double least_trusted_reduction = 1e-15;

/// For how many steps the measure may stay enormous before the run counts as diverged. A scheme with a
/// strategy repeats its steps, so its growth would only continue. But the residual of a Krylov method such as
/// BiCGStab may grow for about as many steps as A has rows, and then fall.
template <class T>
std::int64_t allowed_growth_steps(Method<T>& method) {
  if (method.context(Kind::strategy) != nullptr) return 0;
  return std::clamp<std::int64_t>(2 * static_cast<std::int64_t>(method.matrix().rows()), 100, 2000);
}

/// True if some row is still far from solved. Rows of a huge scale can hold the norm of the residual at the
/// level of rounding while the others are still improving.
template <class T>
bool has_unsolved_rows(const Problem<T>& problem, const Vector<T>& y) {
  constexpr double far_above_rounding = 1e-9;
  const auto* a = capability<Sparse<T>>(problem.matrix());
  return a != nullptr && problem.is_linear() && !problem.is_transformed() &&
         backward_error(*a, problem.rhs(), y).error > far_above_rounding;
}

}  // namespace

template <class T>
RunMonitor<T>::RunMonitor(Baseline<T>& baseline, Method<T>& method, double factor, const Budget& budget,
                          const Stopwatch& stopwatch, WorkCounter& counter)
    : baseline_(baseline),
      stop_(method.stopping()),
      factor_(factor),
      budget_(budget),
      stopwatch_(stopwatch),
      counter_(counter),
      measure_(make_stopping_measure(stop_.measure, baseline, method)),
      trend_([this](double roundings) { return is_at_rounding_level(roundings); },
             allowed_growth_steps(method)) {
  histories_.try_emplace(stop_.measure, short_history);
}

template <class T>
void RunMonitor<T>::record_in_full(const std::string& measure, Method<T>& method) {
  is_recording_ = true;
  if (measure == stop_.measure) {
    records_every_step_ = true;
    histories_.insert_or_assign(measure, HistoryKeeper(full_history));
  } else if (!histories_.contains(measure)) {
    other_recorded_measures_.push_back(make_stopping_measure(measure, baseline_, method));
    histories_.try_emplace(measure, full_history);
  }
}

template <class T>
const Vector<T>& RunMonitor<T>::current() {
  if (current_ != nullptr) return *current_;
  counter_.take();
  current_ = &(*iterate_)();
  work_to_form_iterate_ = counter_.take();
  if (current_->n_elem != baseline_.start().n_elem)
    throw std::logic_error("the solver's iterate has the wrong size");
  if (factor_ == 1) return *current_;
  unscaled_ = *current_;
  scale<T>(1 / factor_, unscaled_, unscaled_);
  return *(current_ = &unscaled_);
}

template <class T>
bool RunMonitor<T>::proceed_lazily(const Iterate& iterate, const Progress& progress) {
  if (ending_) return false;
  const WorkCount so_far = counter_.take();
  examine(iterate, progress);
  // What the host computed is not the method's work, but forming the last iterate is.
  counter_.take();
  counter_.add(so_far);
  if (ending_) counter_.add(work_to_form_iterate_);
  return !ending_;
}

template <class T>
void RunMonitor<T>::examine(const Iterate& iterate, const Progress& progress) {
  iterate_ = &iterate;
  current_ = nullptr;
  work_to_form_iterate_ = {};
  drifted_ = false;
  if (++steps_ > 0 && !mid_set_) ++sets_begun_;
  const bool ends_set = std::exchange(mid_set_, progress.mid_set && steps_ > 0) && !progress.mid_set;
  has_sets_ = has_sets_ || mid_set_;

  const std::optional<Ending> limit = limit_reached();
  if (!mid_set_ || limit) {
    ending_ = judge(progress, ends_set);
  } else if (measure_.is_step_measure || records_every_step_) {
    const Untimed recording;
    add_to_history(measure_.name, value_ = measure_.value(current(), progress));
  } else if (const auto reported = measure_.reported_value(progress)) {
    add_to_history(measure_.name, *reported / factor_);
  }
  publish(progress);
  if (!ending_ && limit) {
    ending_ = limit;
    pruned_ = steps_ < stop_.max_iterations;
  }
  // Forming the last iterate is the method's work, and under the Untimed below it would not be counted.
  if (ending_) current();
  if (!other_recorded_measures_.empty()) {
    const Untimed recording;
    for (const auto& other : other_recorded_measures_)
      add_to_history(other.name, other.value(current(), progress));
  }
}

template <class T>
void RunMonitor<T>::publish(const Progress& progress) const {
  LiveState& live = *live_state();
  live.steps.store(steps_, std::memory_order_relaxed);
  if (measure_.name == "residual" && !mid_set_) {
    live.residual.store(value_, std::memory_order_relaxed);
  } else if (progress.residual && !baseline_.problem().is_transformed()) {
    live.residual.store(relative(*progress.residual / factor_, baseline_.residual_unit()),
                        std::memory_order_relaxed);
  }
}

template <class T>
std::optional<Ending> RunMonitor<T>::limit_reached() {
  if (steps_ >= std::min(stop_.max_iterations, budget_.steps)) {
    return Ending{Status::max_iterations, fmt::format("the tolerance was not met in {} iterations", steps_)};
  }
  if (std::isfinite(budget_.seconds) && stopwatch_.seconds() > budget_.seconds) {
    return Ending{Status::timeout, "the trial ran out of time"};
  }
  if (const double limit = live_state()->expired_limit; limit > 0)
    return Ending{Status::timeout, fmt::format("stopped at the time limit of {} s", limit)};
  return std::nullopt;
}

template <class T>
std::optional<Ending> RunMonitor<T>::judge(const Progress& progress, bool ends_set) {
  auto reported = measure_.reported_value(progress);
  if (reported) *reported /= factor_;
  const bool is_trusted =
      reported && *reported > std::max(stop_.tolerance, least_trusted_reduction * trend_.first());
  value_ = is_trusted ? *reported : measure_.value(current(), progress);
  add_to_history(measure_.name, value_);
  if (value_ <= stop_.tolerance) return Ending{Status::converged};
  if (measure_.is_step_measure && steps_ == 0) return std::nullopt;
  // A report that is a tenth too small shows that the solver's recurrence has drifted. One that is less than
  // half the true value counts as a false claim of convergence.
  drifted_ = reported && value_ > 1.1 * *reported;
  if (drifted_ && value_ > 2 * *reported) {
    if (auto ending = trend_.add_false_claim(value_)) return ending;
  }
  return trend_.add(value_, ends_set);
}

template <class T>
bool RunMonitor<T>::is_at_rounding_level(double roundings) {
  const Vector<T>& y = current();
  const Untimed verification;
  Vector<T> perturbed = random_vector<T>(y.n_elem);
  const double size = roundings * std::numeric_limits<double>::epsilon();
  for (std::size_t i = 0; i < y.n_elem; ++i) perturbed[i] = y[i] + size * perturbed[i] * y[i];
  const auto differ = [](double before, double after) { return std::abs(after - before) >= 0.4 * before; };
  if (differ(baseline_.absolute_residual(y), baseline_.absolute_residual(perturbed)) &&
      (measure_.reported_in == &Progress::residual || !has_unsolved_rows(baseline_.problem(), y)))
    return true;
  // The residual of a least-squares problem stays large, so the stopping measure is tested too.
  return measure_.reported_in != &Progress::residual && !measure_.is_step_measure &&
         differ(measure_.value(y, {}), measure_.value(perturbed, {}));
}

template <class T>
void RunMonitor<T>::add_to_history(const std::string& measure, double value) {
  std::optional<double> bound;
  if (const auto prediction = predictions_.find(measure); prediction != predictions_.end()) {
    bound = prediction->second(steps_);
  }
  histories_.at(measure).add({steps_, value, bound});
}

template <class T>
void RunMonitor<T>::predict(const std::string& measure, Prediction prediction) {
  predictions_[measure] = std::move(prediction);
}

template <class T>
void RunMonitor<T>::record(const std::string& series, double value, std::optional<double> bound) {
  histories_.try_emplace(series, full_history).first->second.add({steps(), value, bound});
}

template <class T>
std::optional<std::int64_t> RunMonitor<T>::cycles() const {
  if (restart_cycles_ > 0) return restart_cycles_;
  return has_sets_ ? std::optional(sets_begun_) : std::nullopt;
}

template <class T>
std::vector<History> RunMonitor<T>::histories() const {
  std::vector<History> all;
  all.reserve(histories_.size());
  for (const auto& [name, keeper] : histories_) all.push_back({name, keeper.points()});
  return all;
}

template <class T>
double RunMonitor<T>::final_value(const Vector<T>& y) const {
  if (!measure_.is_step_measure) return measure_.value(y, {});
  return baseline_.absolute_residual(y) == 0 ? 0 : value_;
}

template class RunMonitor<double>;
template class RunMonitor<Complex>;

}  // namespace splitlab
