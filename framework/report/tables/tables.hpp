#pragma once

#include <iosfwd>
#include <vector>

#include "report/data/presentation.hpp"
#include "report/data/results.hpp"
#include "report/tables/sheet.hpp"

namespace splitlab::report {

/// The declared tables with the published values beside ours, then a table for each published block that they
/// do not show in full. For CSV and JSON the numbers are unrounded and each cell holds one fact.
std::vector<Sheet> tables_of(const Results& results, Format format);

void write_sheets(const std::vector<Sheet>& sheets, Format format, std::ostream& out);

/// What `run` prints when it has finished.
void print_tables(Database& database, const Presentation& presentation, std::ostream& out);

}  // namespace splitlab::report
