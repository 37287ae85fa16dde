#include "pattern.hpp"

#include "factors.hpp"
#include "index_queue.hpp"

namespace splitlab {
namespace {

Graph with_diagonal(const Indices& starts, const Indices& columns) {
  const auto order = static_cast<Index>(starts.size() - 1);
  Graph pattern;
  pattern.starts.reserve(starts.size());
  pattern.targets.reserve(columns.size() + order);
  for (Index row = 0; row < order; ++row) {
    const std::span given(columns.data() + starts[row], columns.data() + starts[row + 1]);
    std::ranges::set_union(given, std::array{row}, std::back_inserter(pattern.targets));
    pattern.end_node();
  }
  return pattern;
}

}  // namespace

Graph pattern_of_level(const Indices& starts, const Indices& columns, Index level) {
  const auto order = static_cast<Index>(starts.size() - 1);
  require_memory_for_factors(order, columns.size() + order);
  if (level == 0) return with_diagonal(starts, columns);

  constexpr Index absent = std::numeric_limits<Index>::max();
  Graph filled;
  filled.starts.reserve(starts.size());
  reserve_large(filled.targets, expected_entries(columns.size(), level));
  // `levels` has the level of each entry of `filled`, and `diagonal` the position of each row's diagonal
  // entry.
  Indices levels, diagonal(order), level_in_row(order, absent);
  reserve_large(levels, filled.targets.capacity());
  IndexQueue pending(order);
  const auto include = [&](Index column, Index its_level) {
    if (level_in_row[column] == absent) pending.insert(column);
    level_in_row[column] = std::min(level_in_row[column], its_level);
  };
  for (Index row = 0; row < order; ++row) {
    include(row, 0);
    for (Index k = starts[row]; k < starts[row + 1]; ++k) include(columns[k], 0);
    while (!pending.empty()) {
      const Index column = pending.pop_least(), own_level = std::exchange(level_in_row[column], absent);
      if (column == row) diagonal[row] = static_cast<Index>(levels.size());
      filled.targets.push_back(column);
      levels.push_back(own_level);
      if (column >= row || own_level == level) continue;
      for (Index k = diagonal[column] + 1; k < filled.starts[column + 1]; ++k) {
        if (levels[k] < level - own_level) include(filled.targets[k], own_level + levels[k] + 1);
      }
    }
    require_memory_for_factors(order, levels.size());
    filled.end_node();
  }
  return filled;
}

}  // namespace splitlab
