#pragma once

#include <string>
#include <vector>

#include "report/data/cases.hpp"
#include "report/data/presentation.hpp"

namespace splitlab::report {

/// A table's numbers, arranged but not yet worded.
struct Pivot {
  /// Stands in for the grid size in the row or column that holds a fitted order.
  static constexpr std::string_view order_label = "order in 1/h";

  struct Entry {
    Summary summary;
    /// Index in `values`; in a row of orders it is not the column's.
    std::uint32_t value = 0;
    bool is_best = false;
    /// Equal for entries whose cases have the same set of problems.
    std::size_t problems = 0;
  };
  struct Column {
    Names keys;
    std::size_t value = 0;
    /// One for each row.
    std::vector<Entry> entries;
  };

  Keys row_keys;
  Keys column_keys;
  std::vector<Quantity> values;
  std::vector<Names> rows;
  std::vector<Column> columns;
  /// What a reader must know about these cases: mixed CPUs, why a case could not run.
  Names notes;
};

Pivot pivot_of(const Results& results, const TableLayout& layout);

}  // namespace splitlab::report
