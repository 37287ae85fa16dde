#pragma once

#include <complex>
#include <functional>
#include <vector>

#include "protocol/messages.hpp"

namespace splitlab {

/// The ways in which the caller of run_case follows the case.
struct Observer {
  /// Called between the runs of a case, and before its answer is written to a file. The worker uses it to
  /// tell its parent to restart the time limit.
  std::function<void()> heartbeat = [] {};
  /// Called in each run of a series, as each system ends.
  std::function<void(const SystemOutcome&)> system_ended = [](const SystemOutcome&) {};
  /// Receives the answer, or those of a series one after another, if not null.
  std::vector<std::complex<double>>* answer = nullptr;
};

/// Builds, tunes, runs and verifies one case. Whatever is thrown on the way becomes the outcome's status.
Outcome run_case(const Request& request, const Observer& observer = {});

/// Builds a problem, and returns what `survey` finds as the metrics.
Outcome survey_problem(const SurveyTask& task);

/// Builds a problem, and writes its matrix and right-hand side to the task's files.
Outcome export_problem(const ExportTask& task);

}  // namespace splitlab
