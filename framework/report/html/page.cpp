#include "report/html/page.hpp"

#include <algorithm>
#include <sstream>

#include "report/html/elements.hpp"
#include "report/html/page_style.hpp"
#include "report/plots/figure.hpp"
#include "report/plots/gnuplot.hpp"
#include "report/tables/tables.hpp"
#include "report/verdicts/listing.hpp"
#include "report/verdicts/scorecard.hpp"

namespace splitlab::report {
namespace {

// Green, amber and red say whether the paper's claims hold. Whether the verdicts are those that the files
// expect is shown apart from that: in grey if they are, and in a purple box if not.

/// One claim with its verdict, evidence and condition.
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

/// The paper's findings.md. Paragraphs and list items are converted, and any other Markdown is shown as it is
/// written.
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

/// The lines of the scorecard, as a definition list.
std::string scorecard_html(const Scorecard& card) {
  std::string html;
  for (const auto& [subject, score] : card.lines())
    html += element("dt", "", subject) + element("dd", "", score);
  return html.empty() ? "" : "<dl class=\"scorecard\">\n" + html + "</dl>\n";
}

/// The six cells of a summary table's row that count the claims and the published values.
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

/// The head of a summary table: the heading `first`, those of the six counts, and the heading `last`.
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

/// One row of a summary table, which stands for a paper or for an experiment.
struct SummaryRow {
  std::string anchor;
  std::string title;
  std::string note;
  Scorecard card;
  /// A few words, such as "out of date", if the results are not what the files expect; otherwise empty.
  std::string warning_label;
};

std::string summary_table(const std::string& what, const std::vector<SummaryRow>& rows) {
  std::string html =
      R"(<div class="scroll"><table class="summary">)" + score_headings(what, "Since recorded") + "<tbody>\n";
  for (const SummaryRow& row : rows) {
    const std::string change = row.warning_label.empty()
                                   ? element("span", "aside", row.card.lines().empty() ? "" : "no change")
                                   : element("span", "changed", row.warning_label);
    html +=
        fmt::format("<tr><td><a href=\"#{}\">{}</a>{}</td>{}<td class=\"apart\">{}</td></tr>\n", row.anchor,
                    escape_html(row.title), element("span", "note", row.note), score_cells(row.card), change);
  }
  return html + "</tbody></table></div>\n";
}

/// Builds the page. Call add() for each paper, and then finish(), which puts the summary of all papers in
/// front.
class PageWriter {
 public:
  PageWriter(Database& database, const ChangeFinder& changed_files)
      : database_(database), changed_files_(changed_files), styles_(method_styles(database)) {}

  void add(const Paper& paper) {
    SummaryRow paper_row{fmt::format("paper-{}", papers_.size() + 1), paper.title + paper.coverage()};
    std::vector<SummaryRow> experiments;
    experiments.reserve(paper.experiments.size());
    experiments_html_.clear();
    for (const ReportSections* sections : paper.experiments)
      experiments.push_back(add(*sections, paper_row.card));
    const auto flagged =
        std::ranges::count_if(experiments, [](const SummaryRow& one) { return !one.warning_label.empty(); });
    if (flagged > 0)
      paper_row.warning_label = fmt::format("{} of {} experiments", flagged, experiments.size());
    flagged_experiments_ += flagged;

    body_ += fmt::format("<article id=\"{}\">", paper_row.anchor) + element("h2", "", paper_row.title) +
             findings_html(paper) + scorecard_html(paper_row.card) +
             summary_table("Experiment", experiments) + experiments_html_ + "</article>\n";
    papers_.push_back(std::move(paper_row));
  }

  Page finish() && {
    std::string html = fmt::format(
        "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n"
        "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
        "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src "
        "'unsafe-inline'; img-src data:\">\n"
        "<link rel=\"icon\" href=\"data:,\"><title>splitlab report</title>\n<style>{}</style></head><body>\n"
        "<h1>splitlab report</h1>\n",
        page_style);
    if (papers_.empty())
      html += element("p", "", "The database holds no experiments yet; `splitlab run FILE` adds one.");
    if (papers_.size() > 1) html += summary_table("Paper", papers_);
    if (flagged_experiments_ > 0) {
      html += element(
          "p", "changed",
          fmt::format("Experiments that are unfinished, are out of date or have an unexpected verdict: {}.",
                      flagged_experiments_));
    } else if (std::ranges::any_of(papers_,
                                   [](const SummaryRow& paper) { return !paper.card.lines().empty(); })) {
      html += element(
          "p", "aside",
          "Nothing has changed since the verdicts were recorded in the experiment files. That does not "
          "say that a paper holds: its scorecard does.");
    }
    return {html + body_ + "</body></html>\n", std::move(warnings_)};
  }

