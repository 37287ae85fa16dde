#pragma once

#include <iosfwd>
#include <vector>

#include "report/verdicts/papers.hpp"
#include "report/verdicts/verdicts.hpp"

// Writes the verdicts and scorecards that `splitlab check` prints, as text or Markdown.
namespace splitlab::report {

/// Writes the verdict on each claim and each [[published]] section of one experiment.
void write_verdicts(const Verdicts& verdicts, Format format, std::ostream& out);

/// Writes the scorecard of one paper. `all` must hold the verdicts of each of its experiments. Nothing is
/// written if they judge nothing and have all their results. `stands_alone` says that the verdicts are not
/// printed above; the scorecard then also gives the paper's findings, and lists what is unexpected.
void write_scorecard(const Paper& paper, const std::vector<Verdicts>& all, bool stands_alone, Format format,
                     std::ostream& out);

/// Returns a line of text for each published value that fails the check.
Names unexpected_cells(const Verdicts& verdicts);

}  // namespace splitlab::report
