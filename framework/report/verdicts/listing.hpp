#pragma once

#include <iosfwd>
#include <vector>

#include "report/verdicts/papers.hpp"
#include "report/verdicts/verdicts.hpp"

// What `check` prints, as text or Markdown.
namespace splitlab::report {

void write_verdicts(const Verdicts& verdicts, Format format, std::ostream& out);

/// The scorecard of the paper's experiments among `all`; nothing if they judge nothing. If it `stands_alone`,
/// without the verdicts above it, it also has the paper's findings and names what is unexpected.
void write_scorecard(const Paper& paper, const std::vector<Verdicts>& all, bool stands_alone, Format format,
                     std::ostream& out);

/// The published cells that fail a check, one line each.
Names unexpected_cells(const Verdicts& verdicts);

}  // namespace splitlab::report
