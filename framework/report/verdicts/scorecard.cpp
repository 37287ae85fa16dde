#include "report/verdicts/scorecard.hpp"

#include <algorithm>

namespace splitlab::report {
namespace {

std::string phrase(std::size_t count, std::string_view one, std::string_view several) {
  return fmt::format("{} {}", count, count == 1 ? one : several);
}

std::string claims_text(const Scorecard& card) {
  Names parts = {phrase(card.claims(Standing::holds), "holds", "hold"),
                 phrase(card.claims(Standing::is_false), "is false", "are false"),
                 phrase(card.claims(Standing::misprinted), "is misprinted", "are misprinted")};
  const std::size_t undecided = card.claims(Standing::undecided);
  if (undecided > 0) parts.push_back(phrase(undecided, "is undecided", "are undecided"));
  return join(parts);
}

std::string text_of(const Scorecard::Values& values) {
  if (values.match + values.with_cause + values.unexplained + values.without_result == 0) return "";
  Names parts = {phrase(values.match, "matches", "match"),
                 phrase(values.with_cause, "differs with a cause", "differ with a cause"),
                 phrase(values.unexplained, "differs unexplained", "differ unexplained")};
  if (values.without_result > 0)
    parts.push_back(phrase(values.without_result, "has no result", "have no result"));
  return join(parts);
}

std::size_t& count_for(Agreement agreement, Scorecard::Values& values) {
  if (agreement == Agreement::matches || agreement == Agreement::matches_though_known) return values.match;
  if (agreement == Agreement::known) return values.with_cause;
  return agreement == Agreement::no_result ? values.without_result : values.unexplained;
}

}  // namespace

Standing standing_of(const ClaimVerdict& verdict) {
  using Outcome = ClaimVerdict::Outcome;
  if (verdict.outcome != Outcome::holds && verdict.outcome != Outcome::refuted) return Standing::undecided;
  // The claim of a misprint is either the printed formula, which is expected to fail, or its correction,
  // which is expected to hold.
  if (verdict.claim->kind == ClaimKind::misprint && !verdict.is_unexpected()) return Standing::misprinted;
  return verdict.outcome == Outcome::holds ? Standing::holds : Standing::is_false;
}

void Scorecard::add(const Verdicts& verdicts) {
  for (std::size_t i = 0; i < verdicts.claims.size(); ++i)
    add(verdicts.claims[i], fmt::format("{}\n{}", verdicts.sections->id, i));
  for (const Comparison& cell : verdicts.published) {
    Values& values = cell.block->kind == ClaimKind::control || cell.block->kind == ClaimKind::ours
                         ? other_values_
                     : cell.block->value.is_time ? times_
                                                 : values_;
    ++count_for(cell.agreement, values);
  }
  unexpected_ += verdicts.unexpected();
  is_of_earlier_build_ = is_of_earlier_build_ || verdicts.is_of_earlier_build;
}

void Scorecard::add(const ClaimVerdict& verdict, const std::string& default_finding) {
  const Claim& claim = *verdict.claim;
  Findings& findings = claim.kind == ClaimKind::control ? controls_
                       : claim.kind == ClaimKind::ours  ? our_claims_
                                                        : authors_claims_;
  Standing& worst = findings[claim.finding.empty() ? default_finding : claim.finding];
  worst = std::max(worst, standing_of(verdict));
  if (!verdict.unfinished.empty() && claim.endings.empty()) ++on_unfinished_runs_;
}

std::size_t Scorecard::count(const Findings& findings, Standing standing) {
  return std::ranges::count(findings, standing, &Findings::value_type::second);
}

std::vector<Scorecard::Line> Scorecard::lines() const {
  Names ours;
  if (!controls_.empty()) ours.push_back(phrase(controls_.size(), "control", "controls"));
  if (!our_claims_.empty()) {
    ours.push_back(fmt::format("{} of our own, of which {}", phrase(our_claims_.size(), "claim", "claims"),
                               phrase(count(our_claims_, Standing::holds), "holds", "hold")));
  }
  if (const std::string values = text_of(other_values_); !values.empty())
    ours.push_back("values under other readings or from other sources: " + values);
  std::vector<Line> lines = {
      {"The paper's claims", authors_claims_.empty() ? "" : claims_text(*this)},
      {"Its published values", text_of(values_)},
      {"Its times, as ratios", text_of(times_)},
      {"Not charged to the authors", join(ours, "; ")},
      {"Resting on unfinished runs",
       on_unfinished_runs_ == 0 ? "" : phrase(on_unfinished_runs_, "verdict", "verdicts")}};
  std::erase_if(lines, [](const Line& line) { return line.score.empty(); });
  return lines;
}

Scorecard::Line Scorecard::changes() const {
  const char* as_expected = is_of_earlier_build_
                                ? "they are the same, but rest on results of an earlier build"
                                : "nothing has changed";
  return {"Since the verdicts were recorded",
          unexpected_ == 0 ? as_expected
                           : phrase(unexpected_, "has CHANGED or is missing", "have CHANGED or are missing")};
}

}  // namespace splitlab::report
