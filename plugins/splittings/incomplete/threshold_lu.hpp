#pragma once

#include <numeric>

#include "threshold.hpp"

namespace splitlab {

/// Gaussian elimination, row by row, that drops small entries and exchanges columns for a better pivot: ILUTP
/// in Saad, Iterative methods for sparse linear systems. The largest modulus in each row of the matrix should
/// be 1.
template <class T>
class ThresholdLu {
 public:
  /// Factorises the matrix. The diagonal entry stays the pivot unless it is below `pivoting` times its row's
  /// largest entry.
  ThresholdLu(const Sparse<T>& a, Thresholds thresholds, double pivoting)
      : a_(a),
        thresholds_(thresholds),
        pivoting_(pivoting),
        column_at_(a.rows()),
        work_(a.rows()),
        multiplier_drop_(thresholds.drop) {
    factors_.lower = {a.rows(), thresholds.expected_entries_per_factor(a)};
    factors_.upper = {a.rows(), thresholds.expected_entries_per_factor(a)};
    std::iota(column_at_.begin(), column_at_.end(), 0);
    position_of_ = column_at_;
    for (Index row = 0; row < static_cast<Index>(a.rows()); ++row) {
      eliminate(row);
      store(row, choose_pivot(row));
      limit_work();
    }
  }

  /// The column of the matrix that each column of the factors stands for.
  const Indices& column_order() const { return column_at_; }

  /// The greatest drop tolerance that was used. It exceeds the given one if the work had to be limited.
  double greatest_drop() const { return greatest_drop_; }

  /// Moves the factors out, in their final form.
  Factors<T> take_factors() {
    RowBuilder<T>& upper = factors_.upper;
    for (Index& column : upper.indices) column = position_of_[column];
    for (std::size_t row = 0; row < a_.rows(); ++row) {
      for (Index k = upper.starts[row]; k < upper.starts[row + 1]; ++k)
        upper.values[k] *= factors_.inverse_pivots[row];
    }
    return std::move(factors_);
  }

 private:
  /// Subtracts multiples of the earlier rows of U from a row of A. Leaves the multipliers in `left_`, and
  /// what remains of the row in `right_`, with the diagonal entry first.
  void eliminate(Index row) {
    left_.clear();
    right_.clear();
    const auto position_of = [this](Index column) { return position_of_[column]; };
    work_.add(1, row_of(a_, row), position_of);
    work_.pending.insert(row);
    const double least = multiplier_drop_ * multiplier_drop_;
    // An entry costs about this many multiply-adds on its way through the queue.
    constexpr int operations_per_entry = 4;
    operations_ = 0;
    const RowBuilder<T>& upper = factors_.upper;
    while (!work_.pending.empty()) {
      const Index position = work_.pending.pop_least(), column = column_at_[position];
      const T value = work_.take(column);
      operations_ += operations_per_entry;
      if (position >= row) {
        right_.emplace_back(column, value);
      } else if (const T multiplier = value * factors_.inverse_pivots[position];
                 !(squared_modulus(multiplier) <= least)) {
        left_.emplace_back(position, multiplier);
        operations_ += upper.starts[position + 1] - upper.starts[position];
        work_.add(-multiplier, upper.between(upper.starts[position], upper.starts[position + 1]),
                  position_of);
      }
    }
  }

  /// Returns the row's pivot, after exchanging columns if the diagonal entry is too small.
  T choose_pivot(Index row) {
    const RowEntry<T> diagonal = right_.front(),
                      largest = std::ranges::max(right_, {}, entry_squared_modulus<T>);
    T pivot = diagonal.value;
    if (entry_squared_modulus<T>(diagonal) < pivoting_ * pivoting_ * entry_squared_modulus<T>(largest)) {
      std::swap(column_at_[row], column_at_[position_of_[largest.column]]);
      std::swap(position_of_[diagonal.column], position_of_[largest.column]);
      pivot = largest.value;
    }
    if (std::abs(pivot) > std::numeric_limits<double>::epsilon()) return pivot;
    // The pivot has vanished. Any replacement changes B by a matrix of rank one, which costs a Krylov method
    // one step; a small one would also magnify every error.
    ++factors_.replaced_pivots;
    return 1;
  }

  /// Drops the small entries of the row, and as many more as the limit on the fill requires, and appends the
  /// rest to the factors.
  void store(Index row, T pivot) {
    const double least = thresholds_.drop * thresholds_.drop * std::min(1.0, squared_modulus(pivot));
    std::erase_if(right_, [least, taken = column_at_[row]](const RowEntry<T>& entry) {
      return entry.column == taken || !(entry_squared_modulus<T>(entry) > least);
    });
    const std::size_t capacity = thresholds_.capacity(a_, row, factors_);
    if (left_.size() + right_.size() > capacity) {
      const std::size_t on_right = std::min(right_.size(), capacity - std::min(left_.size(), capacity / 2));
      keep_largest(right_, on_right);
      keep_largest(left_, capacity - on_right);
    }
    for (const auto& [column, value] : left_) factors_.lower.add(column, value);
    for (const auto& [column, value] : right_) factors_.upper.add(column, value);
    factors_.end_row(1.0 / pivot);
  }

  /// Sets the drop tolerance for the next row's multipliers. A row that keeps m entries should take at most
  /// about m^2 operations, and any more count as wasted. A row that fills in far beyond what it may keep can
  /// waste as many as the factors have entries, which makes the elimination quadratic. So once the wasted
  /// operations exceed twice the useful ones by some seconds' worth, the tolerance rises with that excess
  /// until the excess stops growing.
  void limit_work() {
    constexpr double spare_entries = 16, tolerated_excess = 5e8, excess_per_doubling = 5e6,
                     least_drop = 1e-12;
    const double length = static_cast<double>(left_.size() + right_.size()) + spare_entries;
    const auto operations = static_cast<double>(operations_);
    const double useful = std::min(operations, length * length), wasted = operations - useful;
    excess_ += wasted - 2 * useful;
    const double doublings = (excess_ - tolerated_excess) / excess_per_doubling;
    multiplier_drop_ =
        doublings > 0 ? std::max(thresholds_.drop, least_drop) * std::exp2(doublings) : thresholds_.drop;
    greatest_drop_ = std::max(greatest_drop_, multiplier_drop_);
  }

  const Sparse<T>& a_;
  Thresholds thresholds_;
  double pivoting_;
  /// The column of A at each position after the exchanges so far, and the position of each column.
  Indices column_at_;
  Indices position_of_;

  /// The current row: during its elimination, and then split into its parts in L and in U.
  SparseAccumulator<T> work_;
  RowEntries<T> left_;
  RowEntries<T> right_;

  /// The state of limit_work(): the current row's operations, the excess of wasted operations so far, and the
  /// current and the greatest tolerance.
  std::int64_t operations_ = 0;
  double excess_ = 0;
  double multiplier_drop_;
  double greatest_drop_ = 0;

  /// Until take_factors(), `upper` is not divided by the pivots, and its indices are columns of A, not
  /// positions.
  Factors<T> factors_;
};

}  // namespace splitlab
