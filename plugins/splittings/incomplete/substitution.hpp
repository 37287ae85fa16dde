#pragma once

#include <splitlab/linalg/kernel.hpp>

#include "growing_rows.hpp"

// Solves with I plus a strict triangle, first row first if `direction` is 1 and last row first if it is -1.
// On a grid each unknown waits for the one before it, so that one is handed on in a register.
namespace splitlab {

/// Calls step(i, row i) for each row.
template <int direction, class T, class Step>
void for_rows(const GrowingRows<T>& triangle, Step step) {
  vectorised([step, order = static_cast<Index>(triangle.starts.size() - 1), starts = triangle.starts.data(),
              columns = triangle.columns.data(), values = triangle.values.data(),
              entries = std::ssize(triangle.values)] {
    Step with_own_state = step;
    for (Index i = direction > 0 ? 0 : order - 1, left = order; left > 0; --left, i += direction) {
      const Row<T> row{columns + starts[i], values + starts[i], starts[i + 1] - starts[i]};
      const auto prefetch = [&](std::ptrdiff_t distance) {
        const std::ptrdiff_t place = starts[i] + direction * distance;
        const std::ptrdiff_t ahead =
            direction > 0 ? std::min(place, entries) : std::max<std::ptrdiff_t>(place, 0);
        __builtin_prefetch(values + ahead);
        __builtin_prefetch(columns + ahead);
      };
      constexpr std::ptrdiff_t far_enough = 512, line = 8;
      prefetch(far_enough);
      if (row.size > line) {
        prefetch(far_enough + line);
        prefetch(far_enough + 2 * line);
      }
      with_own_state(i, row);
    }
  });
}

/// The right-hand side has the entries given(i).
template <int direction, class T, class Given>
void substitute_by_rows(const GrowingRows<T>& triangle, Vector<T>& y, Given given) {
  for_rows<direction>(triangle, [given, v = y.memptr(), previous = T(0)](Index i, Row<T> row) mutable {
    T sum = given(i);
    if (row.size > 0) {
      constexpr std::ptrdiff_t step = direction;
      const std::ptrdiff_t nearest = direction > 0 ? row.size - 1 : 0;
      const auto term = [&](std::ptrdiff_t k) { return row.values[k] * v[row.columns[k]]; };
      std::ptrdiff_t k = row.size - 1 - nearest;
      for (; (nearest - k) * step >= 4; k += 4 * step)
        sum -= term(k) + term(k + step) + term(k + 2 * step) + term(k + 3 * step);
      for (; k != nearest; k += step) sum -= term(k);
      const Index column = row.columns[nearest];
      sum -= row.values[nearest] * (column == i - direction ? previous : v[column]);
    }
    v[i] = previous = sum;
  });
}

/// With the adjoint, in place. The triangle's rows are its columns: each finished unknown is taken from those
/// to come.
template <int direction, class T>
void substitute_by_columns(const GrowingRows<T>& triangle, Vector<T>& y) {
  for_rows<direction>(
      triangle, [v = y.memptr(), previous = T(0), weight = T(0)](Index i, Row<T> row) mutable {
        const T finished = v[i] - weight * previous;
        v[i] = previous = finished;
        const bool reaches_next = row.size > 0 && row.columns[0] == i + direction;
        weight = reaches_next ? conjugate(row.values[0]) : T(0);
        const auto take = [&](std::ptrdiff_t k) { v[row.columns[k]] -= conjugate(row.values[k]) * finished; };
        std::ptrdiff_t k = reaches_next ? 1 : 0;
        for (; k + 4 <= row.size; k += 4) take(k), take(k + 1), take(k + 2), take(k + 3);
        for (; k < row.size; ++k) take(k);
      });
}

}  // namespace splitlab
