#include "report/plots/figure.hpp"

#include <algorithm>
#include <set>

#include "report/plots/curves.hpp"

namespace splitlab::report {
namespace {

/// The start of the names of a series' columns. pgfplots has no quoting and passes a column's name to TeX, so
/// the name is made of letters, digits and dots alone.
std::string column_prefix(const Series& series) {
  using Mark = Series::Mark;
  std::string label = series.label;
  if (series.mark == Mark::bound || series.mark == Mark::interval) label += " bound";
  if (series.mark == Mark::failed) label += " failed";
  if (series.mark == Mark::pruned) label += " pruned";
  std::string prefix;
  for (const char character : lower_case(label)) {
    const bool is_kept = (character >= 'a' && character <= 'z') || (character >= '0' && character <= '9');
    if (is_kept || (!prefix.empty() && prefix.back() != '.')) prefix += is_kept ? character : '.';
  }
  if (prefix.empty()) return "series.";
  return prefix.ends_with('.') ? prefix : prefix + '.';
}

}  // namespace

std::string csv_of(const Figure& figure) {
  Names fields;
  std::set<std::string> prefixes;
  std::size_t rows = 0;
  for (const Series& series : figure.series) {
    std::string prefix = column_prefix(series);
    for (int copy = 2; !prefixes.insert(prefix).second; ++copy)
      prefix = fmt::format("{}{}.", column_prefix(series), copy);
    Names columns = {"x", "y"};
    if (series.mark == Series::Mark::image) columns.emplace_back("value");
    if (series.mark == Series::Mark::arrows) columns.insert(columns.end(), {"dx", "dy"});
    for (const auto& column : columns) fields.push_back(prefix + column);
    rows = std::max(rows, series.points.size());
  }
  std::string text = join(fields, ",") + '\n';
  for (std::size_t row = 0; row < rows; ++row) {
    fields.clear();
    for (const Series& series : figure.series) {
      for (std::size_t i = 0; i < series.points.front().size(); ++i) {
        fields.push_back(row < series.points.size() ? fmt::format("{}", series.points[row][i]) : "nan");
      }
    }
    text += join(fields, ",") + '\n';
  }
  return text;
}

Styles method_styles(Database& database) {
  std::map<std::string, Names> methods_of, experiments_of;
  Names labels;
  for (auto row = database.prepare("SELECT experiment, method FROM entries WHERE position IS NOT NULL "
                                   "GROUP BY experiment, method ORDER BY experiment, min(position)");
       row.step();) {
    methods_of[row.text(0)].push_back(row.text(1));
    experiments_of[row.text(1)].push_back(row.text(0));
    labels.push_back(row.text(1));
  }
  // Greedy colouring of the graph in which labels of one experiment are neighbours.
  Styles styles;
  for (const auto& label : labels) {
    if (styles.contains(label)) continue;
    std::set<std::size_t> taken;
    for (const auto& experiment : experiments_of[label]) {
      for (const auto& neighbour : methods_of[experiment]) {
        if (styles.contains(neighbour)) taken.insert(styles[neighbour]);
      }
    }
    std::size_t style = 0;
    while (taken.contains(style)) ++style;
    styles[label] = style;
  }
  return styles;
}

Figure figure_of(const Results& results, const Plot& plot, const Styles& styles) {
  struct Kind {
    void (*draw)(PlotCases&, Figure&);
    /// What a case must have to be drawn, for the note on an empty plot.
    std::string_view needs;
  };
  // This array is indexed by Plot::Kind.
  static constexpr std::array<Kind, 7> kinds = {{{draw_history, "a history of that measure"},
                                                 {draw_scaling, "a positive value at two sizes"},
                                                 {draw_tuning, "trials of a tuned parameter"},
                                                 {draw_spectrum, "a recorded spectrum"},
                                                 {draw_profile, "a rival method and a positive value"},
                                                 {draw_field, "recorded samples of that field"},
                                                 {draw_flow, "a recorded flow"}}};
  const Kind& kind = kinds[static_cast<std::size_t>(plot.kind)];
  return with_location(plot.place, [&] {
    PlotCases cases(results, plot, styles);
    Figure figure{.name = plot.name};
    kind.draw(cases, figure);
    std::erase_if(figure.series, [](const Series& series) { return series.points.empty(); });
    if (const std::string shared = cases.common_keys_text(); !shared.empty()) figure.title += ": " + shared;
    if (!plot.title.empty()) figure.title = plot.title;
    if (figure.series.empty())
      figure.notes = {fmt::format("Nothing to draw: no selected case has {}.", kind.needs)};
    if (!plot.note.empty()) figure.notes.push_back(plot.note);
    return figure;
  });
}

}  // namespace splitlab::report
