#include "host/run_case.hpp"

#include <omp.h>

#include <splitlab/capabilities/grid.hpp>
#include <splitlab/capabilities/series.hpp>
#include <splitlab/linalg/files.hpp>

#include "base/reading_log.hpp"
#include "host/case_runner.hpp"
#include "host/failures.hpp"
#include "host/survey.hpp"

namespace splitlab {
namespace {

void use_threads(int threads) {
  omp_set_num_threads(threads);
  // CHOLMOD asks for threads of its own, whatever the count above.
  omp_set_max_active_levels(threads > 1 ? 1 : 0);
}

/// The outcome that `work` returns, or one that describes the exception that it throws. Either gets what the
/// readers of matrix files noted while it ran.
template <class Work>
Outcome outcome_of(const Request& request, Work work) {
  take_reading_log();
  Outcome outcome;
  try {
    outcome = work();
  } catch (...) {
    outcome = outcome_of_exception();
    for (const Kind kind : all_kinds)
      outcome.parameters[static_cast<std::size_t>(kind)] = request.choice(kind).values;
  }
  ReadingLog log = take_reading_log();
  outcome.readings = std::move(log.summaries);
  outcome.files_read = std::move(log.hashes);
  outcome.add_warnings(log.warnings);
  return outcome;
}

}  // namespace

Outcome run_case(const Request& request, const Observer& observer) {
  return outcome_of(request, [&] {
    use_threads(request.threads);
    BuiltProblem built(request);
    Outcome outcome = run_built_case(built, observer);
    built.visit([&](const auto& problem) {
      if (const auto* gridded = capability<HasGrid>(problem)) outcome.h = gridded->grid().h(0);
    });
    outcome.add_warnings(built.run().warnings);
    const Numbers& constants = built.run().constants;
    outcome.parameters[static_cast<std::size_t>(Kind::problem)] = built.context().used();
    outcome.unknowns = static_cast<std::int64_t>(constants.at("unknowns"));
    if (!request.tolerance_formula.empty()) outcome.tolerance = built.request().stop.tolerance;
    if (constants.contains("h")) outcome.h = constants.at("h");
    return outcome;
  });
}

Outcome survey_problem(const SurveyTask& task) {
  return outcome_of(task.request, [&] {
    BuiltProblem built(task.request);
    Outcome outcome{.status = Status::converged};
    built.visit([&](const auto& problem) { outcome.metrics = survey(problem); });
    return outcome;
  });
}

Outcome export_problem(const ExportTask& task) {
  return outcome_of(task.request, [&] {
    BuiltProblem built(task.request);
    built.visit([&]<class T>(const Problem<T>& problem) {
      if (!problem.is_linear()) throw InputError("a nonlinear problem has no matrix to export");
      if (const auto* series = capability<HasSeries<T>>(problem);
          series != nullptr && series->system_count() > 1)
        built.context().warn("the problem is a series, and only its first system is exported");
      if (!task.matrix_file.empty()) write_matrix(task.matrix_file, problem.matrix().entries());
      if (!task.rhs_file.empty()) write_vector(task.rhs_file, problem.rhs());
    });
    return Outcome{.status = Status::converged, .warnings = built.run().warnings};
  });
}

}  // namespace splitlab
