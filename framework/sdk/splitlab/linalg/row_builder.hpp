#pragma once

#include <algorithm>
#include <limits>
#include <vector>

#include <splitlab/core/errors.hpp>
#include <splitlab/linalg/memory.hpp>
#include <splitlab/linalg/sparse.hpp>

// Tools for code that builds or reads a sparse matrix one row at a time.
namespace splitlab {

/// Reserves space, on huge pages, for about `count` items. The estimate may be generous, since memory that is
/// never touched costs nothing, whereas growing an array does. It is cut to what the machine can grant.
template <class V>
void reserve_large(std::vector<V>& array, std::size_t count) {
  constexpr double bytes_of_memory_per_item = 128;
  array.reserve(std::min(count, static_cast<std::size_t>(memory_limit_bytes() / bytes_of_memory_per_item)));
  prefer_huge_pages(array.data(), array.capacity() * sizeof(V));
}

/// The number of a matrix's entries as an Index. Throws InputError if there are too many to index.
inline Index checked_entry_count(std::size_t entries) {
  constexpr Index limit = std::numeric_limits<Index>::max();
  if (entries > limit) throw InputError("a sparse matrix is over the limit of {} entries", limit);
  return static_cast<Index>(entries);
}

/// A view of a row of a sparse matrix, or of a part of one.
template <class T>
struct RowView {
  const Index* columns;
  const T* values;
  Index size;
};

/// The entries of a row of A from the column `first` on.
template <class T>
RowView<T> row_of(const Sparse<T>& a, Index row, Index first = 0) {
  Index begin = a.starts()[row];
  const Index end = a.starts()[row + 1];
  while (begin < end && a.indices()[begin] < first) ++begin;
  return {a.indices().data() + begin, a.values().data() + begin, end - begin};
}

/// The largest modulus in a row, or 1 if the row is zero.
template <class T>
double row_scale(RowView<T> row) {
  double largest = 0;
  for (Index k = 0; k < row.size; ++k) largest = std::max(largest, std::abs(row.values[k]));
  return largest > 0 ? largest : 1;
}

/// A matrix in compressed rows under construction. Call add() for each entry of a row, then end_row(), and
/// finish() after the last row. Until then the three arrays may be read and changed.
template <class T>
struct RowBuilder {
  RowBuilder() = default;
  RowBuilder(std::size_t rows, std::size_t expected_entries) {
    starts.reserve(rows + 1);
    reserve_large(indices, expected_entries);
    reserve_large(values, expected_entries);
  }

  /// In a large translation unit GCC would not inline push_back, which costs `ilut` a tenth of its time.
  [[gnu::flatten]] void add(Index column, T value) {
    indices.push_back(column);
    values.push_back(value);
  }
  void end_row() { starts.push_back(checked_entry_count(indices.size())); }
  /// The entries at the positions [begin, end) of the arrays. The view is valid until the next add().
  RowView<T> between(Index begin, Index end) const {
    return {indices.data() + begin, values.data() + begin, end - begin};
  }
  /// Moves the arrays into a matrix. It does not sort the rows.
  Sparse<T> finish(std::size_t columns) {
    return {columns, std::move(starts), std::move(indices), std::move(values)};
  }

  Indices starts = {0};
  Indices indices;
  std::vector<T> values;
};

}  // namespace splitlab
