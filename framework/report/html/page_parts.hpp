#pragma once

#include <string>

#include "report/verdicts/papers.hpp"
#include "report/verdicts/scorecard.hpp"

// Green, amber and red say how the paper stands. Whether anything has changed is grey, or else boxed.
namespace splitlab::report {

std::string claim_html(const ClaimVerdict& verdict);

/// Paragraphs and list items; any other Markdown is shown as it is written.
std::string findings_html(const Paper& paper);

std::string scorecard_html(const Scorecard& card);

/// A table cell for each of the six counts that `score_headings` names.
std::string score_cells(const Scorecard& card);
std::string score_headings(const std::string& first, const std::string& last);

/// The commands that reproduce an experiment, what it was computed on, and its file.
std::string provenance_html(const Results& results);

}  // namespace splitlab::report
