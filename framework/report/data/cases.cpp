#include "report/data/cases.hpp"

#include <algorithm>

#include "report/data/statistics.hpp"

namespace splitlab::report {
namespace {

/// The least and the greatest of some times, by run_id.
using TimeRanges = std::map<std::int64_t, std::pair<double, double>>;

/// For a quantity that is a time, its range in each run whose repetitions differ. Empty for other quantities.
TimeRanges repetition_ranges(Database& database, const Quantity& quantity) {
  if (quantity.sql != "seconds" && quantity.sql != "setup_seconds" && quantity.sql != "solve_seconds")
    return {};
  // One scan of the repeated runs costs less than a lookup for each case.
  const std::string sql = fmt::format(
      "SELECT run_id, min({0}), max({0}) FROM timings WHERE run_id IN "
      "(SELECT run_id FROM timings WHERE repetition > 1) GROUP BY run_id HAVING min({0}) < max({0})",
      quantity.sql == "seconds" ? "setup_seconds + solve_seconds" : quantity.sql);
  TimeRanges ranges;
  for (auto row = database.prepare(sql); row.step();) ranges[row.integer(0)] = {row.real(1), row.real(2)};
  return ranges;
}

/// What is needed to find the baseline of a case: the case of another method by whose value it is divided.
struct BaselineKey {
  std::string method;
  std::string problem;
  /// The problem together with the tolerance, the stopping measure, the start and the number of threads.
  std::string setting;
};

/// Divides measurement `index` of every case by the median value of the method `quantity.relative_to` on the
/// same problem. The ratio is left empty if the baseline is zero or missing.
void divide_by_baseline(std::vector<CaseRow>& rows, const std::vector<BaselineKey>& baseline_keys,
                        const Quantity& quantity, std::size_t index) {
  std::map<std::string, CaseGroup> groups;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (baseline_keys[i].method != quantity.relative_to) continue;
    groups[baseline_keys[i].problem].push_back(&rows[i]);
    groups[baseline_keys[i].setting].push_back(&rows[i]);
  }
  Quantity plain = quantity;
  plain.is_order = false;
  std::map<std::string, double> baselines;
  for (const auto& [name, group] : groups)
    baselines[name] = summarise(group, plain, index).number().value_or(0);

  for (std::size_t i = 0; i < rows.size(); ++i) {
    // A baseline with the same setting is preferred. There may be none, since each method may have its own
    // stopping rule, and then any baseline on the same problem serves.
    const double baseline =
        baselines[baselines.contains(baseline_keys[i].setting) ? baseline_keys[i].setting
                                                               : baseline_keys[i].problem];
    Measurement& measurement = rows[i].measurements[index];
    const auto number = measurement.number();
    measurement.value.reset();
    if (!number || baseline == 0) continue;
    measurement.value.emplace(*number / baseline);
    measurement.minimum /= baseline;
    measurement.maximum /= baseline;
  }
}

}  // namespace

