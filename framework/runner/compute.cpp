#include "runner/compute.hpp"

#include <map>

#include "runner/console.hpp"
#include "runner/processes/worker.hpp"

namespace splitlab {
namespace {

std::string result_line(const PlannedCase& planned, const Outcome& outcome) {
  std::string line = fmt::format("{}: {}", planned.item.title(), name_of(outcome.status));
  if (outcome.iterations) line += ", " + counted(static_cast<std::size_t>(*outcome.iterations), "iteration");
  if (outcome.status != Status::converged && !outcome.message.empty()) line += ": " + outcome.message;
  return line;
}

Provenance with_opened_files(Provenance provenance, const Names& files, const ComputeOptions& options) {
  for (const auto& file : files) {
    provenance.plugins[file] =
        options.is_remote && is_system_file(file) ? hash_of_binary(file) : state_of_opened_file(file);
  }
  return provenance;
}

}  // namespace

bool compute(Plan& plan, const std::vector<PlannedCase*>& cases, ResultStore& store,
             const ComputeOptions& options) {
  if (cases.empty()) return false;
  const Experiment& experiment = plan.experiment;
  Provenance provenance = plan.identifier.provenance();
  provenance.command = options.command_line;
  provenance.jobs = static_cast<int>(std::min(cases.size(), static_cast<std::size_t>(options.jobs)));
  provenance.experiment = experiment.id;
  provenance.experiment_text = experiment.document.text;
  std::map<Names, std::int64_t> provenance_by_opened_files;

  const auto commit = [&](PlannedCase& planned, const Outcome& outcome) {
    const Identity& identity = planned.identity;
    Transaction transaction(store.database());
    const Names opened = identity.binaries->opened_among(outcome.loaded_files);
    const auto [known, is_new] = provenance_by_opened_files.try_emplace(opened);
    if (is_new) known->second = store.add_provenance(with_opened_files(provenance, opened, options));
    const std::int64_t run_id = store.add_run(identity.case_id, identity.fingerprint, known->second, outcome);
    for (const auto& method : planned.methods) store.link(experiment.id, method, identity.case_id, run_id);
    transaction.commit();
    planned.stored = {run_id, true, outcome.status};
  };

  ProgressBar bar(experiment.id, cases.size(), options.quiet);
  std::size_t ended = 0;
  bool bad_input = false;
  const auto done = [&](PlannedCase& planned, Outcome outcome) {
    plan.identifier.restore_parameters(outcome, planned.item.request());
    commit(planned, outcome);
    if (options.stored) options.stored();
    ++ended;
    bad_input = bad_input || outcome.bad_input;
    if (is_accident(outcome.status) || !(options.quiet || bar.is_shown())) {
      say(fmt::format("[{}/{}] {}", ended, cases.size(), result_line(planned, outcome)));
    }
    for (const auto& warning : outcome.warnings) warn(planned.item.title() + ": " + warning);
  };
  std::vector<PlannedCase*> possible;
  for (PlannedCase* planned : cases) {
    const std::string& conflict = planned->identity.binaries->conflict;
    conflict.empty() ? possible.push_back(planned)
                     : done(*planned, {.status = Status::error, .message = conflict});
  }
  const auto assignment = [&](std::size_t index) {
    Assignment work{plan.identifier.for_worker(possible[index]->item.request()),
                    possible[index]->identity.binaries->isolated};
    work.request.seconds_limit = experiment.limits.seconds;
    return work;
  };
  run_requests(
      possible.size(), options.jobs, experiment.limits, assignment,
      [&](std::size_t index, Outcome outcome) { done(*possible[index], std::move(outcome)); },
      [&] { bar.update(ended); });
  return bad_input;
}

}  // namespace splitlab
