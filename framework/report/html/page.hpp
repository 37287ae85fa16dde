#pragma once

#include <string>
#include <vector>

#include "report/data/presentation.hpp"
#include "store/database.hpp"

namespace splitlab::report {

/// The experiments of a database, from the texts that `run` stored.
std::vector<Presentation> stored_presentations(Database& database);

struct Page {
  std::string html;
  /// What is missing from it, for the person who asked for it.
  Names warnings;
};

/// One self-contained HTML file, without scripts.
Page page_of(Database& database, const std::vector<Presentation>& presentations);

}  // namespace splitlab::report
