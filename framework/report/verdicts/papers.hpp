#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "report/data/presentation.hpp"

namespace splitlab::report {

/// The experiments of one folder, with what its `findings.md` says, if it has one.
struct Paper {
  std::filesystem::path folder;
  /// The heading of `findings.md`, or else the title of its one experiment, or the folder's name.
  std::string title;
  /// The lines of Markdown under that heading.
  Names findings;
  std::vector<const Presentation*> experiments;
  /// The paper's experiment files that are not among `experiments`.
  std::size_t left_out = 0;

  /// " (2 of its 6 experiments)", or nothing if none is left out.
  std::string coverage() const;
};

/// In the order in which they first appear.
std::vector<Paper> papers_of(const std::vector<Presentation>& presentations);

}  // namespace splitlab::report
