// The plots whose two axes span a plane: the spectrum, a field, and a flow. docs/plots.md lists the metrics
// and the names of fields that they read.
#include <algorithm>
#include <cmath>
#include <numbers>
#include <set>

#include <splitlab/core/metrics.hpp>

#include "report/plots/curves.hpp"

namespace splitlab::report {
namespace {

/// Fills the series with the disc or the interval in which theory puts the run's spectrum. It stays empty if
/// the run reported neither, or only estimated its bounds.
Series predicted_region(Series series, Database& database, std::int64_t run_id) {
  const auto metric = [&](const char* name) {
    return as_number(database.prepare("SELECT metric(?, ?)", run_id, name).single().value_or(""));
  };
  const auto centre = metric(spectrum_metrics::disc_centre), radius = metric(spectrum_metrics::disc_radius);
  const auto lower = metric(spectrum_metrics::lower_bound), upper = metric(spectrum_metrics::upper_bound);
  constexpr int sides = 180;
  if (centre && radius) {
    series.mark = Series::Mark::bound;
    for (int i = 0; i <= sides; ++i) {
      const double angle = 2 * std::numbers::pi * i / sides;
      series.points.push_back({*centre + *radius * std::cos(angle), *radius * std::sin(angle)});
    }
  } else if (lower && upper && metric(spectrum_metrics::bounds_estimated).value_or(0) == 0) {
    series.mark = Series::Mark::interval;
    series.points = {{*lower, 0}, {*upper, 0}};
  }
  return series;
}

/// Several real spectra would hide one another on the real axis, so this moves each to a horizontal line of
/// its own.
void stack_real_spectra(Figure& figure) {
  double line = 0;
  double lowest = 1, highest = 0;
  for (Series& series : figure.series) {
    if (series.mark == Series::Mark::points) figure.y.ticks.push_back(++line);
    for (auto& point : series.points) {
      lowest = highest == 0 ? point[0] : std::min(lowest, point[0]);
      highest = std::max(highest, point[0]);
      point[1] = line;
    }
  }
  constexpr double widest_linear_range = 100;
  figure.x = {"eigenvalue (all are real)", lowest > 0 && highest > widest_linear_range * lowest};
  figure.y.label = "case, in the order of the legend";
  figure.equal_scales = false;
}

bool is_real(const Series& series) {
  return std::ranges::all_of(
      series.points, [](const auto& point) { return std::abs(point[1]) <= 1e-7 * std::abs(point[0]); });
}

/// Keeps the cases that have samples of the field, and sets up the figure for the first of them. Returns
/// false if there is none.
bool prepare_field(PlotCases& cases, Figure& figure, const std::string& field) {
  cases.keep_cases_with(cases.database.prepare(
      "SELECT nullif(min(x) < max(x) AND min(y) < max(y), 0) FROM fields WHERE run_id = ?1 AND name = ?2",
      std::nullopt, field));
  if (cases.rows.empty()) return false;
  figure.x = {"x"};
  figure.y = {"y"};
  figure.equal_scales = true;
  figure.notes.push_back("Computed by " + cases.all_curves().front().series.label + '.');
  return true;
}

/// Bilinear interpolation of a field's samples, which need not be evenly spaced.
class SampledField {
 public:
  SampledField(Database& database, std::int64_t run_id, const std::string& name) {
    std::set<double> xs, ys;
    for (auto row =
             database.prepare("SELECT x, y, value FROM fields WHERE run_id = ? AND name = ?", run_id, name);
         row.step();) {
      xs.insert(row.real(0));
      ys.insert(row.real(1));
      values_[{row.real(0), row.real(1)}] = row.real(2);
    }
    xs_.assign(xs.begin(), xs.end());
    ys_.assign(ys.begin(), ys.end());
    if (xs_.size() < 2 || ys_.size() < 2) throw InputError("the field '{}' has too few samples", name);
  }

  /// Calls `visit(x, y)` on a uniform grid over the field, with x running fastest. Along each axis the grid
  /// has as many points as there are samples, but at most `max_points`.
  void visit_grid(std::size_t max_points, const auto& visit) const {
    const auto coordinate = [&](const std::vector<double>& axis, std::size_t i) {
      return std::lerp(axis.front(), axis.back(),
                       static_cast<double>(i) / static_cast<double>(std::min(max_points, axis.size()) - 1));
    };
    for (std::size_t j = 0; j < std::min(max_points, ys_.size()); ++j) {
      for (std::size_t i = 0; i < std::min(max_points, xs_.size()); ++i)
        visit(coordinate(xs_, i), coordinate(ys_, j));
    }
  }

