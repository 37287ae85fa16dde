#pragma once

#include <cstddef>

#include "report/tables/sheet.hpp"
#include "store/database.hpp"

// Compares the results in two databases, for `splitlab compare`.
namespace splitlab::report {

struct Differences {
  /// A table with a row for each change, regressions first. Its notes count the cases that were compared.
  Sheet sheet;
  std::size_t regressions = 0;
};

/// Compares the latest results of the cases that have the same `case_id` in both databases. A time counts as
/// changed if the gap between the ranges of its repetitions exceeds the fraction `slowdown` of the faster
/// time. Throws InputError if the databases have no case in common.
Differences compare_databases(Database& before, Database& after, double slowdown);

}  // namespace splitlab::report
