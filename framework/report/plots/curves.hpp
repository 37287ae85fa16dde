#pragma once

#include <functional>
#include <string>
#include <vector>

#include "report/data/cases.hpp"
#include "report/plots/figure.hpp"

// What the kinds of plot share: selecting the cases, and grouping them into labelled curves.
namespace splitlab::report {

/// One curve of a plot, and the cases from which its points come.
struct Curve {
  /// The series has its label and style, but no points yet.
  Series series;
  CaseGroup cases;
};

/// The cases that a plot selects. figure_of builds this object and passes it to the draw_* function of the
/// plot's kind. That function may drop cases with keep_cases_with(), and then groups the rest with curves().
class PlotCases {
 public:
  static constexpr std::size_t max_curves = 12;
  /// The indices in each case's `measurements` of the plot's `value`, of its `x`, and of the number of
  /// unknowns.
  static constexpr std::size_t value_index = 0, x_index = 1, unknowns_index = 2;

  PlotCases(const Results& source, const Plot& section, const Styles& styles);

  /// Keeps the cases for which `lookup` gives a value when its first parameter is set to their `run_id`. Of
  /// those, a default plot keeps only the cases of the first problem that has the most unknowns.
  void keep_cases_with(Statement lookup);

  /// A text that is the same for two cases if they differ in their method alone.
  std::string problem_signature(const CaseRow& row) const;
  /// Lists the keys that the experiment varies but on which all these cases agree, for the plot's title. An
  /// example is "cells = 32, peclet = 1000".
  std::string common_keys_text() const;

  /// Tells whether cases that differ in a key still belong to one curve. If it is empty, they never do.
  using Pooling = std::function<bool(const Key&)>;
  /// Groups the cases into curves, each labelled by its method and by the keys that tell it from the others.
  std::vector<Curve> all_curves(const Pooling& is_pooled = {}) const;
  /// Returns the first `max_curves` of those curves. If there are more, it adds a note to the figure.
  std::vector<Curve> curves(Figure& figure, const Pooling& is_pooled = {}) const;

  const Results& results;
  Database& database;
  const Plot& plot;
  std::vector<CaseRow> rows;

 private:
  /// True if key number `key` differs among the cases, or among those of one method if that is given.
  bool varies(std::size_t key, const std::string* within_method) const;

  const Styles& styles_;
  /// The key `method`, followed by the experiment's other varying keys.
  Keys keys_;
};

// One function for each kind of plot. Each fills in the figure's title, axes and series.
void draw_history(PlotCases& cases, Figure& figure);
void draw_scaling(PlotCases& cases, Figure& figure);
void draw_tuning(PlotCases& cases, Figure& figure);
void draw_profile(PlotCases& cases, Figure& figure);
void draw_spectrum(PlotCases& cases, Figure& figure);
void draw_field(PlotCases& cases, Figure& figure);
void draw_flow(PlotCases& cases, Figure& figure);

}  // namespace splitlab::report
