#pragma once

#include <span>
#include <string>

#include "report/data/cases.hpp"
#include "report/data/presentation.hpp"

// Judges a [[claim]] by running its SQL condition on the stored results.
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

/// Judges one claim. `cases` must be all the cases of the experiment, loaded with `method` as their first
/// key. A mistake in the claim is not thrown, but gives the outcome `error`.
ClaimVerdict judge(const Results& results, const Claim& claim, std::span<const CaseRow> cases);

/// Counts some of the cases by status, as in "3 of 8 cases (max_iterations: 2; diverged: 1)".
std::string endings_text(const CaseGroup& some, std::size_t all);

}  // namespace splitlab::report
