#include "host/case_runner.hpp"

#include <splitlab/linalg/column_writer.hpp>
#include <splitlab/linalg/files.hpp>

#include "host/advice.hpp"
#include "host/series/run_series.hpp"

namespace splitlab {
namespace {

constexpr std::size_t most_tuned_parameters = 6;

/// A tuning trial stops itself after this share of the time limit, before the parent process would kill the
/// whole case.
constexpr double trial_share_of_limit = 0.8;

/// The declaration of the parameter at a dotted path such as `smoother.omega`. The path has been checked, so
/// `choice` names each nested component along it.
const Parameter& declaration_at(const Registry& registry, Kind kind, const Choice& choice,
                                const std::string& path) {
  const Description* owner = &registry.find(kind, choice.name).description;
  std::size_t begin = 0;
  for (auto dot = path.find('.'); dot != path.npos; dot = path.find('.', dot + 1)) {
    const auto inner = choice.values.find(path.substr(0, dot));
    if (inner == choice.values.end()) break;
    const Kind inner_kind = *owner->parameter(path.substr(begin, dot - begin)).nested_kind();
    owner = &registry.find(inner_kind, to_text(inner->second)).description;
    begin = dot + 1;
  }
  return owner->parameter(path.substr(begin));
}

std::vector<TunedParameter> tuned_parameters(const Request& request, const Run& run) {
  std::vector<TunedParameter> list;
  for (const Kind kind : all_kinds) {
    const Choice& choice = request.choice(kind);
    for (const auto& [name, range] : choice.tuned) {
      const Parameter& parameter = declaration_at(*run.registry, kind, choice, name);
      const auto end = [&](const Value& value) {
        return *as_number(parameter.checked(Formula(to_text(value), {}, run.constants)()));
      };
      const TunedParameter& added =
          list.emplace_back(TunedParameter{fmt::format("{}.{}", name_of(kind), name), end(range.lowest),
                                           end(range.highest), parameter.type == Parameter::Type::integer});
      if (added.lowest >= added.highest) {
        throw InputError("the tuning range of {} must rise, but is [{}, {}]", name, added.lowest,
                         added.highest);
      }
    }
  }
  if (list.size() > most_tuned_parameters) {
    throw InputError("{} tuned parameters are over the limit of {}", list.size(), most_tuned_parameters);
  }
  return list;
}

/// Fills in the `error` column, the problem's own metrics and the fields for plots.
template <class T>
void assess(BuiltProblem& built, Baseline<T>& baseline, const Vector<T>& y, Outcome& outcome) {
  const Request& request = built.request();
  const Problem<T>& problem = baseline.problem();
  Context& context = built.context();
  const Vector<T>* sampled = problem.sampled_solution();
  const bool stops_on_error = request.stop.measure == "error" || request.stop.measure == "energy-error";
  try {
    if (request.record.error && sampled == nullptr) baseline.exact();
  } catch (const Failure& failure) {
    context.warn(fmt::format("no error was recorded: {}", failure.what()));
  }
  const Vector<T>* exact = sampled != nullptr && !stops_on_error ? sampled : baseline.exact_if_known();
  if (exact != nullptr) {
    const double error = baseline.error(y, *exact);
    if (std::isfinite(error)) outcome.error = error;
  }
  if (sampled != nullptr) context.report("discretisation_error", baseline.error(y, *sampled));
  problem.assess(y, context);
  if (request.record.fields) outcome.fields = problem.fields(y, exact);
}

void add_to_message(Outcome& outcome, const std::string& text) {
  if (!text.empty()) outcome.message += (outcome.message.empty() ? "" : "; ") + text;
}

/// Adds the host's advice. A failure gets it only on a matrix from a file: on a model problem, the failure is
/// what the experiment set out to find.
template <class T>
void advise(const Request& request, const Problem<T>& problem, const Vector<T>& y, Outcome& outcome) {
  if (outcome.status == Status::converged) {
    const std::string warning = warning_of_unsolved_rows(problem, request.stop, y, *outcome.residual);
    outcome.is_doubtful = !warning.empty();
    return add_to_message(outcome, warning);
  }
  const auto* a = capability<Sparse<T>>(problem.matrix());
  const Values& given = request.problem.values;
  if (a == nullptr || !(given.contains("file") || given.contains("files"))) return;
  outcome.cause = outcome.message;
  const std::string no_solution =
      outcome.residual ? advice_on_inconsistency(problem, request.stop.tolerance) : "";
  add_to_message(outcome, no_solution.empty()
                              ? advice_after(outcome.status, outcome.reason, request, *a, problem.layout())
                              : no_solution);
}

/// Runs a case whose problem has been built: first the trials of tuning, then one run with recording and with
/// the host's assessment of the answer, and then the further repetitions, which are only timed.
template <class T>
class CaseRunner {
 public:
  CaseRunner(BuiltProblem& built, const Problem<T>& problem, const Observer& observer)
      : built_(built),
        request_(built.request()),
        observer_(observer),
        series_(capability<HasSeries<T>>(problem)),
        start_(start_vector<T>(request_.start, problem.matrix().columns())) {
    built.run().expects_updates = series_ != nullptr && series_->matrix_count() > 1 && request_.rebuild != 0;
    if (series_ == nullptr) baseline_.emplace(problem, std::move(start_), request_.stop.measure);
  }

