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

  /// Each case reads `quantities`, then its number of unknowns.
  PlotCases(const Results& results, const Plot& plot, const Styles& styles, std::vector<Quantity> quantities);

  const Plot& plot() const { return plot_; }
  const Results& results() const { return results_; }
  Database& database() const { return results_.database(); }
  const std::vector<CaseRow>& rows() const { return rows_; }

  /// Keeps the cases for which `lookup`, a query with the parameter `run_id` bound first, finds a row.
  void keep_having(const std::string& lookup, const SqlValue& second = {});
  /// For a default plot, keeps the first of the largest problems.
  void keep_one_problem();

  /// All that the case's keys say of its problem.
  std::string problem_of(const CaseRow& row) const;
  /// The keys on which all these cases agree although the experiment varies them: "cells = 32, peclet =
  /// 1000".
  std::string shared_keys() const;

  /// Cases form one curve if they differ only in keys that `is_pooled`.
  std::vector<Curve> all_curves(const std::function<bool(const Key&)>& is_pooled) const;
  /// The first `most_curves` of them; the figure notes any that are left out.
  std::vector<Curve> curves(Figure& figure, const std::function<bool(const Key&)>& is_pooled) const;
  std::vector<Curve> curves(Figure& figure) const;
  /// The first case's label among them all.
  std::string first_label() const;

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
