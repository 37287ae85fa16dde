#pragma once

#include <span>
#include <string>

#include "report/data/cases.hpp"
#include "report/data/presentation.hpp"

namespace splitlab::report {

struct ClaimVerdict {
  /// Inconclusive: one of its cases did not end as its `endings` say.
  enum class Outcome { holds, refuted, inconclusive, error };

  const Claim* claim = nullptr;
  Outcome outcome = Outcome::error;
  /// The tightest margin, the first counterexample, or why there is neither.
  std::string evidence;
  /// The statuses, other than `converged`, of the runs that the condition reads.
  Names unfinished;
  /// Those of runs that give it no row, though it reads other runs of their methods.
  Names unread;

  bool is_unexpected() const {
    return outcome != (claim->expected_to_hold ? Outcome::holds : Outcome::refuted);
  }
  /// "holds", "refuted, as expected", "REFUTED, but expected to hold" and so on.
  std::string wording() const;
  /// "rests on unfinished runs (diverged)"; empty if there is nothing to say.
  std::string caveat() const;
};

/// `cases` are all the experiment's, with `method` as their first key.
ClaimVerdict judge(const Results& results, const Claim& claim, std::span<const CaseRow> cases);

/// "3 of 8 cases (max_iterations: 2; diverged: 1)"
std::string endings_text(const CaseGroup& some, std::size_t all);

}  // namespace splitlab::report
