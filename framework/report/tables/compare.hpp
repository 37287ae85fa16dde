#pragma once

#include <cstddef>

#include "report/tables/sheet.hpp"
#include "store/database.hpp"

namespace splitlab::report {

struct Differences {
  /// A row for each change, regressions first; the notes count what was compared.
  Sheet sheet;
  std::size_t regressions = 0;
};

/// Pairs the standing results by `case_id`. A time has changed if the ranges of its repetitions are further
/// apart than the share `slowdown`. Throws InputError if no case is in both.
Differences compare_databases(Database& before, Database& after, double slowdown);

}  // namespace splitlab::report
