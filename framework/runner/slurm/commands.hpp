#pragma once

#include <set>
#include <string>

#include <splitlab/core/names.hpp>

// Slurm's commands, whose own messages go straight to the user. A failure is an InputError.
namespace splitlab::slurm {

struct JobId {
  std::string number;
  /// Empty for the cluster on which sbatch ran.
  std::string cluster;
};

struct Submission {
  /// Unique, since a job is looked up by it: asking for the id of a job that Slurm has forgotten is an error.
  std::string name;
  std::string script;
  /// With %a for the task.
  std::string log;
  std::size_t tasks = 1;
  /// The most tasks that run at once; 0 for any number.
  std::size_t throttle = 0;
  int cpus_per_task = 1;
  /// The user's. Those that would undo the other members are left out, with a warning.
  Names options;
};

/// Throws only if no job is known to be queued.
JobId submit(const Submission& submission);

/// Those of tasks 1 to `tasks` that squeue lists, waiting or running.
std::set<std::size_t> queued_tasks(const std::string& name, const std::string& cluster, std::size_t tasks);

/// Tells one cluster from another that shares its file system.
struct Site {
  /// The cluster's name, controller and state folder; empty if scontrol does not answer.
  std::string controller;
  /// This machine and its Slurm client, which stand in when either side has no `controller`.
  std::string client;
  /// Whether squeue lists other users' jobs.
  bool shows_all_jobs = false;

  static const Site& here();
  bool is_same_as(const Site& other) const;
};

}  // namespace splitlab::slurm
