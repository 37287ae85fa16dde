#include "runner/compute.hpp"

#include "runner/console.hpp"
#include "runner/processes/worker.hpp"
#include "runner/remembered_files.hpp"

namespace splitlab {
namespace {

std::string result_line(const PlannedCase& planned, const Outcome& outcome) {
  std::string line = fmt::format("{}: {}", planned.item.title(), name_of(outcome.status));
  if (outcome.iterations) line += ", " + counted(static_cast<std::size_t>(*outcome.iterations), "iteration");
  if (outcome.status != Status::converged && !outcome.message.empty()) line += ": " + outcome.message;
  return line;
}

Outcome changed_file_error(const std::string& file) {
  return {.status = Status::error,
          .message = fmt::format("{} has changed since this run began, so there is no result", file)};
}

/// Computes some cases of one experiment, and commits each as it ends.
class Computation {
 public:
  Computation(Plan& plan, std::size_t count, ResultStore& store, const ComputeOptions& options)
      : plan_(plan),
        store_(store),
        options_(options),
        count_(count),
        provenance_(plan.identifier.provenance()),
        bar_(plan.experiment.id, count, options.quiet) {
    provenance_.command = options.command_line;
    provenance_.jobs = static_cast<int>(std::min(count, static_cast<std::size_t>(options.jobs)));
    provenance_.experiment = plan.experiment.id;
    provenance_.experiment_text = plan.experiment.document.text;
  }

  /// Runs cases on new workers, and stops starting them as soon as one may have read a file that differs from
  /// its hash. Returns the cases that are left. The case that met the changed file is among them for one more
  /// try, since the file may have been put back by now.
  std::vector<PlannedCase*> run_until_a_file_changes(const std::vector<PlannedCase*>& wanted) {
    const std::vector<PlannedCase*> cases = runnable_among(wanted);
    std::vector<PlannedCase*> left;
    const auto receive = [&](std::size_t index, Outcome outcome) {
      PlannedCase& planned = *cases[index];
      const std::string changed = planned.identity.file_changed_during(outcome);
      if (changed.empty()) {
        finish(planned, std::move(outcome));
      } else if (retried_.insert(&planned).second) {
        left.push_back(&planned);
      } else {
        finish(planned, changed_file_error(changed));
      }
      return changed.empty();
    };
    const std::size_t started = run_requests(
        cases.size(), options_.jobs, plan_.experiment.limits,
        [&](std::size_t index) { return assignment_of(*cases[index]); }, receive,
        [&] { bar_.update(ended_); });
    left.insert(left.end(), cases.begin() + static_cast<std::ptrdiff_t>(started), cases.end());
    return left;
  }

  bool met_bad_input() const { return bad_input_; }

 private:
  /// Stores an error for each case that cannot run, and returns the rest.
  std::vector<PlannedCase*> runnable_among(const std::vector<PlannedCase*>& cases) {
    std::vector<PlannedCase*> possible;
    std::map<const Binaries*, std::string> changed_code;
    for (PlannedCase* planned : cases) {
      const Binaries& binaries = *planned->identity.binaries;
      const auto [code, is_new] = changed_code.try_emplace(&binaries);
      if (is_new) code->second = binaries.changed_file();
      const std::string changed = code->second.empty() ? planned->identity.changed_input() : code->second;
      if (!binaries.conflict.empty()) {
        finish(*planned, {.status = Status::error, .message = binaries.conflict});
      } else if (!changed.empty()) {
        finish(*planned, changed_file_error(changed));
      } else {
        possible.push_back(planned);
      }
    }
    return possible;
  }

  Assignment assignment_of(const PlannedCase& planned) const {
    Assignment work{plan_.identifier.for_worker(planned.item.request()), planned.identity.binaries->isolated};
    work.request.seconds_limit = plan_.experiment.limits.seconds;
    // A worker that has loaded the readers would list them among the libraries of its later cases, which
    // would then rerun with every change to the readers.
    if (!planned.identity.inputs.empty()) work.isolated.emplace_back("the readers");
    return work;
  }

  void finish(PlannedCase& planned, Outcome outcome) {
    plan_.identifier.restore_parameters(outcome, planned.item.request());
    commit(planned, outcome);
    if (options_.stored) options_.stored();
    ++ended_;
    bad_input_ = bad_input_ || outcome.bad_input;
    if (is_accident(outcome.status) || !(options_.quiet || bar_.is_shown()))
      say(fmt::format("[{}/{}] {}", ended_, count_, result_line(planned, outcome)));
    for (const auto& warning : outcome.warnings) warn(planned.item.title() + ": " + warning);
  }

  void commit(PlannedCase& planned, const Outcome& outcome) {
    const Identity& identity = planned.identity;
    Transaction transaction(store_.database());
    const std::int64_t provenance_id = provenance_for(identity, outcome);
    const std::int64_t run_id =
        store_.add_run(identity.case_id, identity.fingerprint, provenance_id, outcome);
    for (const auto& method : planned.methods)
      store_.set_entry_run(plan_.experiment.id, method, identity.case_id, run_id);
    transaction.commit();
    planned.stored = {run_id, true, outcome.status, provenance_id};
  }

  /// Returns the row of provenance for a result, adding it if need be. There is one row for each set of
  /// libraries that cases opened as they ran.
  std::int64_t provenance_for(const Identity& identity, const Outcome& outcome) {
    OpenedFileSet opened;
    for (const auto& file : identity.binaries->files_opened_by_case(outcome.loaded_files))
      opened[file] = was_loaded_as_remembered(file, outcome);
    const auto [known, is_new] = provenance_ids_.try_emplace(opened);
    if (!is_new) return known->second;
    Provenance provenance = provenance_;
    for (const auto& [file, is_as_hashed] : opened) {
      // The word "changed" never matches a hash, so the next run computes such a result again.
      RecordedFile record = is_as_hashed ? RecordedFile::opened(file) : RecordedFile{"changed", true};
      if (options_.is_remote && is_system_file(file)) record = {.hash = remembered_hash(file)};
      provenance.plugins[file] = record.stored_form();
    }
    return known->second = store_.add_provenance(provenance);
  }

  /// Maps the path of each opened file to whether the worker loaded the same bytes that this process has
  /// hashed.
  using OpenedFileSet = std::map<std::string, bool>;

  Plan& plan_;
  ResultStore& store_;
  const ComputeOptions& options_;
  std::size_t count_;
  Provenance provenance_;
  std::map<OpenedFileSet, std::int64_t> provenance_ids_;
  ProgressBar bar_;
  /// The cases that have been given their second try.
  std::set<const PlannedCase*> retried_;
  std::size_t ended_ = 0;
  bool bad_input_ = false;
};

}  // namespace

bool compute(Plan& plan, const std::vector<PlannedCase*>& cases, ResultStore& store,
             const ComputeOptions& options) {
  if (cases.empty()) return false;
  Computation computation(plan, cases.size(), store, options);
  for (auto left = cases; !left.empty();) left = computation.run_until_a_file_changes(left);
  return computation.met_bad_input();
}

}  // namespace splitlab
