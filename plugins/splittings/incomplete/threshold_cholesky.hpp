#pragma once

#include <optional>

#include "threshold.hpp"
#include "upper_rows.hpp"

namespace splitlab {

/// Of a Hermitian matrix with a unit diagonal; none if it meets a negative pivot. `compensated` adds the
/// modulus of each dropped entry to the two diagonal entries beside it, as Ajiz and Jennings do. Then B >= A,
/// so a definite A gives definite factors.
template <class T>
std::optional<ThresholdFactors<T>> threshold_cholesky(const Sparse<T>& a, Thresholds thresholds,
                                                      bool compensated) {
  constexpr double rounding = 1e-14;
  UpperRows<T> rows(a, thresholds.likely_triangle(a));
  Indices& columns = rows.columns;
  const auto size = [&](Index column) { return squared_modulus(rows[column].value); };
  std::vector<double> diagonal(a.rows(), 1.0);
  Index replaced = 0;
  for (Index row = 0; row < static_cast<Index>(a.rows()); ++row) {
    double pivot = diagonal[row] - rows.eliminate(row);
    if (!(pivot > rounding)) {
      if (!(pivot >= -rounding) || std::ranges::any_of(columns, [&](Index j) { return size(j) > rounding; }))
        return std::nullopt;
      // A is semidefinite, and this fixes one unknown of its null space.
      pivot = 1;
      ++replaced;
    }
    const double least = squared_modulus(thresholds.drop * pivot);
    auto dropped = std::partition(columns.begin(), columns.end(), [&](Index j) { return size(j) > least; });
    // Each entry stands in both factors.
    if (const auto room = static_cast<std::ptrdiff_t>(thresholds.room(a, row, rows.factors) / 2);
        dropped - columns.begin() > room) {
      std::ranges::nth_element(columns.begin(), columns.begin() + room, dropped, std::greater(), size);
      dropped = columns.begin() + room;
    }
    for (auto j = dropped; compensated && j != columns.end(); ++j) {
      pivot += std::abs(rows[*j].value);
      diagonal[*j] += std::abs(rows[*j].value);
    }
    columns.erase(dropped, columns.end());
    rows.keep(row, pivot);
  }
  return ThresholdFactors<T>{std::move(rows.factors), {}, replaced};
}

}  // namespace splitlab
