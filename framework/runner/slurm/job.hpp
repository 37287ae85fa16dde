#pragma once

#include <filesystem>
#include <set>
#include <string>
#include <vector>

#include "runner/plan.hpp"

namespace splitlab {

struct SlurmOptions {
  /// The most tasks in the array.
  std::size_t tasks = 1;
  /// The most tasks that run at once; 0 for any number.
  std::size_t throttle = 0;
  /// How many cases a task computes at once, and the most threads that one case takes.
  int jobs = 1;
  int threads = 1;
  Names sbatch_options;
  /// The folders of --plugin-path.
  Names plugin_folders;
  std::string command_line;
};

/// The tasks of a job that are not known to have ended.
struct OpenTasks {
  /// The tasks that squeue lists as waiting or running.
  std::set<std::size_t> queued;
  /// The tasks that have not finished, of a job whose queue cannot be seen from here.
  std::set<std::size_t> unknown;
};

/// A job array, and the folder beside the database through which its tasks get their work and return their
/// results. Each task writes a database of its own, because locks cannot be trusted on network file systems.
/// Tasks count from 1.
/// `run --slurm` calls `submit`. On a node, `slurm-task` reads its cases from the folder, computes them and
/// calls `mark_finished`. Then `run` or `collect` calls `open_tasks` and `collect`.
class SlurmJob {
 public:
  /// Shares `case_ids`, which belong to `plans`, among the tasks, writes the folder and calls sbatch.
  static SlurmJob submit(const std::filesystem::path& database, const std::vector<const Plan*>& plans,
                         const Names& case_ids, const SlurmOptions& options);
  /// Returns the jobs for this database that have not been collected in full, and that this user may read.
  static std::vector<SlurmJob> all_of(const std::filesystem::path& database);

  explicit SlurmJob(std::filesystem::path folder) : folder_(std::move(folder)) {}

  std::string id() const;
  /// The cluster that has the job; empty unless sbatch sent it to one by name.
  std::string cluster() const;
  std::size_t task_count() const;
  std::string command_line() const;
  /// The experiment files as they were at submission.
  std::vector<Document> documents() const;
  Names case_ids(std::size_t task) const;
  Fingerprints fingerprints() const;

  std::filesystem::path database_of(std::size_t task) const { return task_file(task, "db"); }
  /// A task counts each result that it stores. The count is kept in a plain file, which is safe to read from
  /// another machine.
  void count_result(std::size_t task) const;
  std::size_t results_counted(std::size_t task) const;
  /// A task calls this once it has closed its database after its last case.
  void mark_finished(std::size_t task) const;

  /// Whether squeue on this machine would list the job. Only then has a task that it does not list certainly
  /// ended.
  bool is_visible_here() const;
  /// Throws InputError if the squeue of the job's own cluster fails.
  OpenTasks open_tasks() const;
  /// Merges the results of the tasks that are not in `open`, and prints their messages. Removes the folder if
  /// no task is open. Returns the number of new results.
  std::size_t collect(Database& target, const OpenTasks& open) const;

 private:
  std::filesystem::path task_file(std::size_t task, std::string_view extension) const;
  std::string script(const SlurmOptions& options) const;
  bool has_finished(std::size_t task) const;
  std::size_t collect_task(Database& target, std::size_t task) const;

  std::filesystem::path folder_;
};

}  // namespace splitlab
