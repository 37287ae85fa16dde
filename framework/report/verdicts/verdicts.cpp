#include "report/verdicts/verdicts.hpp"

#include <algorithm>

namespace splitlab::report {

Verdicts::Verdicts(const Results& results)
    : presentation(&results.presentation),
      cases(results.cases),
      missing(results.missing),
      is_of_earlier_build(results.is_of_earlier_build),
      published(compare_with_published(results)) {
  if (presentation->claims.empty()) return;
  const std::vector<CaseRow> rows = load_cases(results, {Key("method")}, {}, {});
  for (const Claim& claim : presentation->claims) claims.push_back(judge(results, claim, rows));
  CaseGroup failed;
  for (const CaseRow& row : rows) {
    if (row.status && !row.converged()) failed.push_back(&row);
  }
  if (!failed.empty()) unfinished = endings_text(failed, rows.size());
}

std::size_t Verdicts::unexpected() const {
  return std::ranges::count_if(claims, &ClaimVerdict::is_unexpected) +
         std::ranges::count_if(published, &Comparison::is_unexpected) + (missing > 0 ? 1 : 0);
}

}  // namespace splitlab::report
