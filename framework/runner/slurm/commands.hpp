#pragma once

#include <set>
#include <string>

#include <splitlab/core/names.hpp>

// Calls sbatch, squeue and scontrol. Their own messages go straight to the user, and a failure throws
// InputError.
namespace splitlab::slurm {

struct JobId {
  std::string number;
  /// The cluster that has the job; empty if it is the one on which sbatch ran.
  std::string cluster;
};

struct Submission {
  /// The job's name, which must be unique. A job is looked up by its name, because asking for the id of a job
  /// that Slurm has forgotten is an error.
  std::string name;
  std::string script;
  /// The path of the tasks' logs, in which %a stands for the number of the task.
  std::string log;
  std::size_t tasks = 1;
  /// The most tasks that run at once; 0 for any number.
  std::size_t throttle = 0;
  int cpus_per_task = 1;
  /// The user's options for sbatch. Those that would override the name, the log or the array are left out,
  /// with a warning.
  Names options;
};

/// Submits a job array. Even if sbatch fails, this throws only if squeue does not list the job either.
JobId submit(const Submission& submission);

/// Returns those of the tasks 1 to `tasks` that squeue lists as waiting or running.
std::set<std::size_t> queued_tasks(const std::string& name, const std::string& cluster, std::size_t tasks);

/// Identifies a cluster, to tell it from another one that shares its file system.
struct Site {
  /// The cluster's name, controller and state folder; empty if scontrol does not answer.
  std::string controller;
  /// This machine and its Slurm client. They are compared instead if either site has no `controller`.
  std::string client;
  /// Whether squeue lists other users' jobs.
  bool shows_all_jobs = false;

  static const Site& here();
  bool is_same_as(const Site& other) const;
};

}  // namespace splitlab::slurm
