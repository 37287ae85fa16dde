#include "pattern.hpp"

#include <algorithm>
#include <limits>

#include <splitlab/core/errors.hpp>

namespace splitlab {
namespace {

constexpr double bytes_per_entry = 32;

Pattern with_diagonal(const Indices& starts, const Indices& columns) {
  const auto order = static_cast<Index>(starts.size() - 1);
  Pattern pattern;
  pattern.starts.reserve(starts.size());
  pattern.columns.reserve(columns.size() + order);
  for (Index row = 0; row < order; ++row) {
    Index k = starts[row];
    for (; k < starts[row + 1] && columns[k] < row; ++k) pattern.columns.push_back(columns[k]);
    if (k == starts[row + 1] || columns[k] != row) pattern.columns.push_back(row);
    for (; k < starts[row + 1]; ++k) pattern.columns.push_back(columns[k]);
    pattern.starts.push_back(static_cast<Index>(pattern.columns.size()));
  }
  return pattern;
}

}  // namespace

std::size_t affordable_entries(double entries) {
  return static_cast<std::size_t>(std::min(entries, memory_limit_bytes() / bytes_per_entry / 4));
}

void require_room_for_factors(std::size_t order, std::size_t entries) {
  constexpr std::size_t most_entries = std::numeric_limits<Index>::max(), always_fit = 1 << 20;
  if (entries < always_fit) return;
  if (entries > most_entries)
    throw InputError("the incomplete factors are over the limit of {} entries", most_entries);
  require_room("an incomplete factorisation", static_cast<double>(order),
               bytes_per_entry * static_cast<double>(entries));
}

Pattern pattern_of_level(const Indices& starts, const Indices& columns, std::int64_t level) {
  const auto order = static_cast<Index>(starts.size() - 1);
  require_room_for_factors(order, columns.size() + order);
  if (level == 0) return with_diagonal(starts, columns);

  Pattern filled;
  filled.starts.reserve(starts.size());
  reserve_large(filled.columns, affordable_entries(expected_entries(columns.size(), level)));
  Indices levels, diagonal(order), level_in_row(order);
  reserve_large(levels, filled.columns.capacity());
  // The row in the making is a sorted list that ends in `order`.
  Indices next(order);
  for (Index row = 0; row < order; ++row) {
    Index first = order;
    const auto prepend = [&](Index column) {
      next[column] = std::exchange(first, column);
      level_in_row[column] = 0;
    };
    for (Index k = starts[row + 1] - 1; k >= starts[row]; --k) {
      if (columns[k] < row && first > row) prepend(row);
      prepend(columns[k]);
    }
    if (first > row) prepend(row);
    for (Index above = first; above < row; above = next[above]) {
      const std::int64_t base = level_in_row[above] + 1;
      if (base > level) continue;
      for (Index k = diagonal[above] + 1, before = above; k < filled.starts[above + 1]; ++k) {
        if (base + levels[k] > level) continue;
        const Index column = filled.columns[k], new_level = static_cast<Index>(base + levels[k]);
        while (next[before] < column) before = next[before];
        if (next[before] == column) {
          level_in_row[column] = std::min(level_in_row[column], new_level);
        } else {
          next[column] = std::exchange(next[before], column);
          level_in_row[column] = new_level;
        }
      }
    }
    require_room_for_factors(order, levels.size() + order);
    for (Index column = first; column < order; column = next[column]) {
      if (column == row) diagonal[row] = static_cast<Index>(levels.size());
      filled.columns.push_back(column);
      levels.push_back(level_in_row[column]);
    }
    filled.starts.push_back(static_cast<Index>(levels.size()));
  }
  return filled;
}

}  // namespace splitlab
