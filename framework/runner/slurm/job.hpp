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
  /// The most that run at once; 0 for any number.
  std::size_t throttle = 0;
  /// Cases at once within a task, and the most threads that one takes.
  int jobs = 1;
  int threads = 1;
  Names sbatch_options;
  /// As for `load_catalog`.
  Names plugin_folders;
  std::string command_line;
};

/// The tasks of a job that are not known to have ended.
struct OpenTasks {
  /// Waiting or running.
  std::set<std::size_t> queued;
  /// Unfinished, and in a queue that cannot be seen from here if in any.
  std::set<std::size_t> unknown;
};

/// A job array, and the folder beside the database through which its tasks get their work and return their
/// results. Each task writes a database of its own, because locks cannot be trusted on network file systems.
/// Tasks count from 1.
class SlurmJob {
 public:
  /// Deals `case_ids`, which belong to `plans`, among the tasks and calls sbatch.
  static SlurmJob submit(const std::filesystem::path& database, const std::vector<const Plan*>& plans,
                         const Names& case_ids, const SlurmOptions& options);
  /// The jobs for this database that have not been collected in full, and that this user may read.
  static std::vector<SlurmJob> all_of(const std::filesystem::path& database);

  explicit SlurmJob(std::filesystem::path folder) : folder_(std::move(folder)) {}

  std::string id() const;
  /// Empty unless sbatch sent it to a cluster by name.
  std::string cluster() const;
  std::size_t task_count() const;
  std::string command_line() const;
  /// The experiment files as they were at submission.
  std::vector<Document> documents() const;
  Names case_ids(std::size_t task) const;
  Fingerprints fingerprints() const;

  std::filesystem::path database_of(std::size_t task) const { return task_file(task, "db"); }
  /// Progress goes through plain files, which are safe to read from another machine.
  void count_result(std::size_t task) const;
  std::size_t results_counted(std::size_t task) const;
  /// Called by a task that has closed its database after its last case.
  void mark_finished(std::size_t task) const;

  /// Whether squeue here would list it, so that a task which it does not list has ended.
  bool is_in_sight() const;
  /// Throws InputError if the squeue of the job's own cluster fails.
  OpenTasks open_tasks() const;
  /// Merges the results of the other tasks and shows their messages. Removes the folder if none is open.
  /// Returns the number of new results.
  std::size_t collect(Database& target, const OpenTasks& open) const;

 private:
  std::filesystem::path task_file(std::size_t task, std::string_view extension) const;
  std::string name() const;
  std::string script(const SlurmOptions& options) const;
  bool has_finished(std::size_t task) const;
  std::size_t collect_task(Database& target, std::size_t task) const;

  std::filesystem::path folder_;
};

}  // namespace splitlab
