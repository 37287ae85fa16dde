#pragma once

#include "cli/methods/candidates.hpp"
#include "cli/single_case.hpp"

namespace splitlab {

/// A method that a rule has chosen, and its case.
struct RuleAttempt {
  Candidate method;
  SingleCase run;
};

struct RuleSolution {
  /// The attempt that solved the system or, if none did, the one that came nearest.
  RuleAttempt chosen;
  /// The other attempts, in their order.
  std::vector<RuleAttempt> failed;
};

/// Solves a request that names no solver. It tries the methods of the rules that suit the system until one
/// succeeds, and says on standard error which it tries and why. Throws InputError if the input is bad, or if
/// no rule suits.
RuleSolution solve_by_rule(const Request& typed, const Arguments& arguments, const Catalog& catalog);

}  // namespace splitlab
