#pragma once

#include <functional>
#include <string>
#include <vector>

#include "runner/plan.hpp"

// Computes the missing cases of an experiment on this machine, and stores their results.
namespace splitlab {

struct ComputeOptions {
  /// How many cases are computed at once.
  int jobs = 1;
  /// Whether to show no progress, but only warnings and the cases that crashed, failed or hit a limit.
  bool quiet = false;
  /// The command line, which is stored in the provenance.
  std::string command_line;
  /// Whether this is a node of a cluster. The machine that reads the results cannot check this one's system
  /// files.
  bool is_remote = false;
  /// If set, this is called after each result is committed.
  std::function<void()> stored;
};

/// Computes `cases` and commits each as it ends. They belong to `plan`, on which `store_experiment` has been
/// called. A result is stored only if the worker read the same files that were hashed for the plan; otherwise
/// the case is tried once more, and then ends as an error. Returns true if any case met a mistake in the
/// user's input. Throws Interrupted.
bool compute(Plan& plan, const std::vector<PlannedCase*>& cases, ResultStore& store,
             const ComputeOptions& options);

}  // namespace splitlab
