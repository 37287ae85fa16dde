#include "report/verdicts/verdicts.hpp"

#include <algorithm>

namespace splitlab::report {

Verdicts::Verdicts(const Results& results)
    : presentation(&results.presentation()),
      cases(results.cases()),
      missing(results.missing()),
      is_of_earlier_build(results.is_of_earlier_build()),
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

std::string Verdicts::published_tally(const Published& block) const {
  Names parts;
  for (const Agreement one : agreements) {
    const auto count = std::ranges::count_if(
        published, [&](const Comparison& cell) { return cell.agreement == one && cell.block == &block; });
    if (count > 0) parts.push_back(fmt::format("{}: {}", wording_of(one), count));
  }
  return join(parts, "; ");
}

}  // namespace splitlab::report