 private:
  /// Records a warning for the terminal, and returns it as a paragraph for the page.
  std::string warning(const std::string& text) {
    find_or_add(warnings_, text);
    return element("p", "warning", text);
  }

  /// Writes the section of one experiment, and adds its verdicts to the scorecard of its paper.
  SummaryRow add(const ReportSections& sections, Scorecard& paper_card) {
    SummaryRow row{fmt::format("experiment-{}", ++experiments_), sections.title, sections.id};
    experiments_html_ +=
        fmt::format("<section id=\"{}\">", row.anchor) + element("h3", "", sections.title) +
        element("p", "note", sections.source.empty() ? sections.id : sections.id + " · " + sections.source) +
        element("p", "", sections.description);
    try {
      const Results results(database_, sections, changed_files_(database_, sections));
      const Verdicts verdicts(results);
      row.card.add(verdicts);
      paper_card.add(verdicts);
      row.note += fmt::format(" · {} case{}", results.cases, results.cases == 1 ? "" : "s");
      if (results.is_of_earlier_build) row.warning_label = "of an earlier build";
      if (verdicts.unexpected() > 0) row.warning_label = fmt::format("{} unexpected", verdicts.unexpected());
      if (results.missing > 0) row.warning_label = "unfinished";
      if (results.staleness) row.warning_label = "out of date";
      add_results(results, verdicts);
    } catch (const InputError& error) {
      // An experiment that has not been run, or has a mistake, gets a warning. The others are still reported.
      experiments_html_ += warning(error.what());
      row.warning_label = "not evaluated";
    }
    experiments_html_ += "</section>\n";
    return row;
  }

  void add_results(const Results& results, const Verdicts& verdicts) {
    for (const auto& text : results.warnings) experiments_html_ += warning(text);
    if (results.missing > 0) {
      experiments_html_ += warning(fmt::format("{}: {} of {} cases have no result yet.", results.sections.id,
                                               results.missing, results.cases));
    }
    add_tables(results);
    for (const auto& line : unexpected_cells(verdicts)) experiments_html_ += element("p", "changed", line);
    if (!verdicts.claims.empty()) experiments_html_ += "<h4>Claims</h4>\n";
    if (!verdicts.unfinished.empty())
      experiments_html_ += element("p", "note", "Unfinished runs: " + verdicts.unfinished + '.');
    for (const ClaimVerdict& verdict : verdicts.claims) experiments_html_ += claim_html(verdict);
    add_plots(results);
    experiments_html_ += provenance_html(results);
  }

  void add_tables(const Results& results) {
    constexpr std::size_t max_rows = 1000;
    std::ostringstream html;
    for (TextTable& table : tables_of(results, Format::html)) {
      if (table.rows.size() > max_rows) {
        table.notes.push_back(fmt::format("The first {} of {} rows; `splitlab table` prints them all.",
                                          max_rows, table.rows.size()));
        table.rows.resize(max_rows);
      }
      write_table(table, Format::html, html);
    }
    experiments_html_ += html.str();
  }

  void add_plots(const Results& results) {
    std::string html;
    for (const Plot& plot : results.sections.plots) {
      const Figure figure = figure_of(results, plot, styles_);
      if (figure.series.empty() && plot.is_default) continue;
      html += "<figure>" + element("figcaption", "", figure.title.empty() ? figure.name : figure.title);
      try {
        if (!figure.series.empty()) html += draw_inline(figure, ++images_);
      } catch (const DrawingError& error) {
        html += warning(fmt::format("A plot is missing: {}", error.what()));
      }
      for (const auto& note : figure.notes) html += element("p", "note", note);
      html += "</figure>\n";
    }
    if (!html.empty()) experiments_html_ += "<h4>Plots</h4>\n<div class=\"plots\">\n" + html + "</div>\n";
  }

  Database& database_;
  const ChangeFinder& changed_files_;
  Styles styles_;
  std::vector<SummaryRow> papers_;
  std::string body_;
  /// The HTML of the experiments of the paper that is being written.
  std::string experiments_html_;
  Names warnings_;
  int experiments_ = 0;
  std::ptrdiff_t flagged_experiments_ = 0;
  int images_ = 0;
};

}  // namespace

std::vector<ReportSections> stored_experiments(Database& database) {
  std::vector<ReportSections> experiments;
  for (auto row = database.prepare("SELECT experiment, path, text FROM experiments ORDER BY experiment");
       row.step();) {
    experiments.push_back(read_sections(parse_document(row.text(2), row.text(1))));
    experiments.back().id = row.text(0);
  }
  return experiments;
}

Page page_of(Database& database, const std::vector<ReportSections>& experiments,
             const ChangeFinder& changed_files) {
  PageWriter writer(database, changed_files);
  for (const Paper& paper : papers_of(experiments)) writer.add(paper);
  return std::move(writer).finish();
}

}  // namespace splitlab::report
