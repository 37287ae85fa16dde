// `splitlab collect` waits for a database's Slurm jobs and merges their results.
#include <splitlab/core/errors.hpp>

#include "cli/command.hpp"
#include "runner/console.hpp"
#include "runner/processes/interrupt.hpp"
#include "runner/slurm/cluster.hpp"
#include "runner/slurm/job.hpp"

namespace splitlab {
namespace {

int collect_results(const Arguments& arguments) {
  const auto file = arguments.database();
  if (SlurmJob::all_of(file).empty()) {
    if (!std::filesystem::exists(file)) throw InputError("there is no database {}", file.string());
    say(fmt::format("{} has no Slurm job to collect", file.string()));
    return exit_done;
  }
  Database database(file, Database::Access::write);
  catch_interrupts();
  if (!arguments.has("no-wait")) wait_for_tasks(file, false);
  const Uncollected left = collect_ended_tasks(database, arguments.all("assume-ended"));
  if (!left.queued_cases.empty())
    say(fmt::format("Slurm still holds {}; collect again later", counted(left.queued_cases.size(), "case")));
  for (const auto& message : left.warnings) warn(message);
  return left.warnings.empty() || arguments.has("no-wait") ? exit_done : exit_failed;
}

const Registration collect_command(
    {.name = "collect",
     .summary = "Wait for a database's Slurm jobs and merge their results",
     .options = {database_option(),
                 {"no-wait", "", "merge only the tasks that have ended"},
                 {"assume-ended", "ID", "take a job from another cluster or user for ended; repeatable",
                  Option::Takes::repeated}},
     .run = collect_results});

}  // namespace
}  // namespace splitlab
