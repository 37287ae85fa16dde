#pragma once

#include <algorithm>
#include <utility>

#include "factors.hpp"

namespace splitlab {

/// Hermitian elimination, which needs only U: each row is found from the rows above that reach its column.
/// The caller chooses which entries stay.
template <class T>
class UpperRows {
 public:
  UpperRows(const Sparse<T>& a, double expected_entries)
      : a_(a), work_(a.rows()), first_reaching_(a.rows(), -1), links_(a.rows()) {
    factors.is_hermitian = true;
    factors.inverse_pivots.reserve(a.rows());
    factors.upper.reserve(a.rows(), expected_entries);
    levels_.reserve(factors.upper.columns.capacity());
  }

  struct Candidate {
    T value;
    Index level;
    Index row = -1;
  };

  /// Finds the next row's entries right of the diagonal. Returns what elimination takes from the diagonal.
  double eliminate(Index row) {
    columns.clear();
    const auto add = [&](Index column, T value, Index level) {
      Candidate& entry = work_[column];
      if (entry.row == row) {
        entry.value += value;
        entry.level = std::min(entry.level, level);
      } else {
        entry = {value, level, row};
        columns.push_back(column);
      }
    };
    for (Index k = a_.starts()[row]; k < a_.starts()[row + 1]; ++k) {
      if (a_.indices()[k] > row) add(a_.indices()[k], a_.values()[k], 0);
    }
    const GrowingRows<T>& upper = factors.upper;
    double taken = 0;
    for (Index above = first_reaching_[row]; above >= 0;) {
      const auto [pivot, place, next_row] = links_[above];
      const T multiplier = conjugate(upper.values[place]) * pivot;
      const Index base = levels_[place] + 1;
      taken += std::real(multiplier * upper.values[place]);
      for (Index k = place + 1, end = upper.starts[above + 1]; k < end; ++k)
        add(upper.columns[k], -multiplier * upper.values[k], base + levels_[k]);
      enlist(above, place + 1);
      above = next_row;
    }
    return taken;
  }

  const Candidate& operator[](Index column) const { return work_[column]; }

  /// Stores the row, with the entries that are still in `columns`.
  void keep(Index row, double pivot) {
    GrowingRows<T>& upper = factors.upper;
    require_room_for_factors(a_.rows(), levels_.size() + columns.size());
    std::ranges::sort(columns);
    const double inverse = 1 / pivot;
    for (const Index column : columns) {
      upper.columns.push_back(column);
      upper.values.push_back(work_[column].value * inverse);
      levels_.push_back(work_[column].level);
    }
    upper.starts.push_back(static_cast<Index>(levels_.size()));
    factors.inverse_pivots.push_back(inverse);
    links_[row].pivot = pivot;
    enlist(row, upper.starts[row]);
  }

  Indices columns;
  Factors<T> factors;

 private:
  /// The rows whose next entries lie in one column form a list.
  struct Link {
    double pivot;
    Index place;
    Index next_row;
  };

  void enlist(Index row, Index place) {
    if (place == factors.upper.starts[row + 1]) return;
    links_[row].place = place;
    links_[row].next_row = std::exchange(first_reaching_[factors.upper.columns[place]], row);
  }

  const Sparse<T>& a_;
  std::vector<Candidate> work_;
  Indices levels_;
  Indices first_reaching_;
  std::vector<Link> links_;
};

}  // namespace splitlab
