#pragma once

#include <vector>

#include "report/data/cases.hpp"
#include "report/data/sections.hpp"

namespace splitlab::report {

/// The numbers of a [[table]], grouped into rows and columns but not yet formatted. tables.cpp turns it into
/// a TextTable.
struct Pivot {
  /// The text that replaces the grid size in the row or column that holds a fitted order.
  static constexpr std::string_view order_label = "order in 1/h";

  /// One cell of the table.
  struct Entry {
    Summary summary;
    /// The index in `values` of the quantity that the cell shows. It differs from the column's in a row of
    /// fitted orders.
    std::uint32_t value = 0;
    /// True if the cell has the lowest cost among the methods on the same problems. It is then set in bold.
    bool is_best = false;
    /// A hash of the set of problems among the cell's cases. Only cells with the same set compete to be the
    /// best.
    std::size_t problems = 0;
  };
  struct Column {
    /// The texts of `column_keys` in this column.
    Names keys;
    /// The index in `values` of the column's quantity.
    std::size_t value = 0;
    /// The column's cell in each row.
    std::vector<Entry> entries;
  };

  Keys row_keys;
  Keys column_keys;
  std::vector<Quantity> values;
  /// For each row, the texts of `row_keys`.
  std::vector<Names> rows;
  std::vector<Column> columns;
  /// Notes to print under the table, such as why a case could not run, or that the times come from different
  /// CPUs.
  Names notes;
};

Pivot pivot_of(const Results& results, const TableLayout& layout);

}  // namespace splitlab::report
