#pragma once

#include <vector>

#include "runner/processes/worker.hpp"

namespace splitlab {

/// For one component on one sample.
inline constexpr double longest_check_seconds = 60;

/// Has a worker try components on samples: its own, and every problem of the catalog on a small grid.
class PluginCheck {
 public:
  /// `given` holds the user's choices: parameters, a further sample, and a solver's partners.
  PluginCheck(const Catalog& catalog, Request given);

  /// One finding for each promise, over all the samples. None is `missed`.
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
