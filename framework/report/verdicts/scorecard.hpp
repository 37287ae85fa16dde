#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <vector>

#include "report/verdicts/verdicts.hpp"

namespace splitlab::report {

/// What a verdict says of the claim itself, whatever the file expected. The enumerators go from best to
/// worst, and a finding with several claims takes the worst of them.
enum class Standing { holds, misprinted, undecided, is_false };

Standing standing_of(const ClaimVerdict& verdict);

/// Counts the verdicts of a paper or of one experiment. It answers two separate questions: whether the
/// paper's claims and numbers hold, and whether the verdicts are those that the experiment files expect.
class Scorecard {
 public:
  /// Counts of published values, by how they compare with ours.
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

  /// The number of the authors' claims that have this standing. The claims of one finding count once.
  std::size_t claims(Standing standing) const { return count(authors_claims_, standing); }
  /// The counts of the paper's published values, other than times.
  const Values& values() const { return values_; }
  /// How many verdicts differ from what the files expect.
  std::size_t unexpected() const { return unexpected_; }

  /// The lines that say whether the paper holds. There are none if nothing was judged.
  std::vector<Line> lines() const;
  /// The line that says whether the verdicts are those that the files expect.
  Line changes() const;

 private:
  /// The standing of each finding, by its name. A claim that names no finding is one by itself.
  using Findings = std::map<std::string, Standing>;
  static std::size_t count(const Findings& findings, Standing standing);
  void add(const ClaimVerdict& verdict, const std::string& default_finding);

  Findings authors_claims_;
  Findings controls_;
  Findings our_claims_;
  Values values_;
  Values times_;
  /// Published values of the kinds `control` and `ours`, which do not count towards the paper's score.
  Values other_values_;
  std::size_t on_unfinished_runs_ = 0;
  std::size_t unexpected_ = 0;
  bool is_of_earlier_build_ = false;
};

}  // namespace splitlab::report
