#pragma once

#include <string>

#include "report/verdicts/papers.hpp"
#include "report/verdicts/scorecard.hpp"

// Parts of the HTML report; each function returns a piece of HTML. Green, amber and red say whether the
// paper's claims hold. Whether the verdicts are those that the files expect is shown apart from that: in grey
// if they are, and in a purple box if not.
namespace splitlab::report {

/// One claim with its verdict, evidence and condition.
std::string claim_html(const ClaimVerdict& verdict);

/// The paper's findings.md. Paragraphs and list items are converted, and any other Markdown is shown as it is
/// written.
std::string findings_html(const Paper& paper);

/// The lines of the scorecard, as a definition list.
std::string scorecard_html(const Scorecard& card);

/// The six cells of a summary table's row that count the claims and the published values.
std::string score_cells(const Scorecard& card);
/// The head of a summary table: the heading `first`, those of the six counts, and the heading `last`.
std::string score_headings(const std::string& first, const std::string& last);

/// The commands that reproduce an experiment, the machines and builds that computed it, and the text of its
/// file.
std::string provenance_html(const Results& results);

}  // namespace splitlab::report
