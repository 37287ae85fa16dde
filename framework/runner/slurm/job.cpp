#include "runner/slurm/job.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <fstream>
#include <iterator>
#include <random>
#include <sstream>

#include "base/draft_file.hpp"
#include "base/mapped_file.hpp"
#include "runner/console.hpp"
#include "runner/machine.hpp"
#include "runner/plugins/plugins.hpp"
#include "runner/plugins/python_plugins.hpp"
#include "runner/processes/shell.hpp"
#include "runner/slurm/commands.hpp"
#include "store/merge.hpp"

namespace splitlab {
namespace {

namespace fs = std::filesystem;

fs::path jobs_folder(const fs::path& database) {
  return fs::absolute(database).lexically_normal().string() + ".slurm";
}

std::string read_text(const fs::path& file) { return std::string(MappedFile(file).bytes()); }

/// While this object lives, the process's umask gives new files and folders the same permissions as the
/// database, so that colleagues who share it can collect the job. Slurm passes the mask on to the tasks.
class DatabaseUmask {
 public:
  explicit DatabaseUmask(const fs::path& database) {
    const auto mode = static_cast<mode_t>(fs::status(database).permissions()) | S_IRWXU;
    const mode_t searchable_if_readable = mode | (mode & (S_IRGRP | S_IROTH)) >> 2;
    former_ = umask(~searchable_if_readable & ACCESSPERMS);
  }
  ~DatabaseUmask() { umask(former_); }
  DatabaseUmask(const DatabaseUmask&) = delete;
  DatabaseUmask& operator=(const DatabaseUmask&) = delete;

