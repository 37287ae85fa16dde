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
  struct Claims {
    std::size_t hold = 0;
    std::size_t are_false = 0;
    std::size_t misprinted = 0;
    std::size_t undecided = 0;
  };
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

  /// The authors' claims, each finding once.
  Claims claims() const { return tally(charged_); }
  /// The paper's published values, but for times.
  const Values& values() const { return values_; }

  /// How the paper stands; empty if nothing was judged.
  std::vector<Line> lines() const;
  /// Whether the verdicts are those that the files expect.
  Line changes() const;

 private:
  /// By finding; a claim that names none goes by its place.
  using Findings = std::map<std::string, Standing>;
  static Claims tally(const Findings& findings);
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
