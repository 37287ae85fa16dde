#pragma once

#include <set>
#include <string>

#include "store/database.hpp"

// Follows all the Slurm jobs of one database, and collects their results.
namespace splitlab {

/// The work that could not be collected yet.
struct Uncollected {
  /// The ids of the cases in tasks that are still waiting or running.
  std::set<std::string> queued_cases;
  /// A warning for each job that cannot be followed from here.
  Names warnings;
};

/// Merges the results of the tasks that are known to have ended. `assumed_ended` lists the ids of jobs that
/// cannot be followed from here, but that the user says have ended.
Uncollected collect_ended_tasks(Database& database, const Names& assumed_ended = {});

/// Shows progress until the queue has no task left. Throws Interrupted, and the tasks then go on running.
void wait_for_tasks(const std::filesystem::path& database, bool quiet);

/// Returns advice for a user who leaves while jobs of this cluster remain, or "" if none does.
std::string how_to_collect(const std::filesystem::path& database);

}  // namespace splitlab
