#include "report/data/cases.hpp"

#include <algorithm>
#include <limits>
#include <map>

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

/// What a ratio needs to know of a case.
struct Pairing {
  std::string method;
  std::string problem;
  /// The problem, with the tolerance, start and so on.
  std::string setting;
};

void divide_by_baseline(std::vector<CaseRow>& rows, const std::vector<Pairing>& pairings,
                        const Quantity& quantity, std::size_t index) {
  std::map<std::string, CaseGroup> groups;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (pairings[i].method != quantity.relative_to) continue;
    groups[pairings[i].problem].push_back(&rows[i]);
    groups[pairings[i].setting].push_back(&rows[i]);
  }
  Quantity plain = quantity;
  plain.is_order = false;
  std::map<std::string, double> baselines;
  for (const auto& [name, group] : groups)
    baselines[name] = summarise(group, plain, index).number().value_or(0);

  for (std::size_t i = 0; i < rows.size(); ++i) {
    // Methods may each have a stopping rule of their own.
    const double baseline =
        baselines[baselines.contains(pairings[i].setting) ? pairings[i].setting : pairings[i].problem];
    Reading& reading = rows[i].readings[index];
    const auto number = reading.number();
    reading.value.reset();
    if (!number || baseline == 0) continue;
    reading.value.emplace(*number / baseline);
    reading.least /= baseline;
    reading.most /= baseline;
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
    quantity_columns.emplace_back(select(quantity.sql), repetition_ranges(results.database(), quantity));
  const bool has_ratio =
      std::ranges::any_of(quantities, [](const auto& one) { return !one.relative_to.empty(); });
  const int problem = has_ratio ? select("json_array(problem_label, problem, declared_problem)") : 0;
  const int setting = has_ratio ? select("json_array(tolerance, measure, start, threads)") : 0;

  std::vector<CaseRow> rows;
  rows.reserve(static_cast<std::size_t>(results.cases()));
  std::vector<Pairing> pairings;
  auto row = results.database().prepare_guarded(
      fmt::format("SELECT {} FROM declared AS current WHERE {} ORDER BY position", join(columns),
                  where.sql.empty() ? "true" : where.sql),
      Database::default_query_seconds + static_cast<double>(results.cases()) * 1e-3);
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
    added.readings.reserve(quantities.size());
    for (const int column : key_columns) added.keys.push_back(key_text(row.value(column)));
    for (const auto& [column, ranges] : quantity_columns) {
      Reading& reading = added.readings.emplace_back(Reading{row.value(column)});
      reading.least = reading.most = reading.number().value_or(0);
      if (ranges.contains(added.run_id)) std::tie(reading.least, reading.most) = ranges.at(added.run_id);
    }
    if (has_ratio)
      pairings.push_back({row.text(method), row.text(problem), row.text(problem) + row.text(setting)});
  }
  for (std::size_t i = 0; i < quantities.size(); ++i) {
    if (!quantities[i].relative_to.empty()) divide_by_baseline(rows, pairings, quantities[i], i);
  }
  return rows;
}

Summary summarise(std::span<const CaseRow* const> cases, const Quantity& quantity, std::size_t reading) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  constexpr std::uint64_t odd_multiplier = 0x9E3779B97F4A7C15;
  Summary summary{{.least = infinity, .most = -infinity}};
  summary.is_order = quantity.is_order;
  std::vector<double> numbers;
  Names texts;
  PowerFit fit;
  for (const CaseRow* row : cases) {
    ++summary.cases;
    summary.identity = (summary.identity + static_cast<std::uint64_t>(row->position) + 1) * odd_multiplier;
    summary.is_complete = summary.is_complete && row->status;
    const Reading& one = row->readings[reading];
    if (!row->counts_for(quantity)) {
      if (summary.lost++ == 0) summary.status = row->status;
    } else if (const auto number = one.number()) {
      numbers.push_back(*number);
      if (quantity.is_order) fit.add(1 / row->h, *number);
      summary.least = std::min(summary.least, one.least);
      summary.most = std::max(summary.most, one.most);
    } else if (one.value) {
      find_or_add(texts, to_text(*one.value));
    } else if (!row->converged() && quantity.is_cost && summary.lost++ == 0) {
      summary.status = row->status;
    }
  }
  if (quantity.is_order) {
    summary.value = fit.exponent();
    summary.least = summary.most = fit.exponent().value_or(0);
  } else if (!numbers.empty()) {
    summary.value = median_of(std::move(numbers));
  } else if (!texts.empty()) {
    summary.value = join(texts);
  }
  return summary;
}

std::string Summary::text(int digits) const {
  if (cases > 0 && lost == cases) return status_text();
  std::string shown = number() ? rounded(*number(), digits) : to_text(value.value_or("-"));
  if (number() && is_order) shown = fmt::format("{:.{}f}", *number(), digits - 1);
  if (number() && least < most && rounded(least, digits) != rounded(most, digits)) {
    shown += fmt::format(" ({}..{})", rounded(least, digits), rounded(most, digits));
  }
  return lost == 0 ? shown : fmt::format("{}, {} of {} {}", shown, lost, cases, status_text());
}

}  // namespace splitlab::report
