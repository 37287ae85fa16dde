#pragma once

#include <numeric>
#include <queue>

#include "threshold.hpp"

namespace splitlab {

/// Elimination row by row that drops small entries and exchanges columns for a better pivot: ILUTP in Saad,
/// Iterative methods for sparse linear systems. It expects rows whose largest entries are 1.
template <class T>
class ThresholdLu {
 public:
  /// The diagonal entry stays the pivot unless it is below `pivoting` times its row's largest.
  ThresholdLu(const Sparse<T>& a, Thresholds thresholds, double pivoting)
      : a_(a),
        thresholds_(thresholds),
        pivoting_(pivoting),
        order_(static_cast<Index>(a.rows())),
        column_at_(order_),
        last_row_(order_, -1),
        work_(order_) {
    for (auto* triangle : {&factors_.lower, &factors_.upper})
      triangle->reserve(a.rows(), thresholds.likely_triangle(a));
    std::iota(column_at_.begin(), column_at_.end(), 0);
    place_of_ = column_at_;
    for (Index row = 0; row < order_; ++row) {
      eliminate(row);
      store(row, choose_pivot(row));
    }
  }

  ThresholdFactors<T> factors() && {
    for (Index& column : factors_.upper.columns) column = place_of_[column];
    factors_.upper.scale_rows(factors_.inverse_pivots);
    return {std::move(factors_), std::move(column_at_), replaced_};
  }

 private:
  /// Leaves the multipliers in `left_`, and the columns of what remains of the row in `remaining_`.
  void eliminate(Index row) {
    left_.clear();
    remaining_.clear();
    const auto enter = [&](Index column, T value) {
      last_row_[column] = row;
      work_[column] = value;
      if (place_of_[column] < row) {
        waiting_.push(place_of_[column]);
      } else {
        remaining_.push_back(column);
      }
    };
    for (Index k = a_.starts()[row]; k < a_.starts()[row + 1]; ++k) enter(a_.indices()[k], a_.values()[k]);
    if (last_row_[column_at_[row]] != row) enter(column_at_[row], 0);
    const double least = thresholds_.drop * thresholds_.drop;
    const GrowingRows<T>& upper = factors_.upper;
    // Or the innermost loop would fetch them again after each call.
    const Index *columns = upper.columns.data(), *last_row = last_row_.data();
    const T* values = upper.values.data();
    T* work = work_.data();
    while (!waiting_.empty()) {
      const Index above = waiting_.top();
      waiting_.pop();
      const T multiplier = work_[column_at_[above]] * factors_.inverse_pivots[above];
      if (squared_modulus(multiplier) <= least) continue;
      left_.push_back({above, multiplier});
      for (Index k = upper.starts[above], end = upper.starts[above + 1]; k < end; ++k) {
        const Index column = columns[k];
        if (last_row[column] == row) [[likely]] {
          work[column] -= multiplier * values[k];
        } else {
          enter(column, -multiplier * values[k]);
        }
      }
    }
  }

  T choose_pivot(Index row) {
    const auto size = [this](Index column) { return squared_modulus(work_[column]); };
    const Index diagonal = column_at_[row], largest = std::ranges::max(remaining_, {}, size);
    if (size(diagonal) < pivoting_ * pivoting_ * size(largest)) {
      std::swap(column_at_[row], column_at_[place_of_[largest]]);
      std::swap(place_of_[diagonal], place_of_[largest]);
    }
    const T pivot = work_[column_at_[row]];
    if (std::abs(pivot) > std::numeric_limits<double>::epsilon()) return pivot;
    // Any value changes B by a matrix of rank one, which costs a Krylov method a step; a small one would
    // also magnify every error.
    ++replaced_;
    return 1;
  }

  void store(Index row, T pivot) {
    const double least = thresholds_.drop * thresholds_.drop * std::min(1.0, squared_modulus(pivot));
    right_.clear();
    for (const Index column : remaining_) {
      if (column != column_at_[row] && squared_modulus(work_[column]) > least)
        right_.push_back({column, work_[column]});
    }
    const std::size_t room = thresholds_.room(a_, row, factors_);
    if (left_.size() + right_.size() > room) {
      const std::size_t on_right = std::min(right_.size(), room - std::min(left_.size(), room / 2));
      keep_largest(right_, on_right);
      keep_largest(left_, room - on_right);
    }
    factors_.lower.append(left_);
    factors_.inverse_pivots.push_back(1.0 / pivot);
    factors_.upper.append(right_);
  }

  static void keep_largest(RowEntries<T>& entries, std::size_t count) {
    if (count >= entries.size()) return;
    std::ranges::nth_element(entries, entries.begin() + count, std::greater(),
                             [](const RowEntry<T>& entry) { return squared_modulus(entry.value); });
    entries.resize(count);
  }

  const Sparse<T>& a_;
  Thresholds thresholds_;
  double pivoting_;
  Index order_;
  /// The permutation of the columns so far, and its inverse.
  Indices column_at_;
  Indices place_of_;

  /// The row in the making, by the columns of A: work_[j] counts if last_row_[j] is that row.
  Indices last_row_;
  std::vector<T> work_;
  std::priority_queue<Index, Indices, std::greater<>> waiting_;
  Indices remaining_;
  RowEntries<T> left_;
  RowEntries<T> right_;

  /// Until the end, `upper` is not divided by the pivots, and goes by the columns of A.
  Factors<T> factors_;
  Index replaced_ = 0;
};

}  // namespace splitlab
