#pragma once

#include <optional>
#include <string>
#include <vector>

#include "experiment/experiment.hpp"
#include "runner/identity.hpp"
#include "store/result_store.hpp"

namespace splitlab {

struct PlannedCase {
  Case item;
  Identity identity;
  /// The labels of the methods that ask for it; it is computed once for all.
  Names methods;
  /// False if `--only` or `--shard` leaves it out.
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

  /// Keeps selected the cases whose titles contain any of `texts`, in any letter case.
  void select_titles(const Names& texts);

  /// Finds each case's stored result.
  void look_up(ResultStore& store);
  /// Looks up, and stores the experiment and its cases, in one transaction.
  void declare(ResultStore& store);

  Experiment experiment;
  Identifier identifier;
  std::vector<PlannedCase> cases;

 private:
  /// The files that the globs matched when the cases were made.
  Names globbed_;
  /// For each of the experiment's cases, its index in `cases`; nothing if its method already has that case.
  std::vector<std::optional<std::size_t>> places_;
};

/// Keeps selected part `shard` (from 1) of `shards` nearly equal parts. The split depends only on the cases,
/// so separate processes agree on it whatever their databases hold.
void select_shard(std::vector<Plan>& plans, std::size_t shard, std::size_t shards);

}  // namespace splitlab
