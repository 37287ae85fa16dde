#include "runner/slurm/cluster.hpp"

#include <algorithm>
#include <thread>

#include "runner/console.hpp"
#include "runner/processes/interrupt.hpp"
#include "runner/processes/shell.hpp"
#include "runner/slurm/job.hpp"

namespace splitlab {
namespace {

std::size_t sum_over_tasks(const std::vector<SlurmJob>& jobs, const auto& count) {
  std::size_t sum = 0;
  for (const SlurmJob& job : jobs) {
    for (std::size_t task = 1, tasks = job.task_count(); task <= tasks; ++task) sum += count(job, task);
  }
  return sum;
}

/// Whether squeue lists no task of these jobs. A busy controller fails to answer now and then, which must not
/// end a wait of hours. So this throws only after several failures in a row, which it counts in `failures`.
bool is_queue_empty(const std::vector<SlurmJob>& jobs, int& failures) {
  constexpr int most_failures = 5;
  try {
    const bool empty =
        std::ranges::all_of(jobs, [](const SlurmJob& job) { return job.open_tasks().queued.empty(); });
    failures = 0;
    return empty;
  } catch (const InputError&) {
    throw_if_interrupted();
    if (++failures == most_failures) throw;
    return false;
  }
}

}  // namespace

void wait_for_tasks(const std::filesystem::path& database, bool quiet) {
  using namespace std::chrono_literals;
  using Clock = std::chrono::steady_clock;
  const std::vector<SlurmJob> jobs = SlurmJob::all_of(database);
  const std::size_t total =
      sum_over_tasks(jobs, [](const SlurmJob& job, std::size_t task) { return job.case_ids(task).size(); });
  ProgressBar bar("on Slurm", total, quiet);
  int failures = 0;
  const auto started = Clock::now();
  for (std::size_t shown = 0; !is_queue_empty(jobs, failures);) {
    const std::size_t done = sum_over_tasks(jobs, std::mem_fn(&SlurmJob::results_counted));
    if (done != shown && !quiet && !bar.is_shown()) say(fmt::format("[{}/{}] done on Slurm", done, total));
    shown = done;
    // The longer the job, the less often the controller is asked.
    const auto pause = std::clamp<Clock::duration>((Clock::now() - started) / 20, 500ms, 30s);
    for (const auto until = Clock::now() + pause; Clock::now() < until; std::this_thread::sleep_for(50ms)) {
      throw_if_interrupted();
      bar.update(done);
    }
  }
}

Uncollected collect_ended_tasks(Database& database, const Names& assumed_ended) {
  Uncollected left;
  for (const SlurmJob& job : SlurmJob::all_of(database.file())) {
    const std::string id = job.id();
    OpenTasks open = job.open_tasks();
    if (std::ranges::count(assumed_ended, id) > 0) open.unknown.clear();
    for (const std::size_t task : open.queued) {
      for (auto& case_id : job.case_ids(task)) left.queued_cases.insert(std::move(case_id));
    }
    if (!open.unknown.empty()) {
      left.warnings.push_back(fmt::format(
          "Slurm job {0} comes from another cluster or user, and {1} of it may still be running. Collect it "
          "where it was submitted or, once it has ended, by `splitlab collect --db {2} --assume-ended {0}`",
          id, counted(open.unknown.size(), "task"), shell_line({database.file()})));
    }
    if (const std::size_t added = job.collect(database, open)) {
      say(fmt::format("collected {} from Slurm job {}", counted(added, "result"), id));
    }
  }
  return left;
}

std::string how_to_collect(const std::filesystem::path& database) {
  Names ids, commands;
  std::map<std::string, Names> by_cluster;
  for (const SlurmJob& job : SlurmJob::all_of(database)) {
    // On another cluster the same id is someone else's job.
    if (job.is_visible_here()) by_cluster[job.cluster()].push_back(ids.emplace_back(job.id()));
  }
  if (ids.empty()) return "";
  for (const auto& [cluster, its_ids] : by_cluster)
    commands.push_back("scancel " + (cluster.empty() ? "" : "--clusters=" + cluster + " ") +
                       join(its_ids, " "));
  return fmt::format(
      "Slurm job {} goes on: `splitlab collect --db {}` fetches its results, and `{}` stops it", join(ids),
      shell_line({database}), join(commands, "; "));
}

}  // namespace splitlab
