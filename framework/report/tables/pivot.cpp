#include "report/tables/pivot.hpp"

#include <algorithm>
#include <numeric>
#include <set>
#include <unordered_map>

#include "report/data/size_keys.hpp"

namespace splitlab::report {
namespace {

/// One axis of a table: its rows, or its groups of columns. Each distinct combination of the keys' values is
/// a "line" of the axis. The lines are the leaves of a tree that has a level for each key.
class TableAxis {
 public:
  /// `offset` is the index of the first of these keys in CaseRow::keys.
  TableAxis(const Keys& keys, std::size_t offset, const SizeKeys& sizes) : keys_(keys), offset_(offset) {
    for (const Key& key : keys) is_size_.push_back(sizes.contains(key));
  }

  bool has_size() const { return std::ranges::count(is_size_, true) > 0; }

  /// Returns the id of the line that the case belongs to, and adds the line if it is new. With `for_order`,
  /// cases of all grid sizes share one line, on which their order of growth is shown.
  std::size_t line_of(const CaseRow& row, bool for_order) {
    std::size_t node = 0;
    for (std::size_t level = 0; level < keys_.size(); ++level) {
      const bool pools_sizes = for_order && is_size_[level];
      const std::string_view text = pools_sizes ? Pivot::order_label : row.keys[offset_ + level];
      const auto [child, is_new] = index_.try_emplace({node, text}, nodes_.size());
      if (is_new) {
        nodes_[node].children.push_back(nodes_.size());
        nodes_.push_back({text});
      }
      node = child->second;
    }
    return node;
  }

  /// Calls `visit(id, texts of the keys)` for each line. They come in the order of the experiment file,
  /// except that grids go from coarse to fine.
  void visit_lines(const auto& visit, std::size_t node = 0) {
    const std::size_t level = path_.size();
    if (level == keys_.size()) return visit(node, path_);
    if (is_size_[level]) {
      const double sign = keys_[level].name() == "h" ? -1 : 1;
      std::ranges::stable_sort(nodes_[node].children, {}, [&](std::size_t child) {
        const auto size = parse_number(nodes_[child].text);
        return size ? sign * *size : std::numeric_limits<double>::infinity();
      });
    }
    for (const std::size_t child : nodes_[node].children) {
      path_.emplace_back(nodes_[child].text);
      visit_lines(visit, child);
      path_.pop_back();
    }
  }

 private:
  struct TreeNode {
    std::string_view text;
    std::vector<std::size_t> children;
  };
  using Edge = std::pair<std::size_t, std::string_view>;
  struct EdgeHash {
    std::size_t operator()(const Edge& edge) const {
      return std::hash<std::string_view>()(edge.second) + edge.first;
    }
  };