 private:
  mode_t former_;
};

fs::path new_job_folder(const fs::path& database) {
  std::random_device random;
  while (true) {
    fs::path folder = jobs_folder(database) / fmt::format("splitlab-{:08x}{:08x}", random(), random());
    std::error_code failure;
    if (fs::create_directories(folder, failure)) return folder;
    if (failure) throw InputError("cannot create {}: {}", folder.string(), failure.message());
  }
}

std::string fingerprint_lines(const std::vector<const Plan*>& plans) {
  std::set<const Binaries*> all;
  for (const Plan* plan : plans) {
    for (const PlannedCase& planned : plan->cases) all.insert(planned.identity.binaries.get());
  }
  std::string lines;
  for (const Binaries* binaries : all)
    lines += binaries->portable_fingerprint + " " + binaries->fingerprint + "\n";
  return lines;
}

void remove_job_folder(const fs::path& folder) {
  std::error_code still_in_use;
  fs::remove(folder / "job-id", still_in_use);
  fs::remove_all(folder, still_in_use);
  fs::remove(folder.parent_path(), still_in_use);
}

}  // namespace

SlurmJob SlurmJob::submit(const fs::path& database, const std::vector<const Plan*>& plans,
                          const Names& case_ids, const SlurmOptions& options) {
  const DatabaseUmask shared(database);
  SlurmJob job(new_job_folder(database));
  slurm::JobId id;
  try {
    for (std::size_t i = 0; i < plans.size(); ++i) {
      const Document& document = plans[i]->experiment.document;
      write_whole_file(job.folder_ / fmt::format("experiment-{}.toml", i + 1), document.text);
      write_whole_file(job.folder_ / fmt::format("experiment-{}.path", i + 1),
                       fs::absolute(document.path).string());
    }
    write_whole_file(job.folder_ / "fingerprints", fingerprint_lines(plans));
    Names sorted = case_ids;
    std::ranges::sort(sorted);
    Names lists(std::min(options.tasks, sorted.size()));
    for (std::size_t i = 0; i < sorted.size(); ++i) lists[i % lists.size()] += sorted[i] + "\n";
    for (std::size_t i = 0; i < lists.size(); ++i) write_whole_file(job.task_file(i + 1, "cases"), lists[i]);
    write_whole_file(job.folder_ / "command", options.command_line);
    const slurm::Site& site = slurm::Site::here();
    write_whole_file(job.folder_ / "site",
                     fmt::format("{}\n{}\n{}\n", site.controller, site.client, getuid()));
    write_whole_file(job.folder_ / "job.sh", job.script(options));
    // sbatch reads % in the name of a log as the start of a field, so it is doubled.
    id = slurm::submit({.name = job.folder_.filename(),
                        .script = job.folder_ / "job.sh",
                        .log = boost::replace_all_copy(job.folder_.string(), "%", "%%") + "/task-%a.log",
                        .tasks = lists.size(),
                        .throttle = options.throttle,
                        .cpus_per_task = options.jobs * options.threads,
                        .options = options.sbatch_options});
  } catch (...) {
    remove_job_folder(job.folder_);
    throw;
  }
  write_whole_file(job.folder_ / "cluster", id.cluster);
  write_whole_file(job.folder_ / "job-id", id.number);
  return job;
}

std::string SlurmJob::script(const SlurmOptions& options) const {
  Names command = {executable_path(), "slurm-task", folder_, "--jobs", std::to_string(options.jobs)};
  // The task is given exactly the libraries that were fingerprinted, whatever environment the cluster gives
  // it.
  for (const auto& library : plugin_libraries(options.plugin_folders)) {
    command.insert(command.end(), {"--plugin-path", library});
  }
  return fmt::format("#!/bin/sh\nunset SPLITLAB_PLUGIN_PATH\n{}exec {} \"$SLURM_ARRAY_TASK_ID\"\n",
                     python_exports(), shell_line(command));
}

std::vector<SlurmJob> SlurmJob::all_of(const fs::path& database) {
  std::vector<SlurmJob> jobs;
  std::error_code no_folder;
  for (const auto& entry : fs::directory_iterator(jobs_folder(database), no_folder)) {
    if (access((entry.path() / "job-id").c_str(), R_OK) == 0) jobs.emplace_back(entry.path());
  }
  return jobs;
}

fs::path SlurmJob::task_file(std::size_t task, std::string_view extension) const {
  return folder_ / fmt::format("task-{}.{}", task, extension);
}

std::string SlurmJob::id() const { return read_text(folder_ / "job-id"); }

std::string SlurmJob::cluster() const {
  std::string name;
  std::ifstream(folder_ / "cluster") >> name;
  return name;
}

std::string SlurmJob::command_line() const { return read_text(folder_ / "command"); }

std::size_t SlurmJob::task_count() const {
  std::size_t count = 0;
  while (fs::exists(task_file(count + 1, "cases"))) ++count;
  return count;
}

std::vector<Document> SlurmJob::documents() const {
  std::vector<Document> all;
  while (true) {
    fs::path file = folder_ / fmt::format("experiment-{}.toml", all.size() + 1);
    if (!fs::exists(file)) return all;
    const std::string text = read_text(file);
    all.push_back(parse_document(text, read_text(file.replace_extension("path"))));
  }
}

Names SlurmJob::case_ids(std::size_t task) const {
  std::istringstream lines(read_text(task_file(task, "cases")));
  return {std::istream_iterator<std::string>(lines), {}};
}

Fingerprints SlurmJob::fingerprints() const {
  Fingerprints all;
  std::ifstream lines(folder_ / "fingerprints");
  for (std::string portable, whole; lines >> portable >> whole;) all[portable] = whole;
  return all;
}

void SlurmJob::count_result(std::size_t task) const {
  std::ofstream(task_file(task, "progress"), std::ios::app) << '.';
}

std::size_t SlurmJob::results_counted(std::size_t task) const {
  std::error_code not_started;
  const auto size = fs::file_size(task_file(task, "progress"), not_started);
  return not_started ? 0 : size;
}

void SlurmJob::mark_finished(std::size_t task) const { write_whole_file(task_file(task, "finished"), ""); }

bool SlurmJob::has_finished(std::size_t task) const {
  // A job that version 0.1 submitted has no file `site`, and its tasks do not mark their end. Their results
  // are counted instead.
  return fs::exists(task_file(task, "finished")) ||
         (!fs::exists(folder_ / "site") && results_counted(task) >= case_ids(task).size());
}

bool SlurmJob::is_visible_here() const {
  const slurm::Site& here = slurm::Site::here();
  slurm::Site origin;
  std::ifstream lines(folder_ / "site");
  uid_t owner = 0;
  std::getline(std::getline(lines, origin.controller), origin.client) >> owner;
  return here.is_same_as(origin) && (owner == getuid() || (here.shows_all_jobs && cluster().empty()));
}

OpenTasks SlurmJob::open_tasks() const {
  const std::size_t count = task_count();
  const bool is_visible = is_visible_here();
  OpenTasks open;
  try {
    open.queued = slurm::queued_tasks(folder_.filename(), cluster(), count);
  } catch (const InputError&) {
    if (is_visible) throw;
  }
  for (std::size_t task = 1; task <= count && !is_visible; ++task) {
    if (!open.queued.contains(task) && !has_finished(task)) open.unknown.insert(task);
  }
  return open;
}

std::size_t SlurmJob::collect_task(Database& target, std::size_t task) const {
  const std::string title = fmt::format("task {} of Slurm job {}", task, id());
  if (const auto log = task_file(task, "log"); access(log.c_str(), R_OK) == 0) {
    std::istringstream lines(read_text(log));
    for (std::string line; std::getline(lines, line);) say(fmt::format("{}: {}", title, line));
    std::error_code not_ours;
    fs::remove(log, not_ours);
  }
  if (!fs::exists(database_of(task))) return 0;
  Database source(database_of(task), Database::Access::read);
  return merge_into(target, source, Merging::results);
}

std::size_t SlurmJob::collect(Database& target, const OpenTasks& open) const {
  std::size_t added = 0;
  for (std::size_t task = 1, count = task_count(); task <= count; ++task) {
    if (!open.queued.contains(task) && !open.unknown.contains(task)) added += collect_task(target, task);
  }
  if (!open.queued.empty() || !open.unknown.empty()) return added;
  // The merged results must be on the disk before their only other copy goes.
  target.execute("PRAGMA wal_checkpoint(FULL)");
  remove_job_folder(folder_);
  return added;
}

}  // namespace splitlab
