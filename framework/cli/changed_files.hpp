#pragma once

#include "report/data/results.hpp"

namespace splitlab {

/// Compares the inputs and the code on which an experiment rested when it was last run with the files of
/// today. No plugin is loaded, and a file that is not here is no error, so a database can be read anywhere.
report::ChangedFiles changed_files(Database& database, const report::Presentation& presentation);

/// Prints the reasons why stored results may be out of date.
void print_warnings(const Names& warnings);

}  // namespace splitlab