  const Keys& keys_;
  std::size_t offset_;
  std::vector<bool> is_size_;
  std::vector<TreeNode> nodes_{1};
  std::unordered_map<Edge, std::size_t, EdgeHash> index_;
  Names path_;
};

/// Sets the pivot's keys and values. Where the file leaves them out, the keys that vary become the rows, and
/// a few methods become columns.
void choose_layout(Pivot& pivot, const Results& results, const TableLayout& layout, const SizeKeys& sizes) {
  constexpr std::int64_t max_method_columns = 4;
  pivot.column_keys = layout.columns.value_or(Keys{});
  pivot.row_keys = layout.rows ? *layout.rows : results.varying_keys();
  const bool only_orders = !layout.values.empty() && std::ranges::all_of(layout.values, &Quantity::is_order);
  if (!layout.rows && !layout.columns && !only_orders && pivot.row_keys.size() > 1 &&
      pivot.row_keys.back().name() == "method" &&
      results.database.prepare("SELECT count(DISTINCT method) FROM declared").single() <=
          SqlValue(max_method_columns)) {
    pivot.column_keys = {Key("method")};
  }
  if (!layout.rows) {
    std::erase_if(pivot.row_keys, [&](const Key& key) {
      return std::ranges::count(pivot.column_keys, key) > 0 || (only_orders && sizes.contains(key));
    });
    if (pivot.row_keys.empty() && pivot.column_keys.empty()) pivot.row_keys = {Key("method")};
  }
  pivot.values = layout.values;
  if (pivot.values.empty()) pivot.values = {Quantity(Key("iterations")), Quantity(Key("seconds"))};
}

/// Returns the index of the quantity in whose column quantity number `value` is shown. That is its own,
/// except that a row of fitted orders goes under the numbers to which they were fitted.
std::size_t column_value(const std::vector<Quantity>& values, std::size_t value, bool orders_are_rows) {
  if (!values[value].is_order || !orders_are_rows) return value;
  const auto fitted = std::ranges::find_if(values, [&](const Quantity& other) {
    return !other.is_order && other.sql == values[value].sql &&
           other.relative_to == values[value].relative_to;
  });
  return fitted == values.end() ? value : static_cast<std::size_t>(fitted - values.begin());
}

std::size_t problem_set_hash(const CaseGroup& cases) {
  if (cases.size() == 1) return cases.front()->problem;
  std::set<std::size_t> problems;
  for (const CaseRow* row : cases) problems.insert(row->problem);
  return std::reduce(problems.begin(), problems.end());
}

/// Creates the rows and the columns, and summarises the cases of each cell.
void fill(Pivot& pivot, const std::vector<CaseRow>& cases, const SizeKeys& sizes) {
  constexpr std::size_t max_cells = 5'000'000;
  TableAxis row_axis(pivot.row_keys, 0, sizes), column_axis(pivot.column_keys, pivot.row_keys.size(), sizes);
  struct PlacedCase {
    std::size_t column, row;
    const CaseRow* member;
  };
  // The cases, sorted by cell. There is one such list for plain values (false) and one for fitted orders
  // (true).
  std::map<bool, std::vector<PlacedCase>> groupings;
  for (const Quantity& value : pivot.values) groupings[value.is_order];
  for (auto& [for_order, placed] : groupings) {
    for (const CaseRow& row : cases)
      placed.push_back({column_axis.line_of(row, for_order), row_axis.line_of(row, for_order), &row});
    std::ranges::stable_sort(placed, {},
                             [](const PlacedCase& one) { return std::pair(one.column, one.row); });
  }

  std::unordered_map<std::size_t, std::size_t> row_of;
  row_axis.visit_lines([&](std::size_t line, const Names& texts) {
    row_of[line] = pivot.rows.size();
    pivot.rows.push_back(texts);
  });
  column_axis.visit_lines([&](std::size_t line, const Names& texts) {
    if ((pivot.columns.size() + pivot.values.size()) * pivot.rows.size() > max_cells) {
      throw InputError("the table would have over {} cells; narrow it with `where`", max_cells);
    }
    const std::size_t first = pivot.columns.size();
    for (std::size_t value = 0; value < pivot.values.size(); ++value) {
      pivot.columns.push_back({texts, value, std::vector<Pivot::Entry>(pivot.rows.size())});
    }
    CaseGroup group;
    for (std::uint32_t value = 0; value < pivot.values.size(); ++value) {
      auto& entries = pivot.columns[first + column_value(pivot.values, value, row_axis.has_size())].entries;
      const auto members =
          std::ranges::equal_range(groupings[pivot.values[value].is_order], line, {}, &PlacedCase::column);
      for (auto next = members.begin(); next != members.end();) {
        const std::size_t row = next->row;
        for (group.clear(); next != members.end() && next->row == row; ++next) group.push_back(next->member);
        entries[row_of[row]] = {summarise(group, pivot.values[value], value), value, false,
                                problem_set_hash(group)};
      }
    }
  });
}

/// Drops the columns that show nothing, such as that of a parameter which one method lacks. If no case at all
/// has a quantity, its columns stay, so that the user sees that it is missing.
void drop_empty_columns(Pivot& pivot) {
  const auto has_cases = [](const Pivot::Entry& entry) { return entry.summary.cases > 0; };
  const auto is_filled = [](const Pivot::Entry& entry) {
    return entry.summary.value || entry.summary.failed_cases > 0;
  };
  std::set<std::size_t> filled_values;
  for (const auto& column : pivot.columns) {
    if (std::ranges::any_of(column.entries, is_filled)) filled_values.insert(column.value);
  }
  std::erase_if(pivot.columns, [&](const Pivot::Column& column) {
    return std::ranges::none_of(column.entries,
                                filled_values.contains(column.value) ? +is_filled : +has_cases);
  });
}

Names without_method(const Keys& keys, const Names& texts) {
  Names kept;
  for (std::size_t i = 0; i < keys.size(); ++i) {
    if (!keys[i].describes_method()) kept.push_back(texts[i]);
  }
  return kept;
}

/// Marks the cells with the lowest cost, unless all are equal. A cell with a failed case never wins.
void mark_lowest_cost(std::span<Pivot::Entry*> competitors, const std::vector<Quantity>& values) {
  const auto cost_of = [&](const Pivot::Entry* entry) {
    const bool competes = entry->summary.failed_cases == 0 && !values[entry->value].is_order;
    return (competes ? entry->summary.number() : std::nullopt)
        .value_or(std::numeric_limits<double>::infinity());
  };
  double lowest = std::numeric_limits<double>::infinity(), highest = -lowest;
  for (const auto* entry : competitors) {
    if (entry->summary.cases == 0) continue;
    lowest = std::min(lowest, cost_of(entry));
    highest = std::max(highest, cost_of(entry));
  }
  for (auto* entry : competitors) entry->is_best = lowest < highest && cost_of(entry) == lowest;
}

/// Marks the best cell in each group of cells that differ in their method alone.
void mark_best(Pivot& pivot) {
  const bool methods_are_columns = std::ranges::any_of(pivot.column_keys, &Key::describes_method);
  if (!methods_are_columns && std::ranges::none_of(pivot.row_keys, &Key::describes_method)) return;
  std::map<std::pair<std::size_t, Names>, std::vector<Pivot::Column*>> column_groups;
  for (auto& column : pivot.columns) {
    if (!pivot.values[column.value].is_cost) continue;
    column_groups[{column.value, without_method(pivot.column_keys, column.keys)}].push_back(&column);
  }
  // If the methods lie across the table, each row is a group of its own.
  std::unordered_map<std::string, std::vector<std::size_t>> row_groups;
  for (std::size_t row = 0; row < pivot.rows.size(); ++row) {
    const std::string group = methods_are_columns
                                  ? std::to_string(row)
                                  : join(without_method(pivot.row_keys, pivot.rows[row]), "\n");
    row_groups[group].push_back(row);
  }
  std::vector<Pivot::Entry*> competitors;
  for (const auto& [name, columns] : column_groups) {
    for (const auto& [group, rows] : row_groups) {
      competitors.clear();
      for (Pivot::Column* column : columns) {
        for (const std::size_t row : rows) competitors.push_back(&column->entries[row]);
      }
      // The competitors may still differ in a key of the problem that the table does not show, so compare
      // only those with the same problems.
      std::ranges::sort(competitors, {}, &Pivot::Entry::problems);
      for (auto first = competitors.begin(); first != competitors.end();) {
        const auto last =
            std::ranges::upper_bound(competitors, (*first)->problems, {}, &Pivot::Entry::problems);
        mark_lowest_cost({first, last}, pivot.values);
        first = last;
      }
    }
  }
}

void add_timing_notes(Names& notes, Database& database, const std::vector<CaseRow>& cases) {
  std::set<std::int64_t> provenances;
  for (const CaseRow& row : cases) provenances.insert(row.provenance_id);
  std::set<std::string> cpus;
  std::int64_t jobs = 1;
  for (auto row = database.prepare("SELECT provenance_id, cpu, jobs FROM provenance"); row.step();) {
    if (!provenances.contains(row.integer(0))) continue;
    cpus.insert(row.text(1));
    jobs = std::max(jobs, row.integer(2));
  }
  if (cpus.size() > 1)
    notes.push_back("This table mixes timings from different CPUs: " +
                    join({cpus.begin(), cpus.end()}, "; "));
  if (jobs > 1) notes.push_back(fmt::format("Timed with up to {} cases running at once.", jobs));
}

/// The messages of the first few cases whose status does not explain itself: `unsupported`, `error` and
/// `crashed`.
Names failure_notes(Database& database, const std::vector<CaseRow>& cases) {
  constexpr std::size_t max_notes = 5;
  Names notes;
  auto lookup = database.prepare("SELECT message FROM runs WHERE run_id = ?");
  for (const CaseRow& row : cases) {
    if (row.status != Status::unsupported && row.status != Status::error && row.status != Status::crashed)
      continue;
    const std::string message = key_text(lookup.bind(row.run_id).single());
    find_or_add(notes, fmt::format("{}: {}", name_of(*row.status), message));
    if (notes.size() == max_notes) break;
  }
  return notes;
}

}  // namespace

Pivot pivot_of(const Results& results, const TableLayout& layout) {
  Pivot pivot;
  const SizeKeys sizes =
      std::ranges::any_of(layout.values, &Quantity::is_order) ? SizeKeys(results) : SizeKeys();
  choose_layout(pivot, results, layout, sizes);
  Keys keys = pivot.row_keys;
  keys.insert(keys.end(), pivot.column_keys.begin(), pivot.column_keys.end());
  const std::vector<CaseRow> cases = load_cases(results, keys, pivot.values, layout.where);
  if (cases.empty()) {
    pivot.notes = {"No case is selected."};
    return pivot;
  }
  fill(pivot, cases, sizes);
  drop_empty_columns(pivot);
  mark_best(pivot);
  pivot.notes = failure_notes(results.database, cases);
  if (std::ranges::any_of(pivot.values, &Quantity::is_time))
    add_timing_notes(pivot.notes, results.database, cases);
  return pivot;
}

}  // namespace splitlab::report
