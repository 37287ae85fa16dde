#pragma once

#include <functional>
#include <string>
#include <vector>

#include "runner/plan.hpp"

namespace splitlab {

struct ComputeOptions {
  int jobs = 1;
  /// No progress: only warnings and accidents.
  bool quiet = false;
  /// For the provenance.
  std::string command_line;
  /// For a cluster's node, whose system files the machine that reads the results cannot check.
  bool is_remote = false;
  /// Called after each result is committed.
  std::function<void()> stored;
};

/// Computes `cases`, which belong to a declared `plan`, on this machine, and commits each as it ends. A
/// result is stored only if the worker read the files that were hashed for the plan; otherwise the case is
/// tried once more, and then ends as an error. Returns true if any met a mistake in the user's input. Throws
/// Interrupted.
bool compute(Plan& plan, const std::vector<PlannedCase*>& cases, ResultStore& store,
             const ComputeOptions& options);

}  // namespace splitlab
