#include "report/verdicts/listing.hpp"

#include <algorithm>
#include <ostream>

#include "report/tables/escape.hpp"
#include "report/verdicts/scorecard.hpp"

namespace splitlab::report {
namespace {

std::string cell_line(const Comparison& cell) {
  // This is more digits than a table shows, so that a near miss does not look like a match.
  constexpr int digits = 6;
  return fmt::format("{}: {}: ours {}, published {}{}", wording_of(cell.agreement), cell.cell_name(),
                     cell.ours.cases == 0 ? "has no such case" : cell.ours.text(digits),
                     cell.text_of(cell.published),
                     cell.recorded ? ", recorded " + cell.text_of(*cell.recorded) : "");
}

/// Writes a list in text or Markdown. Each item begins with a verdict, and may be followed by indented
/// details.
struct VerdictList {
  bool is_markdown;
  std::ostream& out;

  void heading(const std::string& text) { out << (is_markdown ? "### " : "") << escaped(text) << "\n\n"; }

  void item(const std::string& verdict, const std::string& text) {
    out << (is_markdown ? fmt::format("- **{}**: ", verdict) : verdict + ": ") << escaped(text) << '\n';
  }

  void detail(const std::string& text) {
    if (!text.empty()) out << (is_markdown ? "  - " : "    ") << escaped(text) << '\n';
  }

  std::string escaped(const std::string& text) const {
    return is_markdown ? escape_markdown(text) : one_line(text);
  }
};

/// A tag such as " [control]" for the end of an item. The authors' own claims have none.
std::string tag_of(ClaimKind kind) {
  return kind == ClaimKind::paper ? "" : fmt::format(" [{}]", claim_kinds[static_cast<std::size_t>(kind)]);
}

/// Writes the item of one [[published]] section: a count for each kind of agreement, the unexpected cells,
/// and the known differences.
void write_block(const Published& block, const Verdicts& verdicts, VerdictList& list) {
  std::map<Agreement, std::size_t> counts;
  std::map<const Published::Known*, std::size_t> known_counts;
  Names unexpected, tally;
  for (const Comparison& cell : verdicts.published) {
    if (cell.block != &block) continue;
    ++counts[cell.agreement];
    if (cell.is_known_difference()) ++known_counts[cell.known];
    if (cell.is_unexpected()) unexpected.push_back(cell_line(cell));
  }
  for (const auto& [agreement, count] : counts)
    tally.push_back(fmt::format("{}: {}", wording_of(agreement), count));
  list.item(unexpected.empty() ? "published" : "PUBLISHED, UNEXPECTED",
            fmt::format("{}, {}{} ({}){}", block.source, block.value.is_order ? "order of " : "",
                        block.value.label, join(tally, "; "), tag_of(block.kind)));
  for (const std::string& line : unexpected) list.detail(line);
  // These pointers into `block.known` sort in the order of the file.
  for (const auto& [known, count] : known_counts)
    list.detail(fmt::format("{} ({}): {}", known->is_open ? "unexplained" : "known", count, known->reason));
  if (block.value.is_time) list.detail("Ratios of times are reported, and never fail the check.");
}

/// Lists everything in one experiment that is not as its file expects.
void write_changes(const Verdicts& verdicts, VerdictList& list) {
  const std::string& id = verdicts.sections->id;
  if (verdicts.missing > 0)
    list.detail(fmt::format("{}: {} of {} cases have no result", id, verdicts.missing, verdicts.cases));
  for (const ClaimVerdict& verdict : verdicts.claims) {
    if (verdict.is_unexpected())
      list.detail(fmt::format("{}: {}: {}", id, verdict.wording(), verdict.claim->statement));
  }
  for (const auto& line : unexpected_cells(verdicts)) list.detail(fmt::format("{}: {}", id, line));
}

}  // namespace

Names unexpected_cells(const Verdicts& verdicts) {
  Names lines;
  for (const Comparison& cell : verdicts.published) {
    if (cell.is_unexpected()) lines.push_back(cell.block->source + ": " + cell_line(cell));
  }
  return lines;
}

void write_verdicts(const Verdicts& verdicts, Format format, std::ostream& out) {
  VerdictList list{format == Format::markdown, out};
  list.heading("Verdicts: " + verdicts.sections->title);
  if (verdicts.missing > 0) {
    list.item("UNFINISHED", fmt::format("{} of {} cases have no result", verdicts.missing, verdicts.cases));
  }
  if (!verdicts.unfinished.empty()) list.item("unfinished runs", verdicts.unfinished);
  for (const ClaimVerdict& verdict : verdicts.claims) {
    list.item(verdict.wording(), fmt::format("{} ({}){}", verdict.claim->statement, verdict.claim->source,
                                             tag_of(verdict.claim->kind)));
    list.detail(verdict.evidence);
    list.detail(verdict.caveat());
    list.detail(verdict.claim->note);
  }
  for (const Published& block : verdicts.sections->published) write_block(block, verdicts, list);
  if (verdicts.claims.empty() && verdicts.published.empty())
    list.item("nothing to check", "the file has no claims or published values");
  if (verdicts.unexpected() > 0) out << fmt::format("\n{} unexpected.\n", verdicts.unexpected());
}

void write_scorecard(const Paper& paper, const std::vector<Verdicts>& all, bool stands_alone, Format format,
                     std::ostream& out) {
  Scorecard card;
  std::vector<const Verdicts*> paper_verdicts;
  for (const ReportSections* experiment : paper.experiments) {
    paper_verdicts.push_back(&*std::ranges::find(all, experiment, &Verdicts::sections));
    card.add(*paper_verdicts.back());
  }
  const auto lines = card.lines();
  if (lines.empty() && card.unexpected() == 0) return;
  VerdictList list{format == Format::markdown, out};
  out << '\n';
  list.heading("Scorecard: " + paper.title + paper.coverage());
  if (stands_alone && !paper.findings.empty()) out << join(paper.findings, "\n") << "\n\n";
  for (const auto& [subject, score] : lines) list.item(subject, score);
  out << '\n';
  list.item(card.changes().subject, card.changes().score);
  if (!stands_alone) return;
  for (const Verdicts* verdicts : paper_verdicts) write_changes(*verdicts, list);
}

}  // namespace splitlab::report