  Outcome run() {
    Tuning tuning = tune_method();
    const MethodChoice choice = method_choice(request_, tuning.best);
    const Budget budget{.seconds = request_.seconds_to_beat};
    Outcome outcome =
        series_ != nullptr ? recorded_run_of_series(choice, budget) : recorded_run(choice, budget);
    for (int k = 1; k < request_.repetitions && outcome.status != Status::timeout; ++k) {
      observer_.heartbeat();
      Outcome repeated = timed_run(choice, budget).outcome;
      if (repeated.status == Status::timeout) return repeated;
      outcome.timings.insert(outcome.timings.end(), repeated.timings.begin(), repeated.timings.end());
    }
    outcome.metrics.merge(built_.run().metrics);
    outcome.trials = std::move(tuning.trials);
    if (outcome.is_doubtful && outcome.status == Status::converged)
      outcome.warnings.push_back(outcome.message);
    // These go into the message too, so that they are stored with the result.
    for (const auto& warning : tuning.warnings) add_to_message(outcome, warning);
    outcome.add_warnings(tuning.warnings);
    outcome.add_warnings(idle_options());
    return outcome;
  }

 private:
  Tuning tune_method() {
    const auto parameters = tuned_parameters(request_, built_.run());
    if (parameters.empty()) return {};
    return tune(parameters, request_.minimise == "seconds", [&](const Numbers& values, Budget budget) {
      budget.seconds = std::min(budget.seconds, request_.seconds_to_beat);
      if (request_.seconds_limit > 0)
        budget.seconds = std::min(budget.seconds, trial_share_of_limit * request_.seconds_limit);
      Trial trial;
      try {
        const auto run = timed_run(method_choice(request_, values), budget);
        trial = {.status = run.outcome.status,
                 .pruned = run.pruned,
                 .iterations = run.outcome.iterations.value_or(0),
                 .residual = run.outcome.residual};
        for (const Timing& timing : run.outcome.timings)
          trial.seconds = timing.setup_seconds + timing.solve_seconds;
      } catch (const InputError&) {
        // Some values in the tuning ranges may be invalid. If all of them are, the recorded run says why.
        trial.status = Status::error;
      }
      observer_.heartbeat();
      return trial;
    });
  }

  /// A run of which only the status, the counts and the times are wanted.
  Attempt<T> timed_run(const MethodChoice& choice, const Budget& budget) {
    MethodRun<T> method(choice, built_.run(), false);
    if (series_ == nullptr) return method.solve(*baseline_, {}, budget);
    return run_series<T>(*series_, method, request_, start_, {}, budget, {}, observer_.system_ended);
  }

