#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "report/data/results.hpp"
#include "report/verdicts/claims.hpp"
#include "report/verdicts/published.hpp"

namespace splitlab::report {

/// All that `check` finds out about one experiment. It points into the Presentation.
struct Verdicts {
  explicit Verdicts(const Results& results);

  const Presentation* presentation;
  std::int64_t cases;
  std::int64_t missing;
  bool is_of_earlier_build;
  /// The runs that did not converge, as `endings_text` words them; empty if there are none.
  std::string unfinished;
  std::vector<ClaimVerdict> claims;
  std::vector<Comparison> published;

  std::size_t unexpected() const;
};

}  // namespace splitlab::report
