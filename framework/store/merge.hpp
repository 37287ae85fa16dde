#pragma once

#include <cstddef>

#include "store/database.hpp"

// Copies the results of one database into another, for `splitlab merge` and for collecting the tasks of a
// cluster job.
namespace splitlab {

enum class Merging {
  /// Copies the experiments as well as the results. If both databases have an experiment, the version that
  /// changed last says which cases it has, and in what order.
  everything,
  /// Copies only the results, for experiments that the target already declares.
  results,
};

/// Copies the runs that `target` lacks, with their provenance, histories, metrics and so on, in one
/// transaction. Each affected case then points to its latest run. Returns the number of runs that were added.
std::size_t merge_into(Database& target, Database& source, Merging what);

}  // namespace splitlab