  Outcome recorded_run(const MethodChoice& choice, const Budget& budget) {
    MethodRun<T> method(choice, built_.run(), true);
    Attempt<T> run = method.solve(*baseline_, request_.record, budget);
    method.finish(run.outcome);
    // The time limit counts anew, so that a run which has stopped at it is not killed before it has answered.
    if (run.outcome.status == Status::timeout) observer_.heartbeat();
    examine(*baseline_, run);
    if (!run.y.is_empty() && wants_output(run.outcome)) {
      observer_.heartbeat();
      write_vector(request_.output, run.y);
    }
    return std::move(run.outcome);
  }

  Outcome recorded_run_of_series(const MethodChoice& choice, const Budget& budget) {
    MethodRun<T> method(choice, built_.run(), true);
    ColumnWriter<T> answers(request_.output);
    std::size_t unwritten = 0;
    const auto handle = [&](Baseline<T>& baseline, Attempt<T>& run) {
      examine(baseline, run);
      if (request_.output.empty()) return;
      // A system without an answer gets its start as a column, once a later answer needs it to keep its
      // place.
      if (run.y.is_empty()) return void(++unwritten);
      for (; unwritten > 0; --unwritten) answers.append(start_);
      answers.append(run.y);
    };
    Outcome outcome = run_series<T>(*series_, method, request_, start_, request_.record, budget, handle,
                                    observer_.system_ended)
                          .outcome;
    if (wants_output(outcome)) {
      observer_.heartbeat();
      answers.finish();
    }
    return outcome;
  }

  /// Adds to a verified run what the host has to say of it: advice, the error and the problem's metrics.
  void examine(Baseline<T>& baseline, Attempt<T>& run) {
    Outcome& outcome = run.outcome;
    // A solver knows only that it broke down; the splitting's warning may say why.
    if (outcome.status == Status::breakdown) add_to_message(outcome, join(outcome.warnings, "; "));
    advise(request_, baseline.problem(), run.y, outcome);
    if (outcome.residual && outcome.status != Status::timeout) assess(built_, baseline, run.y, outcome);
    if (observer_.answer != nullptr)
      observer_.answer->insert(observer_.answer->end(), run.y.begin(), run.y.end());
  }

  bool wants_output(const Outcome& outcome) const {
    const bool is_sound = outcome.status == Status::converged && !outcome.is_doubtful;
    return !request_.output.empty() && (is_sound || !request_.withholds_failed_output);
  }

  /// Warnings of the options for a series that this case cannot use.
  Names idle_options() const {
    Names warnings;
    if (series_ == nullptr && is_series_start(request_.start))
      warnings.push_back(
          fmt::format("start = {} needs a series, so this system starts from zero", request_.start));
    const std::string start_file = std::filesystem::path(request_.start).filename();
    if (series_ != nullptr && start_file != request_.start && is_series_start(start_file))
      warnings.push_back(fmt::format("the start is the file {}; rename it to get the start `{}`",
                                     request_.start, start_file));
    if (request_.rebuild == 1) return warnings;
    if (series_ == nullptr || series_->matrix_count() == 1) {
      warnings.emplace_back("rebuild has no effect, since the matrix does not change");
    } else if (request_.splitting.name == "identity") {
      warnings.emplace_back(
          "rebuild has no effect without a splitting; to keep an old factorisation, use a Krylov solver with "
          "`--splitting inner solver=direct`");
    }
    return warnings;
  }

  BuiltProblem& built_;
  const Request& request_;
  const Observer& observer_;
  /// A series has `series_` and `start_`, and gets a baseline for each system. Any other problem has
  /// `baseline_`.
  const HasSeries<T>* series_;
  Vector<T> start_;
  std::optional<Baseline<T>> baseline_;
};

}  // namespace

Outcome run_built_case(BuiltProblem& built, const Observer& observer) {
  Outcome outcome;
  built.visit([&](const auto& problem) { outcome = CaseRunner(built, problem, observer).run(); });
  return outcome;
}

}  // namespace splitlab
