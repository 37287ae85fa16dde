#pragma once

#include "report/data/results.hpp"

// Tells the commands that present stored results whether those are out of date.
namespace splitlab {

/// Compares the inputs and the code with which an experiment was last run with the files as they are now. No
/// plugin is loaded, and a missing file is no error, so a database can be read on any machine.
report::ChangedFiles changed_files(Database& database, const report::ReportSections& sections);

/// Prints the reasons why stored results may be out of date.
void print_warnings(const Names& warnings);

}  // namespace splitlab
