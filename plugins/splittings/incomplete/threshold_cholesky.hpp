#pragma once

#include "crout_cholesky.hpp"
#include "threshold.hpp"

namespace splitlab {

/// The incomplete Cholesky factors, by threshold, of a Hermitian matrix with a unit diagonal. Returns nothing
/// if a pivot shows that the factors would be indefinite.
/// With `compensated`, the modulus of each dropped entry is added to the diagonal in its row and in its
/// column, as Ajiz and Jennings do. Then B >= A, so a definite A has definite factors.
template <class T>
std::optional<Factors<T>> threshold_cholesky(const Sparse<T>& a, Thresholds thresholds, bool compensated) {
  constexpr double rounding = 1e-14;
  // A row of m entries costs the later rows m^2/2 operations, so a dense one would make the elimination
  // quadratic.
  constexpr std::size_t longest_row = 20'000;
  CroutCholesky<T> rows(a.rows(), thresholds.expected_entries_per_factor(a));
  SparseAccumulator<T> work(a.rows());
  RowEntries<T> kept;
  std::vector<double> diagonal(a.rows(), 1.0);
  for (Index row = 0; row < static_cast<Index>(a.rows()); ++row) {
    double pivot = diagonal[row];
    work.add(1, row_of(a, row, row + 1));
    for (const auto& [multiplier, begin, end] : rows.updates_of(row, pivot))
      work.add(-multiplier, rows.factors.upper.between(begin, end));
    const bool has_vanished = !(pivot > rounding);
    if (has_vanished) {
      if (!(pivot >= -rounding)) return std::nullopt;
      // If the rest of the row vanishes too, which is checked below, then A is semidefinite. A pivot of 1
      // then prescribes one of the unknowns that the system leaves free.
      pivot = 1;
      ++rows.factors.replaced_pivots;
    }
    const auto drop = [&](const RowEntry<T>& entry) {
      if (!compensated) return;
      pivot += std::abs(entry.value);
      diagonal[entry.column] += std::abs(entry.value);
    };
    kept.clear();
    for (const double least = squared_modulus(thresholds.drop * pivot); !work.pending.empty();) {
      const Index column = work.pending.pop_least();
      const RowEntry<T> entry{column, work.take(column)};
      if (has_vanished && entry_squared_modulus<T>(entry) > rounding) return std::nullopt;
      entry_squared_modulus<T>(entry) > least ? kept.push_back(entry) : drop(entry);
    }
    // Each entry counts twice, since it stands in both factors.
    const std::size_t capacity = std::min(thresholds.capacity(a, row, rows.factors) / 2, longest_row);
    if (kept.size() > capacity) {
      keep_largest(kept, capacity, drop);
      std::ranges::sort(kept, {}, &RowEntry<T>::column);
    }
    rows.store_row(row, pivot, kept);
  }
  return std::move(rows.factors);
}

}  // namespace splitlab