std::vector<CaseRow> load_cases(const Results& results, const Keys& keys,
                                std::span<const Quantity> quantities, const Selection& where) {
  Names columns;
  const auto select = [&](const std::string& sql) { return find_or_add(columns, sql); };
  const int position = select("position"), run_id = select("run_id"), provenance = select("provenance_id");
  const int status = select("status"), h = select("h"), method = select("method");
  const int whole_problem = select("problem || declared_problem");
  std::vector<int> key_columns, filter_columns;
  for (const Key& key : keys) key_columns.push_back(select(key.declared_sql()));
  for (const auto& filter : where.filters) filter_columns.push_back(select(filter.key.declared_sql()));
  std::vector<std::pair<int, TimeRanges>> quantity_columns;
  for (const Quantity& quantity : quantities)
    quantity_columns.emplace_back(select(quantity.sql), repetition_ranges(results.database, quantity));
  const bool has_ratio =
      std::ranges::any_of(quantities, [](const auto& one) { return !one.relative_to.empty(); });
  const int problem = has_ratio ? select("json_array(problem_label, problem, declared_problem)") : 0;
  const int setting = has_ratio ? select("json_array(tolerance, measure, start, threads)") : 0;

  std::vector<CaseRow> rows;
  rows.reserve(static_cast<std::size_t>(results.cases));
  std::vector<BaselineKey> baseline_keys;
  // The query contains the user's SQL, so it may only read. Its time limit grows with the number of cases.
  auto row = results.database.prepare_read_only(
      fmt::format("SELECT {} FROM declared AS current WHERE {} ORDER BY position", join(columns),
                  where.sql.empty() ? "true" : where.sql),
      Database::default_query_seconds + static_cast<double>(results.cases) * 1e-3);
  const auto passes = [&](const Selection::Filter& filter, int column) {
    return std::ranges::count(filter.any_of, key_text(row.value(column))) > 0;
  };
  while (row.step()) {
    if (!std::ranges::equal(where.filters, filter_columns, passes)) continue;
    CaseRow& added =
        rows.emplace_back(CaseRow{row.integer(position), row.integer(run_id), row.integer(provenance),
                                  status_named(row.text(status)), row.real(h)});
    added.problem = std::hash<std::string>()(row.text(whole_problem));
    added.keys.reserve(keys.size());
    added.measurements.reserve(quantities.size());
    for (const int column : key_columns) added.keys.push_back(key_text(row.value(column)));
    for (const auto& [column, ranges] : quantity_columns) {
      Measurement& measurement = added.measurements.emplace_back(Measurement{row.value(column)});
      measurement.minimum = measurement.maximum = measurement.number().value_or(0);
      if (ranges.contains(added.run_id))
        std::tie(measurement.minimum, measurement.maximum) = ranges.at(added.run_id);
    }
    if (has_ratio)
      baseline_keys.push_back({row.text(method), row.text(problem), row.text(problem) + row.text(setting)});
  }
  for (std::size_t i = 0; i < quantities.size(); ++i) {
    if (!quantities[i].relative_to.empty()) divide_by_baseline(rows, baseline_keys, quantities[i], i);
  }
  return rows;
}

Summary summarise(std::span<const CaseRow* const> cases, const Quantity& quantity, std::size_t index) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  constexpr std::uint64_t odd_multiplier = 0x9E3779B97F4A7C15;
  Summary summary{{.minimum = infinity, .maximum = -infinity}};
  summary.is_order = quantity.is_order;
  std::vector<double> numbers;
  Names texts;
  PowerFit fit;
  for (const CaseRow* row : cases) {
    ++summary.cases;
    summary.case_set_hash =
        (summary.case_set_hash + static_cast<std::uint64_t>(row->position) + 1) * odd_multiplier;
    summary.is_complete = summary.is_complete && row->status;
    const Measurement& one = row->measurements[index];
    if (!row->contributes_to(quantity)) {
      if (summary.failed_cases++ == 0) summary.status = row->status;
    } else if (const auto number = one.number()) {
      numbers.push_back(*number);
      if (quantity.is_order) fit.add(1 / row->h, *number);
      summary.minimum = std::min(summary.minimum, one.minimum);
      summary.maximum = std::max(summary.maximum, one.maximum);
    } else if (one.value) {
      find_or_add(texts, to_text(*one.value));
    } else if (!row->converged() && quantity.is_cost && summary.failed_cases++ == 0) {
      summary.status = row->status;
    }
  }
  if (quantity.is_order) {
    summary.value = fit.exponent();
    summary.minimum = summary.maximum = fit.exponent().value_or(0);
  } else if (!numbers.empty()) {
    summary.value = median_of(std::move(numbers));
  } else if (!texts.empty()) {
    summary.value = join(texts);
  }
  return summary;
}

std::string Summary::text(int digits) const {
  if (cases > 0 && failed_cases == cases) return status_text();
  std::string shown = number() ? rounded(*number(), digits) : to_text(value.value_or("-"));
  if (number() && is_order) shown = fmt::format("{:.{}f}", *number(), digits - 1);
  if (number() && minimum < maximum && rounded(minimum, digits) != rounded(maximum, digits)) {
    shown += fmt::format(" ({}..{})", rounded(minimum, digits), rounded(maximum, digits));
  }
  return failed_cases == 0 ? shown
                           : fmt::format("{}, {} of {} {}", shown, failed_cases, cases, status_text());
}

}  // namespace splitlab::report
