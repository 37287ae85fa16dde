// The plots that show how runs converged and what they cost: history, scaling, tuning and profile.
#include <algorithm>
#include <cmath>
#include <set>

#include "report/data/size_keys.hpp"
#include "report/data/statistics.hpp"
#include "report/plots/curves.hpp"

namespace splitlab::report {
namespace {

using Points = std::vector<std::vector<double>>;

/// Reduces a long curve to about 400 points. It keeps both ends, and the lowest and the highest point of each
/// of 200 segments, so that an oscillation keeps its envelope.
Points downsampled(Points points) {
  constexpr std::size_t segments = 200;
  if (points.size() <= 2 * segments) return points;
  std::set<std::size_t> kept = {0, points.size() - 1};
  for (std::size_t i = 0; i < segments; ++i) {
    const std::span segment(points.data() + i * points.size() / segments,
                            points.data() + (i + 1) * points.size() / segments);
    const auto [lowest, highest] =
        std::ranges::minmax_element(segment, {}, [](const auto& point) { return point[1]; });
    kept.insert({static_cast<std::size_t>(&*lowest - points.data()),
                 static_cast<std::size_t>(&*highest - points.data())});
  }
  Points result;
  for (const std::size_t index : kept) result.push_back(std::move(points[index]));
  return result;
}

Series with_mark(Series series, Series::Mark mark) {
  series.mark = mark;
  return series;
}

/// The cost of each problem that the curve's method solved, indexed by the problem's signature.
std::map<std::string, double> solved_costs(const PlotCases& cases, const Curve& curve) {
  std::map<std::string, double> costs;
  for (const CaseRow* row : curve.cases) {
    const auto cost = row->measurements[PlotCases::value_index].number();
    if (row->converged() && cost && *cost >= 0) costs[cases.problem_signature(*row)] = *cost;
  }
  return costs;
}

/// If there are too many profiles, marks all but the best as not drawn. They are ranked by the area under the
/// curve, except that the method that wins most often is always drawn.
void draw_only_best_profiles(Figure& figure) {
  if (figure.series.size() <= PlotCases::max_curves) return;
  const auto wins = [](const Series& series) { return series.points.front()[1]; };
  const Series* winner = &*std::ranges::max_element(figure.series, {}, wins);
  const auto rank = [&](const Series* series) {
    const Points& stairs = series->points;
    double area = 0;
    for (std::size_t i = 1; i < stairs.size(); ++i)
      area += stairs[i - 1][1] * std::log(stairs[i][0] / stairs[i - 1][0]);
    return std::pair(series == winner, area);
  };
  std::vector<Series*> ranked;
  ranked.reserve(figure.series.size());
  for (Series& series : figure.series) ranked.push_back(&series);
  std::ranges::stable_sort(ranked, std::greater(), rank);
  for (std::size_t i = PlotCases::max_curves; i < ranked.size(); ++i) ranked[i]->is_drawn = false;
  figure.notes.push_back(
      fmt::format("The best {} of {} methods are drawn; the ratios are against all, and the CSV has all.",
                  PlotCases::max_curves, ranked.size()));
}

}  // namespace

void draw_history(PlotCases& cases, Figure& figure) {
  const SqlValue chosen = cases.plot.measure.empty() ? std::nullopt : SqlValue(cases.plot.measure);
  const std::string history =
      "FROM history WHERE run_id = ?1 AND measure = "
      "coalesce(?2, (SELECT measure FROM runs JOIN cases USING (case_id) WHERE run_id = ?1)) ";
  // A default plot leaves out a direct method, whose single step makes no curve.
  const std::string has_curve = "SELECT 1 " + history + (cases.plot.is_default ? "AND step > 1" : "");
  cases.keep_cases_with(cases.database.prepare(has_curve, std::nullopt, chosen));
  std::set<std::string> measures;
  for (const Curve& curve : cases.curves(figure)) {
    const CaseRow& run = *curve.cases.front();
    Series values = curve.series, bound = with_mark(curve.series, Series::Mark::bound);
    for (auto row = cases.database.prepare("SELECT step, value, bound, measure " + history + "ORDER BY step",
                                           run.run_id, chosen);
         row.step();) {
      if (row.real(1) > 0) values.points.push_back({row.real(0), row.real(1)});
      if (row.real(2) > 0) bound.points.push_back({row.real(0), row.real(2)});
      measures.insert(row.text(3));
    }
    // A bound that falls far below the run would stretch the axis and flatten the run's curve, so it is cut
    // off.
    double lowest = INFINITY;
    for (const auto& point : values.points) lowest = std::min(lowest, point[1]);
    std::erase_if(bound.points, [&](const auto& point) { return point[1] < 1e-4 * lowest; });
    if (!run.converged()) values.label += fmt::format(" ({})", name_of(*run.status));
    for (Series* series : {&values, &bound}) {
      series->points = downsampled(std::move(series->points));
      figure.series.push_back(std::move(*series));
    }
  }
  figure.title = "Convergence";
  figure.x = {"step"};
  figure.y = {join({measures.begin(), measures.end()}), true};
}

void draw_scaling(PlotCases& cases, Figure& figure) {
  constexpr std::size_t max_ticks = 10;
  const Quantity& value = cases.plot.value;
  const std::optional<Key>& x = cases.plot.x;
  const SizeKeys size_keys(cases.results);
  const bool has_grid =
      std::ranges::all_of(cases.rows, [](const CaseRow& row) { return row.h > 0 || !row.converged(); });
  const auto size_of = [&](const CaseRow& row) {
    if (x) return row.measurements[PlotCases::x_index].maximum;
    return !has_grid ? row.measurements[PlotCases::unknowns_index].maximum : row.h > 0 ? 1 / row.h : 0;
  };
  // A curve joins the cases that differ only in x or in the seed. If x is a size, they may differ in other
  // size keys too.
  const auto is_pooled = [&](const Key& key) {
    const bool x_is_size = !x || size_keys.contains(*x);
    return key == x || key.name() == "problem.seed" || (x_is_size && size_keys.contains(key));
  };
  std::set<double> sizes;
  bool has_line = false;
  Names failed;
  for (const Curve& curve : cases.curves(figure, is_pooled)) {
    std::map<double, CaseGroup> by_size;
    for (const CaseRow* row : curve.cases) by_size[size_of(*row)].push_back(row);
    Series series = with_mark(curve.series, Series::Mark::line_with_markers);
    PowerFit fit;
    for (const auto& [size, group] : by_size) {
      const Summary summary = summarise(group, value, PlotCases::value_index);
      if (summary.failed_cases > 0) find_or_add(failed, series.label);
      if (size <= 0 || summary.number().value_or(0) <= 0) continue;
      series.points.push_back({size, *summary.number()});
      fit.add(size, *summary.number());
      sizes.insert(size);
    }
    if (fit.exponent()) series.label += fmt::format(" (order {:.2f})", *fit.exponent());
    has_line = has_line || fit.exponent();
    figure.series.push_back(std::move(series));
  }
  if (!has_line) figure.series.clear();
  if (!failed.empty())
    figure.notes.push_back("Cases that failed or have not run are left out: " + join(failed, "; ") + '.');
  figure.title = "Growth of " + value.label;
  figure.x = {x ? x->label() : has_grid ? "1/h" : "unknowns", true};
  if (sizes.size() <= max_ticks) figure.x.ticks = {sizes.begin(), sizes.end()};
  figure.y = {value.label, true};
}

void draw_tuning(PlotCases& cases, Figure& figure) {
  const SqlValue chosen = cases.plot.x ? SqlValue(cases.plot.x->name()) : std::nullopt;
  const std::string trials =
      "FROM trials, json_each(params) WHERE run_id = ?1 AND key = "
      "coalesce(?2, (SELECT key FROM trials, json_each(params) WHERE run_id = ?1)) ";
  cases.keep_cases_with(cases.database.prepare("SELECT 1 " + trials, std::nullopt, chosen));
  // A trial that was stopped early is drawn at the number of steps that it took, which is a lower bound on
  // its count.
  const std::string counts =
      "SELECT value, max(iterations, 1), status, pruned, key " + trials + "ORDER BY value";
  std::set<std::string> names;
  std::set<double> tried;
  double highest = 1;
  for (const Curve& curve : cases.curves(figure)) {
    Series good = with_mark(curve.series, Series::Mark::line_with_markers),
           failed = with_mark(curve.series, Series::Mark::failed),
           pruned = with_mark(curve.series, Series::Mark::pruned);
    for (auto row = cases.database.prepare(counts, curve.cases.front()->run_id, chosen); row.step();) {
      Series& series = row.integer(3) != 0                         ? pruned
                       : row.text(2) == name_of(Status::converged) ? good
                                                                   : failed;
      series.points.push_back({row.real(0), row.real(1)});
      highest = std::max(highest, row.real(1));
      tried.insert(row.real(0));
      names.insert(Key(row.text(4)).label());
    }
    figure.series.insert(figure.series.end(), {good, failed, pruned});
  }
  // A failed trial has no count. It is drawn above all the others, so that it cannot be taken for a short
  // run.
  for (Series& series : figure.series) {
    if (series.mark != Series::Mark::failed) continue;
    for (auto& point : series.points) point[1] = 1.3 * highest;
  }
  constexpr double widest_linear_range = 10;
  figure.title = "Tuning";
  figure.x = {join({names.begin(), names.end()}),
              !tried.empty() && *tried.begin() > 0 && *tried.rbegin() > widest_linear_range * *tried.begin()};
  figure.y = {"iterations", true};
}

/// The performance profile of Dolan and Moré: for each ratio t, the share of the problems that a method
/// solves within t times the cost of the best method.
void draw_profile(PlotCases& cases, Figure& figure) {
  constexpr std::size_t min_problems_by_default = 6;
  const auto curves = cases.all_curves([](const Key& key) { return !key.describes_method(); });
  std::set<std::string> problems;
  for (const CaseRow& row : cases.rows) problems.insert(cases.problem_signature(row));
  if (curves.size() < 2 || (cases.plot.is_default && problems.size() < min_problems_by_default)) return;

  std::map<std::string, double> best_cost;
  for (const Curve& curve : curves) {
    for (const auto& [problem, cost] : solved_costs(cases, curve))
      best_cost[problem] = std::min(best_cost.try_emplace(problem, cost).first->second, cost);
  }
  if (best_cost.empty()) return;
  double max_ratio = 2;
  for (const Curve& curve : curves) {
    std::vector<double> ratios;
    for (const auto& [problem, cost] : solved_costs(cases, curve)) {
      // If the best method's cost is zero there is no ratio, and the cost itself is used in its place.
      ratios.push_back(best_cost[problem] > 0 ? cost / best_cost[problem] : std::max(cost, 1.0));
    }
    std::ranges::sort(ratios);
    Points points = {{1, 0}};
    for (std::size_t i = 0; i < ratios.size(); ++i) {
      if (ratios[i] > points.back()[0]) points.push_back({ratios[i], 0});
      points.back()[1] = static_cast<double>(i + 1) / static_cast<double>(problems.size());
    }
    max_ratio = std::max(max_ratio, points.back()[0]);
    figure.series.push_back(with_mark(curve.series, Series::Mark::stairs));
    figure.series.back().points = downsampled(std::move(points));
  }
  // Extend every curve a little beyond the largest ratio, so that its last step can be seen.
  for (Series& series : figure.series)
    series.points.push_back({std::pow(max_ratio, 1.1), series.points.back()[1]});
  draw_only_best_profiles(figure);
  figure.title = "Performance profile of " + cases.plot.value.label;
  figure.x = {cases.plot.value.label + ", as a multiple of the best method's", true};
  figure.y = {fmt::format("share of the {} problems solved", problems.size())};
}

}  // namespace splitlab::report
