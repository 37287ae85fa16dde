#pragma once

#include "factors.hpp"
#include "rising_queue.hpp"

namespace splitlab {

/// A sparse row in the making. Its entries go in by column, and come out in the order of their places.
template <class T>
class WorkingRow {
 public:
  explicit WorkingRow(std::size_t order) : places(order), values_(order) {}

  template <class PlaceOf = std::identity>
  void add(T factor, RowView<T> other, PlaceOf place_of = {}) {
    T* const values = values_.data();
    for (std::ptrdiff_t k = 0; k < other.size; ++k) {
      const Index column = other.columns[k];
      const T before = values[column];
      values[column] = before + factor * other.values[k];
      if (before == T(0)) [[unlikely]]
        places.insert(place_of(column));
    }
  }

  /// Call for the column of each place that leaves the queue.
  T take(Index column) { return std::exchange(values_[column], T(0)); }

  RisingQueue places;

 private:
  std::vector<T> values_;
};

}  // namespace splitlab
