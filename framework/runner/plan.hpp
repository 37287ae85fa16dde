#pragma once

#include <optional>
#include <string>
#include <vector>

#include "experiment/experiment.hpp"
#include "runner/identity.hpp"
#include "store/result_store.hpp"

// Works out which cases of an experiment need computing. `run` makes a Plan for each file, calls
// `store_experiment`, and passes the cases that need computing to `compute` or to Slurm.
namespace splitlab {

/// One distinct case of an experiment, with its stored result if it has one.
struct PlannedCase {
  Case item;
  Identity identity;
  /// The labels of the methods that ask for this case. It is computed once for all of them.
  Names methods;
  /// Whether the case is to be run; `--only` and `--shard` can leave it out.
  bool selected = true;
  std::optional<StoredRun> stored;

  bool has_current_result() const { return stored && stored->is_current; }
  bool needs_computing() const { return !has_current_result() || is_accident(stored->status); }
  /// The reason for computing the case, as `--dry-run` prints it.
  std::string reason() const;
};

/// An experiment's distinct cases, and what the database knows of them.
class Plan {
 public:
  /// Hashes the input files and the binaries. `catalog` must outlive the plan.
  Plan(Experiment read, const Catalog& catalog);

  /// Selects only the cases whose titles contain any of `texts`, in any letter case.
  void select_titles(const Names& texts);

  /// Finds each case's stored result.
  void look_up(ResultStore& store);
  /// Calls `look_up`, and stores the experiment and its list of cases, in one transaction.
  void store_experiment(ResultStore& store);

  Experiment experiment;
  Identifier identifier;
  std::vector<PlannedCase> cases;

 private:
  /// The files that the globs matched when the cases were made.
  Names globbed_;
  /// For each of `experiment.cases`, its index in `cases`. There is none if it repeats an earlier case of the
  /// same method.
  std::vector<std::optional<std::size_t>> case_indices_;
};

/// Splits the selected cases into `shards` nearly equal parts, and deselects all but part `shard`, counted
/// from 1. The split depends only on the cases, so separate processes agree on it whatever their databases
/// hold.
void select_shard(std::vector<Plan>& plans, std::size_t shard, std::size_t shards);

}  // namespace splitlab
