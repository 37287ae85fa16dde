#pragma once

#include <functional>

#include "pattern.hpp"

namespace splitlab {

template <class T>
struct RowEntry {
  Index column;
  T value;
};

template <class T>
using RowEntries = std::vector<RowEntry<T>>;

/// A view of a row, or of a part of one.
template <class T>
struct Row {
  const Index* columns;
  const T* values;
  Index size;
};

/// The entries of a row of A from the column `first` on.
template <class T>
Row<T> row_of(const Sparse<T>& a, Index row, Index first = 0) {
  Index begin = a.starts()[row];
  const Index end = a.starts()[row + 1];
  while (begin < end && a.indices()[begin] < first) ++begin;
  return {a.indices().data() + begin, a.values().data() + begin, end - begin};
}

/// A matrix that grows by rows.
template <class T>
struct GrowingRows {
  void reserve(std::size_t order, double entries) {
    starts.reserve(order + 1);
    reserve_large(columns, affordable_entries(entries));
    reserve_large(values, columns.capacity());
  }

  /// Adds a row with the entry entry_of(item) for each item.
  template <class Items, class EntryOf = std::identity>
  void append(const Items& items, EntryOf entry_of = {}) {
    std::size_t k = columns.size();
    require_room_for_factors(starts.size(), k + items.size());
    columns.resize(k + items.size());
    values.resize(k + items.size());
    for (const auto& item : items) {
      const RowEntry<T> entry = entry_of(item);
      columns[k] = entry.column;
      values[k++] = entry.value;
    }
    starts.push_back(static_cast<Index>(k));
  }

  Row<T> between(Index begin, Index end) const {
    return {columns.data() + begin, values.data() + begin, end - begin};
  }

  void scale_rows(const std::vector<T>& factors) {
    for (std::size_t row = 0; row < factors.size(); ++row) {
      for (Index k = starts[row]; k < starts[row + 1]; ++k) values[k] *= factors[row];
    }
  }

  Indices starts = {0};
  Indices columns;
  std::vector<T> values;
};

}  // namespace splitlab
