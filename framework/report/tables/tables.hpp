#pragma once

#include <iosfwd>
#include <vector>

#include "report/data/results.hpp"
#include "report/tables/text_table.hpp"

// Makes the tables of an experiment, for `splitlab table`, `run` and `report`.
namespace splitlab::report {

/// Returns the declared tables, with the published values beside ours. They are followed by a table for each
/// [[published]] section that they do not show in full. For CSV and JSON the numbers are not rounded, and
/// each cell holds a single value.
std::vector<TextTable> tables_of(const Results& results, Format format);

/// Writes several tables with blank lines between them, or in JSON as one list.
void write_tables(const std::vector<TextTable>& tables, Format format, std::ostream& out);

}  // namespace splitlab::report
