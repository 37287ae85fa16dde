// The parts of the HTML report that show claims, findings and scorecards.
#include <array>

#include "report/html/elements.hpp"
#include "report/html/page_parts.hpp"

namespace splitlab::report {

std::string claim_html(const ClaimVerdict& verdict) {
  // These two arrays are indexed by Standing and by ClaimKind.
  static constexpr std::array<std::string_view, 4> styles = {"good", "known", "aside", "bad"};
  static constexpr std::array<std::string_view, 4> kind_labels = {"the paper's claim", "a misprint",
                                                                  "a control", "our own claim"};
  const Claim& claim = *verdict.claim;
  const bool is_by_authors = claim.kind == ClaimKind::paper || claim.kind == ClaimKind::misprint;
  return fmt::format("<div class=\"claim {}\">",
                     is_by_authors ? styles[static_cast<std::size_t>(standing_of(verdict))] : "aside") +
         element("span", verdict.is_unexpected() ? "verdict changed" : "verdict", verdict.wording()) +
         element("span", "note",
                 fmt::format("· {}{}", kind_labels[static_cast<std::size_t>(claim.kind)],
                             claim.finding.empty() ? "" : " · " + claim.finding)) +
         element("p", "", claim.statement) +
         element("p", "note", claim.source + ". Evidence: " + verdict.evidence) +
         element("p", claim.endings.empty() ? "warning" : "note",
                 verdict.caveat().empty() ? "" : "This verdict " + verdict.caveat() + '.') +
         element("p", "note", claim.note) + collapsible_code("Condition", claim.condition) + "</div>\n";
}

std::string findings_html(const Paper& paper) {
  std::string html, block;
  bool is_item = false;
  const auto end_block = [&] {
    html += element("p", is_item ? "item" : "", block);
    block.clear();
  };
  for (const std::string& line : paper.findings) {
    const bool opens_item = line.starts_with("- ") || line.starts_with("* ");
    if (line.empty() || opens_item) end_block();
    if (block.empty()) is_item = opens_item;
    if (!line.empty()) block += (opens_item ? line.substr(2) : line) + '\n';
  }
  end_block();
  return html.empty() ? "" : "<div class=\"findings\">\n" + html + "</div>\n";
}

std::string scorecard_html(const Scorecard& card) {
  std::string html;
  for (const auto& [subject, score] : card.lines())
    html += element("dt", "", subject) + element("dd", "", score);
  return html.empty() ? "" : "<dl class=\"scorecard\">\n" + html + "</dl>\n";
}

std::string score_cells(const Scorecard& card) {
  std::string html;
  const auto add = [&](std::size_t count, std::string_view style) {
    html += count == 0 ? element("td", "score aside", "-")
                       : element("td", fmt::format("score {}", style), std::to_string(count));
  };
  add(card.claims(Standing::holds), "good");
  add(card.claims(Standing::is_false), "bad");
  add(card.claims(Standing::misprinted), "known");
  add(card.values().match, "good");
  add(card.values().with_cause, "known");
  add(card.values().unexplained, "bad");
  return html;
}

std::string score_headings(const std::string& first, const std::string& last) {
  std::string html = R"(<thead><tr><th></th><th colspan="3" class="group">The paper's claims</th>)"
                     R"(<th colspan="3" class="group">Its published values</th><th></th></tr>)"
                     "\n<tr>" +
                     element("th", "", first);
  for (const char* count :
       {"hold", "false", "misprinted", "match", "differ with a cause", "differ unexplained"})
    html += element("th", "score", count);
  return html + element("th", "apart", last) + "</tr></thead>\n";
}

}  // namespace splitlab::report
