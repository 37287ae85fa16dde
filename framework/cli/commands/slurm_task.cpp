// `splitlab slurm-task` is the internal command by which one task of a Slurm job computes its share of the
// cases.
#include <set>

#include "cli/command.hpp"
#include "runner/compute.hpp"
#include "runner/console.hpp"
#include "runner/processes/interrupt.hpp"
#include "runner/slurm/job.hpp"

namespace splitlab {
namespace {

/// Gives the cases the fingerprints of the machine that submitted the job. A node's system libraries often
/// differ from that machine's, which would otherwise never accept the results. Returns false if some case's
/// code differs in more than system libraries.
bool adopt_fingerprints(Plan& plan, const Fingerprints& submitted) {
  bool all = true;
  for (PlannedCase& planned : plan.cases) {
    const auto found = submitted.find(planned.identity.binaries->portable_fingerprint);
    if (found != submitted.end()) planned.identity.fingerprint = found->second;
    all = all && found != submitted.end();
  }
  return all;
}

/// Computes the task's cases into its own database. Returns the number of listed cases that the experiment
/// files no longer give.
std::size_t compute_task(const SlurmJob& job, std::size_t task, const Arguments& arguments) {
  const Names listed = job.case_ids(task);
  std::set<std::string> wanted(listed.begin(), listed.end());
  const ComputeOptions options{.jobs = static_cast<int>(arguments.integer("jobs", 1, 1)),
                               .quiet = true,
                               .command_line = job.command_line(),
                               .is_remote = true,
                               .stored = [&] { job.count_result(task); }};
  const Catalog catalog = arguments.catalog();
  Database database(job.database_of(task), Database::Access::write_alone);
  ResultStore store(database);
  catch_interrupts();
  for (Document& document : job.documents()) {
    Plan whole(read_experiment(std::move(document), catalog), catalog);
    whole.experiment.cases.clear();
    for (const PlannedCase& planned : whole.cases) {
      if (wanted.erase(planned.identity.case_id) > 0) whole.experiment.cases.push_back(planned.item);
    }
    Plan share(std::move(whole.experiment), catalog);
    if (!adopt_fingerprints(share, job.fingerprints())) {
      warn(
          "splitlab, a plugin or one of their libraries is not the one that was submitted; `splitlab run` "
          "takes these results only where it loads the same files");
    }
    share.store_experiment(store);
    // A task that Slurm has requeued finds part of its work done.
    std::vector<PlannedCase*> missing;
    for (PlannedCase& planned : share.cases) {
      if (planned.needs_computing()) missing.push_back(&planned);
    }
    compute(share, missing, store, options);
  }
  return wanted.size();
}

int run_slurm_task(const Arguments& arguments) {
  const SlurmJob job(arguments.operands[0]);
  const auto task = static_cast<std::size_t>(parse_number(arguments.operands[1]).value_or(0));
  const std::size_t left_out = compute_task(job, task, arguments);
  job.mark_finished(task);
  if (left_out == 0) return exit_done;
  warn(fmt::format("{} left out: an input file or a plugin has changed since the submission",
                   counted(left_out, "case")));
  return exit_failed;
}

// The command has no summary, so the help does not list it. Only the scripts of `run --slurm` call it.
const Registration slurm_task_command({.name = "slurm-task",
                                       .operands = "FOLDER TASK",
                                       .options = {{"jobs", "N", "cases at once"}},
                                       .run = run_slurm_task});

}  // namespace
}  // namespace splitlab
