#pragma once

#include <set>
#include <string>

#include "store/database.hpp"

// All the Slurm jobs of one database.
namespace splitlab {

/// What is left after collecting.
struct Uncollected {
  /// The ids of the cases in tasks that wait or run.
  std::set<std::string> held;
  /// A warning for each job that cannot be followed from here.
  Names out_of_sight;
};

/// Merges the results of the tasks that are known to have ended. The user vouches for the jobs
/// `assumed_ended`.
Uncollected collect_ended_tasks(Database& database, const Names& assumed_ended = {});

/// Shows progress until the queue has no task left. Throws Interrupted, which leaves them running.
void wait_for_tasks(const std::filesystem::path& database, bool quiet);

/// What to tell a user who leaves while jobs of this cluster remain; empty if none does.
std::string how_to_collect(const std::filesystem::path& database);

}  // namespace splitlab
