#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "report/data/results.hpp"
#include "report/verdicts/published.hpp"

// Judges an experiment: each [[claim]] by running its SQL condition on the stored results, and each
// [[published]] value by published.hpp.
namespace splitlab::report {

struct ClaimVerdict {
  /// A claim is inconclusive if one of its cases ended with a status that its `endings` do not list.
  enum class Outcome { holds, refuted, inconclusive, error };

  const Claim* claim = nullptr;
  Outcome outcome = Outcome::error;
  /// The row with the tightest margin, the first counterexample, or the reason why the claim could not be
  /// judged.
  std::string evidence;
  /// The statuses of the unfinished runs, those that did not converge, on which the condition's answer
  /// depends.
  Names unfinished;
  /// The statuses of unfinished runs that are missing from the claim's rows, although other runs of the same
  /// method are there. The verdict may lack evidence.
  Names unfinished_without_rows;

  bool is_unexpected() const {
    return outcome != (claim->expected_to_hold ? Outcome::holds : Outcome::refuted);
  }
  /// The verdict in words: "holds", "refuted, as expected", "REFUTED, but expected to hold" and so on.
  std::string wording() const;
  /// A remark such as "rests on unfinished runs (diverged)"; empty if no unfinished run bears on the verdict.
  std::string caveat() const;
};

/// All the verdicts on one experiment: those on its claims, and those on its published values. They point
/// into the ReportSections, which must outlive them.
struct Verdicts {
  explicit Verdicts(const Results& results);

  const ReportSections* sections;
  /// These three are copied from the Results.
  std::int64_t cases;
  std::int64_t missing;
  bool is_of_earlier_build;
  /// A count of the runs that did not converge, such as "3 of 8 cases (diverged: 3)"; empty if there are
  /// none.
  std::string unfinished;
  std::vector<ClaimVerdict> claims;
  std::vector<Comparison> published;

  /// The number of verdicts that fail the check, plus one if any case has no result.
  std::size_t unexpected() const;
};

}  // namespace splitlab::report
