#include "report/plots/figures.hpp"

#include <array>
#include <set>

#include "report/plots/curves.hpp"

namespace splitlab::report {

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
