#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <vector>

#include "report/verdicts/verdicts.hpp"

namespace splitlab::report {

/// What a verdict says of the claim itself, whatever was expected. A finding has the gravest of its claims'.
enum class Standing { holds, misprinted, undecided, is_false };

Standing standing_of(const ClaimVerdict& verdict);

/// Whether a paper holds, and apart from that, whether anything has changed since its files were written.
class Scorecard {
 public:
  struct Values {
    std::size_t match = 0;
    std::size_t with_cause = 0;
    std::size_t unexplained = 0;
    std::size_t without_result = 0;
  };
  struct Line {
    std::string subject;
    std::string score;
  };

  void add(const Verdicts& verdicts);

  /// The authors' claims that stand so, each finding once.
  std::size_t claims(Standing standing) const { return count(charged_, standing); }
  /// The paper's published values, but for times.
  const Values& values() const { return values_; }
  /// How many verdicts differ from what the files expect.
  std::size_t unexpected() const { return unexpected_; }

  /// How the paper stands; empty if nothing was judged.
  std::vector<Line> lines() const;
  /// Whether the verdicts are those that the files expect.
  Line changes() const;

 private:
  /// By finding; a claim that names none goes by its place.
  using Findings = std::map<std::string, Standing>;
  static std::size_t count(const Findings& findings, Standing standing);
  void add(const ClaimVerdict& verdict, const std::string& own_name);

  Findings charged_;
  Findings controls_;
  Findings conjectures_;
  Values values_;
  Values times_;
  Values other_values_;
  std::size_t on_unfinished_runs_ = 0;
  std::size_t unexpected_ = 0;
  bool is_of_earlier_build_ = false;
};

}  // namespace splitlab::report
