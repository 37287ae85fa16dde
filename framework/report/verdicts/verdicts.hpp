#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "report/data/results.hpp"
#include "report/verdicts/claims.hpp"
#include "report/verdicts/published.hpp"

namespace splitlab::report {

/// All the verdicts on one experiment: those on its claims, and those on its published values. They point
/// into the Presentation, which must outlive them.
struct Verdicts {
  explicit Verdicts(const Results& results);

  const Presentation* presentation;
  /// These three are copied from the Results.
  std::int64_t cases;
  std::int64_t missing;
  bool is_of_earlier_build;
  /// A count of the runs that did not converge, as `endings_text` writes it; empty if there are none.
  std::string unfinished;
  std::vector<ClaimVerdict> claims;
  std::vector<Comparison> published;

  /// The number of verdicts that fail the check, plus one if any case has no result.
  std::size_t unexpected() const;
};

}  // namespace splitlab::report
