#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "report/data/sections.hpp"

namespace splitlab::report {

/// A paper is the set of experiments in one folder, together with that folder's `findings.md` if it has one.
struct Paper {
  std::filesystem::path folder;
  /// The heading of `findings.md`. Without one, it is the title of the only experiment, or else the folder's
  /// name.
  std::string title;
  /// The lines of `findings.md` below that heading.
  Names findings;
  std::vector<const ReportSections*> experiments;
  /// The number of experiment files in the folder that are not among `experiments`. It is counted only if
  /// there is a `findings.md`.
  std::size_t left_out = 0;

  /// A suffix for the title, such as " (2 of its 6 experiments)"; empty if no experiment is left out.
  std::string coverage() const;
};

/// Groups the experiments into papers, in the order in which their folders first appear.
std::vector<Paper> papers_of(const std::vector<ReportSections>& experiments);

}  // namespace splitlab::report
