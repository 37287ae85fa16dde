#pragma once

#include <complex>
#include <functional>
#include <vector>

#include "protocol/messages.hpp"

namespace splitlab {

struct Observer {
  /// Called between the runs of a case, and before its answer is written to a file.
  std::function<void()> heartbeat = [] {};
  /// Receives the answer, if not null.
  std::vector<std::complex<double>>* answer = nullptr;
};

/// Builds, tunes, runs and verifies one case. Whatever is thrown on the way becomes the outcome's status.
Outcome run_case(const Request& request, const Observer& observer = {});

Outcome export_problem(const ExportTask& task);

}  // namespace splitlab
