#pragma once

#include "factors.hpp"
#include "index_queue.hpp"

namespace splitlab {

/// The row that an elimination is working on, as a sum of sparse rows. The values are kept in a dense array,
/// by column. The queue `pending` has the positions of the nonzero ones, where the position of a column is
/// its number after any pivoting.
template <class T>
class SparseAccumulator {
 public:
  explicit SparseAccumulator(std::size_t order) : pending(order), values_(order) {}

  /// Adds `factor` times another row.
  template <class PositionOf = std::identity>
  void add(T factor, RowView<T> other, PositionOf position_of = {}) {
    T* const values = values_.data();
    for (std::ptrdiff_t k = 0; k < other.size; ++k) {
      const Index column = other.columns[k];
      const T before = values[column];
      values[column] = before + factor * other.values[k];
      if (before == T(0)) [[unlikely]]
        pending.insert(position_of(column));
    }
  }

  /// Returns the value in a column and clears it. Call it for each position that is taken from `pending`.
  T take(Index column) { return std::exchange(values_[column], T(0)); }

  IndexQueue pending;

 private:
  std::vector<T> values_;
};

}  // namespace splitlab
