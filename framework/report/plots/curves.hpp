#pragma once

#include <functional>
#include <string>
#include <vector>

#include "report/data/cases.hpp"
#include "report/plots/figures.hpp"

namespace splitlab::report {

/// The cases behind one series of a plot.
struct Curve {
  /// Labelled and styled, without points.
  Series series;
  CaseGroup cases;
};

/// A plot's cases, to be narrowed and then grouped into curves.
class PlotCases {
 public:
  static constexpr std::size_t most_curves = 12;
  /// The indices in each case's `readings` of the plot's `value`, of its `x`, and of the number of unknowns.
  static constexpr std::size_t value_reading = 0, x_reading = 1, unknowns_reading = 2;

  PlotCases(const Results& results, const Plot& plot, const Styles& styles);

  const Plot& plot() const { return plot_; }
  const Results& results() const { return results_; }
  Database& database() const { return results_.database(); }
  const std::vector<CaseRow>& rows() const { return rows_; }

  /// Keeps the cases for which `lookup` gives a value when its first parameter is set to their `run_id`. Of
  /// those, a default plot keeps only the cases of one problem, the first among the largest.
  void keep_having(Statement lookup);

  /// All that the case's keys say of its problem.
  std::string problem_of(const CaseRow& row) const;
  /// The keys on which all these cases agree although the experiment varies them: "cells = 32, peclet =
  /// 1000".
  std::string shared_keys() const;

  /// Tells whether cases that differ in a key still belong to one curve. If it is empty, they never do.
  using Pooling = std::function<bool(const Key&)>;
  /// Groups the cases into curves.
  std::vector<Curve> all_curves(const Pooling& is_pooled = {}) const;
  /// The first `most_curves` of them; the figure notes any that are left out.
  std::vector<Curve> curves(Figure& figure, const Pooling& is_pooled = {}) const;

 private:
  bool varies(std::size_t key, const std::string* within_method) const;

  const Results& results_;
  const Plot& plot_;
  const Styles& styles_;
  /// `method`, then the experiment's other varying keys.
  Keys keys_;
  std::vector<CaseRow> rows_;
};

// The kinds of plot. Each fills in the figure's title, axes and series.
void draw_history(PlotCases& cases, Figure& figure);
void draw_scaling(PlotCases& cases, Figure& figure);
void draw_tuning(PlotCases& cases, Figure& figure);
void draw_profile(PlotCases& cases, Figure& figure);
void draw_spectrum(PlotCases& cases, Figure& figure);
void draw_field(PlotCases& cases, Figure& figure);
void draw_flow(PlotCases& cases, Figure& figure);

}  // namespace splitlab::report
