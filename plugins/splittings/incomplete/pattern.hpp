#pragma once

#include <splitlab/linalg/memory.hpp>
#include <splitlab/linalg/sparse.hpp>

namespace splitlab {

/// The places of a square matrix in compressed rows, columns rising.
struct Pattern {
  Indices starts = {0};
  Indices columns;
};

/// Generous for a three-dimensional grid.
inline double expected_entries(std::size_t given, std::int64_t level) {
  return static_cast<double>(given) * (1 + 2 * static_cast<double>(level));
}

/// The places of ILU(level). The given ones and the whole diagonal have level 0, and eliminating k from row i
/// gives (i, j) the level of (i, k) plus that of (k, j) plus 1.
Pattern pattern_of_level(const Indices& starts, const Indices& columns, std::int64_t level);

/// As many of `entries` as may be reserved. Memory that is never touched costs nothing, and growing does.
std::size_t affordable_entries(double entries);

template <class V>
void reserve_large(std::vector<V>& array, std::size_t count) {
  array.reserve(count);
  prefer_huge_pages(array.data(), array.capacity() * sizeof(V));
}

/// Throws InputError unless factors of so many entries can be indexed and fit in memory.
void require_room_for_factors(std::size_t order, std::size_t entries);

}  // namespace splitlab
