#pragma once

#include <optional>

#include "threshold.hpp"
#include "upper_rows.hpp"
#include "working_row.hpp"

namespace splitlab {

/// Of a Hermitian matrix with a unit diagonal; none if it meets a negative pivot. `compensated` adds the
/// modulus of each dropped entry to the two diagonal entries beside it, as Ajiz and Jennings do. Then B >= A,
/// so a definite A gives definite factors.
template <class T>
std::optional<Factors<T>> threshold_cholesky(const Sparse<T>& a, Thresholds thresholds, bool compensated) {
  constexpr double rounding = 1e-14;
  // A row of m entries costs the later rows m^2/2 operations, so a dense one would make the elimination
  // quadratic.
  constexpr std::size_t longest_row = 20'000;
  UpperRows<T> rows(a.rows(), thresholds.likely_triangle(a));
  WorkingRow<T> work(a.rows());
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
      // If the rest of the row vanishes too, A is semidefinite, and this fixes one unknown of its null space.
      pivot = 1;
      ++rows.factors.replaced_pivots;
    }
    const auto drop = [&](const RowEntry<T>& entry) {
      if (!compensated) return;
      pivot += std::abs(entry.value);
      diagonal[entry.column] += std::abs(entry.value);
    };
    kept.clear();
    for (const double least = squared_modulus(thresholds.drop * pivot); !work.places.empty();) {
      const Index column = work.places.take_least();
      const RowEntry<T> entry{column, work.take(column)};
      if (has_vanished && squared_size<T>(entry) > rounding) return std::nullopt;
      squared_size<T>(entry) > least ? kept.push_back(entry) : drop(entry);
    }
    // Each entry counts twice, since it stands in both factors.
    const std::size_t room = std::min(thresholds.room(a, row, rows.factors) / 2, longest_row);
    if (kept.size() > room) {
      keep_largest(kept, room, drop);
      std::ranges::sort(kept, {}, &RowEntry<T>::column);
    }
    rows.keep(row, pivot, kept);
  }
  return std::move(rows.factors);
}

}  // namespace splitlab
