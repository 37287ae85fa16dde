#pragma once

#include <vector>

#include "runner/processes/worker.hpp"

namespace splitlab {

/// The time limit for checking one component on one sample.
inline constexpr double longest_check_seconds = 60;

/// The runner's side of `check-plugin`. It has a worker try a component on sample systems: the worker's own,
/// and every problem of the catalog on a small grid.
class PluginCheck {
 public:
  /// `given` holds the user's choices: parameters, a further problem to try, and the splitting and strategy
  /// for a solver.
  PluginCheck(const Catalog& catalog, Request given);

  /// Returns one finding for each promise, over all the samples. A promise that is still `missed` at the end
  /// has `failed`.
  CheckReport check(const Component& component);

 private:
  Choice choice_of(const Component& component) const;
  CheckTask with_problem(CheckTask task, const Component& problem) const;
  std::vector<CheckTask> tasks_for(const Component& component) const;

  const Catalog& catalog_;
  Request given_;
  Worker worker_{{.seconds = longest_check_seconds}};
};

}  // namespace splitlab
