#include "host/run_case.hpp"

#include <omp.h>

#include <splitlab/capabilities/grid.hpp>
#include <splitlab/linalg/files.hpp>

#include "base/reading_log.hpp"
#include "host/advice.hpp"
#include "host/attempt.hpp"
#include "host/case.hpp"

namespace splitlab {
namespace {

constexpr std::size_t most_tuned_parameters = 6;

/// A tuning trial stops itself after this share of the time limit, before the parent process would kill the
/// whole case.
constexpr double trial_share_of_limit = 0.8;

void use_threads(int threads) {
  omp_set_num_threads(threads);
  // CHOLMOD asks for threads of its own, whatever the count above.
  omp_set_max_active_levels(threads > 1 ? 1 : 0);
}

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

template <class T>
Tuning tune_case(BuiltProblem& built, Baseline<T>& baseline, const Observer& observer) {
  const Request& request = built.request();
  const auto parameters = tuned_parameters(request, built.run());
  if (parameters.empty()) return {};
  return tune(parameters, request.minimise == "seconds", [&](const Numbers& values, Budget budget) {
    if (request.seconds_limit > 0)
      budget.seconds = std::min(budget.seconds, trial_share_of_limit * request.seconds_limit);
    Trial trial;
    try {
      const auto run = attempt(baseline, method_choice(request, values), built.run(), {}, budget);
      trial = {.status = run.outcome.status,
               .pruned = run.pruned,
               .iterations = run.outcome.iterations.value_or(0),
               .residual = run.outcome.residual};
      for (const Timing& timing : run.outcome.timings)
        trial.seconds = timing.setup_seconds + timing.solve_seconds;
    } catch (const InputError&) {
      // Some values in the tuning ranges may be invalid. If all of them are, the final run says why.
      trial.status = Status::error;
    }
    observer.heartbeat();
    return trial;
  });
}

void add_warnings(Outcome& outcome, const Names& warnings) {
  for (const auto& warning : warnings) {
    if (std::ranges::count(outcome.warnings, warning) == 0) outcome.warnings.push_back(warning);
  }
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
  outcome.metrics.merge(built.run().metrics);
}

void add_to_message(Outcome& outcome, const std::string& text) {
  if (!text.empty()) outcome.message += (outcome.message.empty() ? "" : "; ") + text;
}

/// Adds a warning, and puts it in the message too, so that it is stored with the result.
void add_stored_warning(Outcome& outcome, const std::string& text) {
  if (!text.empty()) outcome.warnings.push_back(text);
  add_to_message(outcome, text);
}

/// Adds the host's advice. A failure gets it only on a matrix from a file: on a model problem, the failure is
/// what the experiment set out to find.
template <class T>
void advise(BuiltProblem& built, const Problem<T>& problem, const Vector<T>& y, FailureReason reason,
            Outcome& outcome) {
  const Request& request = built.request();
  if (outcome.status == Status::converged)
    return add_stored_warning(outcome, warning_of_unsolved_rows(problem, request.stop, y, *outcome.residual));
  const auto* a = capability<Sparse<T>>(problem.matrix());
  if (a == nullptr || !request.problem.values.contains("file")) return;
  const std::string no_solution =
      outcome.residual ? advice_on_inconsistency(problem, request.stop.tolerance) : "";
  add_to_message(outcome, no_solution.empty()
                              ? advice_after(outcome.status, reason, request, *a, problem.layout())
                              : no_solution);
}

/// Tunes the method, runs the timed repetitions, and then runs it once more with recording and verification.
template <class T>
Outcome solve_built(BuiltProblem& built, const Problem<T>& problem, const Observer& observer) {
  const Request& request = built.request();
  Baseline<T> baseline(problem, request.start, request.stop.measure);
  Tuning tuning = tune_case(built, baseline, observer);
  const MethodChoice choice = method_choice(request, tuning.best);

  std::vector<Timing> timings;
  for (int k = 1; k < request.repetitions; ++k) {
    const Outcome repeated = attempt(baseline, choice, built.run(), {}).outcome;
    timings.insert(timings.end(), repeated.timings.begin(), repeated.timings.end());
    observer.heartbeat();
  }
  auto [outcome, pruned, y, reason] = attempt(baseline, choice, built.run(), request.record);
  outcome.timings.insert(outcome.timings.begin(), timings.begin(), timings.end());
  outcome.trials = std::move(tuning.trials);
  // run_case replaces this if the problem has a variable `h` of its own.
  if (const auto* gridded = capability<HasGrid>(problem)) outcome.h = gridded->grid().h(0);
  // A solver knows only that it broke down; the splitting's warning may say why.
  if (outcome.status == Status::breakdown) add_to_message(outcome, join(outcome.warnings, "; "));
  for (const auto& warning : tuning.warnings) add_stored_warning(outcome, warning);
  advise(built, problem, y, reason, outcome);
  if (outcome.residual) assess(built, baseline, y, outcome);
  if (!y.is_empty() && !request.output.empty()) {
    observer.heartbeat();
    write_vector(request.output, y);
  }
  if (observer.answer != nullptr) observer.answer->assign(y.begin(), y.end());
  return std::move(outcome);
}

/// The outcome that `work` returns, or one that describes the exception that it throws. Either gets what the
/// readers of matrix files noted while it ran.
template <class Work>
Outcome outcome_of(const Request& request, Work work) {
  take_reading_log();
  Outcome outcome;
  for (const Kind kind : all_kinds)
    outcome.parameters[static_cast<std::size_t>(kind)] = request.choice(kind).values;
  try {
    outcome = work();
  } catch (const InputError& error) {
    outcome.bad_input = true;
    outcome.message = error.what();
  } catch (const Failure& failure) {
    if (failure.status() != Status::converged) outcome.status = failure.status();
    outcome.message = failure.what();
  } catch (const std::bad_alloc&) {
    outcome.status = Status::out_of_memory;
    outcome.message = "an allocation failed";
  } catch (const std::exception& error) {
    outcome.message = error.what();
  } catch (...) {
    outcome.message = "a plugin threw something that is not a std::exception";
  }
  ReadingLog log = take_reading_log();
  outcome.readings = std::move(log.summaries);
  outcome.files_read = std::move(log.hashes);
  add_warnings(outcome, log.warnings);
  return outcome;
}

}  // namespace

Outcome run_case(const Request& request, const Observer& observer) {
  return outcome_of(request, [&] {
    use_threads(request.threads);
    BuiltProblem built(request);
    Outcome outcome;
    built.visit([&](const auto& problem) { outcome = solve_built(built, problem, observer); });
    add_warnings(outcome, built.run().warnings);
    const Numbers& constants = built.run().constants;
    outcome.parameters[static_cast<std::size_t>(Kind::problem)] = built.context().used();
    outcome.unknowns = static_cast<std::int64_t>(constants.at("unknowns"));
    if (!request.tolerance_formula.empty()) outcome.tolerance = built.request().stop.tolerance;
    if (constants.contains("h")) outcome.h = constants.at("h");
    return outcome;
  });
}

Outcome export_problem(const ExportTask& task) {
  return outcome_of(task.request, [&] {
    BuiltProblem built(task.request);
    built.visit([&](const auto& problem) {
      if (!problem.is_linear()) throw InputError("a nonlinear problem has no matrix to export");
      if (!task.matrix_file.empty()) write_matrix(task.matrix_file, problem.matrix().entries());
      if (!task.rhs_file.empty()) write_vector(task.rhs_file, problem.rhs());
    });
    return Outcome{.status = Status::converged, .warnings = built.run().warnings};
  });
}

}  // namespace splitlab
