#pragma once

#include <functional>
#include <string>
#include <vector>

#include "report/data/results.hpp"

namespace splitlab::report {

/// The experiments of a database, from the texts that `run` stored.
std::vector<Presentation> stored_presentations(Database& database);

struct Page {
  std::string html;
  /// What is missing from it, for the person who asked for it.
  Names warnings;
};

using ChangeFinder = std::function<ChangedFiles(Database&, const Presentation&)>;

/// One self-contained HTML file, without scripts.
Page page_of(Database& database, const std::vector<Presentation>& presentations,
             const ChangeFinder& changed_files);

}  // namespace splitlab::report