  double width() const { return xs_.back() - xs_.front(); }

  double operator()(double x, double y) const {
    const auto [left, right, weight_x] = bracket(xs_, x);
    const auto [below, above, weight_y] = bracket(ys_, y);
    return std::lerp(std::lerp(at(left, below), at(right, below), weight_x),
                     std::lerp(at(left, above), at(right, above), weight_x), weight_y);
  }

 private:
  /// Returns the two sample positions around `point`, and the interpolation weight of the second.
  static std::tuple<double, double, double> bracket(const std::vector<double>& axis, double point) {
    const auto next = std::upper_bound(axis.begin() + 1, axis.end() - 1, point);
    return {next[-1], *next, std::clamp((point - next[-1]) / (*next - next[-1]), 0.0, 1.0)};
  }

  double at(double x, double y) const {
    const auto found = values_.find({x, y});
    return found == values_.end() ? 0 : found->second;
  }

  std::vector<double> xs_;
  std::vector<double> ys_;
  std::map<std::pair<double, double>, double> values_;
};

constexpr std::size_t max_pixels_per_side = 257;

}  // namespace

void draw_spectrum(PlotCases& cases, Figure& figure) {
  cases.keep_cases_with(cases.database.prepare("SELECT 1 FROM spectrum WHERE run_id = ?1"));
  const auto curves = cases.curves(figure);
  for (const Curve& curve : curves) {
    const std::int64_t run_id = curve.cases.front()->run_id;
    Series& eigenvalues = figure.series.emplace_back(curve.series);
    eigenvalues.mark = Series::Mark::points;
    for (auto row = cases.database.prepare("SELECT re, im FROM spectrum WHERE run_id = ?", run_id);
         row.step();) {
      eigenvalues.points.push_back({row.real(0), row.real(1)});
    }
    figure.series.push_back(predicted_region(curve.series, cases.database, run_id));
  }
  figure.title = "Spectrum of B⁻¹A";
  figure.x = {"real part"};
  figure.y = {"imaginary part"};
  figure.equal_scales = true;
  if (curves.size() > 1 && std::ranges::all_of(figure.series, is_real)) stack_real_spectra(figure);
}

void draw_field(PlotCases& cases, Figure& figure) {
  const std::string& name = cases.plot.field;
  figure.title = "The " + name + " field";
  if (!prepare_field(cases, figure, name)) return;
  const SampledField field(cases.database, cases.rows.front().run_id, name);
  Series& image = figure.series.emplace_back(Series{.label = name, .mark = Series::Mark::image});
  field.visit_grid(max_pixels_per_side,
                   [&](double x, double y) { image.points.push_back({x, y, field(x, y)}); });
  figure.colour_label = name;
}

void draw_flow(PlotCases& cases, Figure& figure) {
  constexpr std::size_t arrows_across = 19;
  figure.title = "The flow";
  if (!prepare_field(cases, figure, "u")) return;
  const std::int64_t run_id = cases.rows.front().run_id;
  const SampledField u(cases.database, run_id, "u"), v(cases.database, run_id, "v");
  Series speed{.label = "speed", .mark = Series::Mark::image},
      arrows{.label = "direction", .mark = Series::Mark::arrows};
  u.visit_grid(max_pixels_per_side,
               [&](double x, double y) { speed.points.push_back({x, y, std::hypot(u(x, y), v(x, y))}); });
  // All arrows have the same length, so that slow eddies can be seen too. The colour gives the speed.
  const double length = 0.7 * u.width() / arrows_across;
  u.visit_grid(arrows_across, [&](double x, double y) {
    const double scale = length / std::hypot(u(x, y), v(x, y)), dx = scale * u(x, y), dy = scale * v(x, y);
    if (std::isfinite(scale)) arrows.points.push_back({x - dx / 2, y - dy / 2, dx, dy});
  });
  figure.series = {speed, arrows};
  figure.colour_label = "speed";
}

}  // namespace splitlab::report
