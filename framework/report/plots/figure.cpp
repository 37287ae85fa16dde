#include "report/plots/figure.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

namespace splitlab::report {
namespace {

/// pgfplots knows no quoting and hands a column's name to TeX, so names are made of letters, digits and dots.
std::string column_stem(const Series& series) {
  using Mark = Series::Mark;
  std::string words = series.label;
  if (series.mark == Mark::bound || series.mark == Mark::interval) words += " bound";
  if (series.mark == Mark::failed) words += " failed";
  if (series.mark == Mark::pruned) words += " pruned";
  std::string stem;
  for (const char letter : lower_case(words)) {
    const bool is_kept = (letter >= 'a' && letter <= 'z') || (letter >= '0' && letter <= '9');
    if (is_kept || (!stem.empty() && stem.back() != '.')) stem += is_kept ? letter : '.';
  }
  if (stem.empty()) return "series.";
  return stem.ends_with('.') ? stem : stem + '.';
}

}  // namespace

std::string csv_of(const Figure& figure) {
  Names fields;
  std::set<std::string> stems;
  std::size_t rows = 0;
  for (const Series& series : figure.series) {
    std::string stem = column_stem(series);
    for (int copy = 2; !stems.insert(stem).second; ++copy)
      stem = fmt::format("{}{}.", column_stem(series), copy);
    Names columns = {"x", "y"};
    if (series.mark == Series::Mark::image) columns.emplace_back("value");
    if (series.mark == Series::Mark::arrows) columns.insert(columns.end(), {"dx", "dy"});
    for (const auto& column : columns) fields.push_back(stem + column);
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

}  // namespace splitlab::report
