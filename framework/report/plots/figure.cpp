#include "report/plots/figure.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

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

}  // namespace splitlab::report
