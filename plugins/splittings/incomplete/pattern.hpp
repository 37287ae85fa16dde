#pragma once

#include <ranges>

#include <splitlab/linalg/graph.hpp>

#include "factors.hpp"

// The symbolic phase of ILU(k), which finds where the factors have entries.
namespace splitlab {

/// An estimate of the entries of ILU(level), for reserving memory. It is generous even for a
/// three-dimensional grid.
inline std::size_t expected_entries(std::size_t entries_of_a, Index level) {
  return entries_of_a * (1 + 2 * static_cast<std::size_t>(level));
}

/// The pattern of a square matrix in compressed rows, with the whole diagonal added.
inline Graph with_diagonal(const Indices& starts, const Indices& columns) {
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

/// The pattern of L + U in ILU(level), with sorted rows, from the compressed rows of A. The entries of A and
/// the whole diagonal have level 0, and eliminating k from row i gives (i, j) the level of (i, k) plus that
/// of (k, j) plus 1.
/// Without `flatten`, GCC leaves push_back out of line here, which doubles the time.
[[gnu::flatten]] inline Graph pattern_of_level(const Indices& starts, const Indices& columns, Index level) {
  const auto order = static_cast<Index>(starts.size() - 1);
  require_memory_for_factors(order, columns.size() + order);
  if (level == 0) return with_diagonal(starts, columns);

  constexpr std::size_t long_row = 256;
  Graph filled;
  filled.starts.reserve(starts.size());
  reserve_large(filled.targets, expected_entries(columns.size(), level));
  // `levels` has the level of each entry of `filled`, and `diagonal` the position of each row's diagonal
  // entry.
  Indices levels, diagonal(order), level_in_row(order);
  reserve_large(levels, filled.targets.capacity());
  // The columns of the current row form a sorted linked list, which starts at `first` and ends in `order`.
  Indices next(order);
  for (Index row = 0; row < order; ++row) {
    const std::span given(columns.data() + starts[row], columns.data() + starts[row + 1]);
    Index first = order;
    const auto prepend = [&](Index column) {
      next[column] = std::exchange(first, column);
      level_in_row[column] = 0;
    };
    for (const Index column : given | std::views::reverse) {
      if (column < row && first > row) prepend(row);
      prepend(column);
    }
    if (first > row) prepend(row);
    for (Index above = first; above < row; above = next[above]) {
      const Index base = level_in_row[above] + 1;
      if (base > level) continue;
      for (Index k = diagonal[above] + 1, before = above; k < filled.starts[above + 1]; ++k) {
        if (levels[k] > level - base) continue;
        const Index column = filled.targets[k], new_level = base + levels[k];
        // In a dense row, walking along the list would take quadratic time, so skip to A's last entry before
        // the column.
        if (given.size() > long_row) before = std::max(before, std::ranges::lower_bound(given, column)[-1]);
        while (next[before] < column) before = next[before];
        if (next[before] == column) {
          level_in_row[column] = std::min(level_in_row[column], new_level);
        } else {
          next[column] = std::exchange(next[before], column);
          level_in_row[column] = new_level;
        }
      }
    }
    require_memory_for_factors(order, levels.size() + order);
    for (Index column = first; column < order; column = next[column]) {
      if (column == row) diagonal[row] = static_cast<Index>(levels.size());
      filled.targets.push_back(column);
      levels.push_back(level_in_row[column]);
    }
    filled.end_node();
  }
  return filled;
}

/// The pattern of L + U with its diagonal, read back from factors that an elimination with fill has left.
template <class T>
Graph pattern_of_factors(const Sparse<T>& lower, const Sparse<T>& upper) {
  Graph pattern;
  pattern.starts.reserve(upper.starts().size());
  reserve_large(pattern.targets, lower.indices().size() + upper.rows() + upper.indices().size());
  const auto append = [&targets = pattern.targets](RowView<T> row) {
    targets.insert(targets.end(), row.columns, row.columns + row.size);
  };
  for (Index row = 0; row < static_cast<Index>(upper.rows()); ++row) {
    append(row_of(lower, row));
    pattern.targets.push_back(row);
    append(row_of(upper, row));
    pattern.end_node();
  }
  return pattern;
}

}  // namespace splitlab
