#pragma once

#include <functional>
#include <string>
#include <vector>

#include "report/data/results.hpp"

// The HTML page that `splitlab report` writes.
namespace splitlab::report {

/// Reads every experiment of a database from the text of its file, as `run` stored it.
std::vector<ReportSections> stored_experiments(Database& database);

struct Page {
  std::string html;
  /// Warnings for the terminal, such as results that are out of date or a plot that could not be drawn.
  Names warnings;
};

/// Tells how an experiment's files have changed since its last run. The command line supplies it.
using ChangeFinder = std::function<ChangedFiles(Database&, const ReportSections&)>;

/// Builds the report as one self-contained HTML file, without scripts.
Page page_of(Database& database, const std::vector<ReportSections>& experiments,
             const ChangeFinder& changed_files);

}  // namespace splitlab::report
