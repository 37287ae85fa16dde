#pragma once

#include <splitlab/linalg/kernel.hpp>

#include "pattern.hpp"

namespace splitlab {

template <class T>
struct RowEntry {
  Index column;
  T value;
};

template <class T>
using RowEntries = std::vector<RowEntry<T>>;

/// A matrix that grows by rows.
template <class T>
struct GrowingRows {
  void reserve(std::size_t order, double entries) {
    starts.reserve(order + 1);
    columns.reserve(affordable_entries(entries));
    values.reserve(columns.capacity());
  }

  void append(const RowEntries<T>& row) {
    require_room_for_factors(starts.size(), columns.size() + row.size());
    for (const auto& [column, value] : row) {
      columns.push_back(column);
      values.push_back(value);
    }
    starts.push_back(static_cast<Index>(columns.size()));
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

/// B = (I + lower) D (I + upper), with strict triangles. It does a TriangularProduct's work on the arrays
/// that elimination leaves: with much fill, copying them would take as long as elimination itself.
template <class T>
struct Factors {
  /// Then `lower` is the adjoint of `upper`, and is not stored.
  bool is_hermitian = false;
  GrowingRows<T> lower;
  std::vector<T> inverse_pivots;
  GrowingRows<T> upper;

  std::size_t entries() const {
    return (is_hermitian ? upper : lower).values.size() + inverse_pivots.size() + upper.values.size();
  }

  void solve(const Vector<T>& x, Vector<T>& y) const {
    if (is_hermitian) {
      y = x;
      for_rows(upper, true, y, subtract_column);
    } else {
      for_rows(lower, true, y, [in = x.memptr()](Index i, Row row, T* v) {
        T sum = in[i];
        for (Index k = 0; k < row.size; ++k) sum -= row.values[k] * v[row.columns[k]];
        v[i] = sum;
      });
    }
    // The nearest unknown was found last, so it is used last.
    for_rows(upper, false, y, [inverse = inverse_pivots.data()](Index i, Row row, T* v) {
      T sum = v[i] * inverse[i];
      for (Index k = row.size - 1; k >= 0; --k) sum -= row.values[k] * v[row.columns[k]];
      v[i] = sum;
    });
  }

  void solve_adjoint(const Vector<T>& x, Vector<T>& y) const {
    if (is_hermitian) return solve(x, y);
    y = x;
    for_rows(upper, true, y, subtract_column);
    for (std::size_t i = 0; i < y.size(); ++i) y[i] *= conjugate(inverse_pivots[i]);
    for_rows(lower, false, y, subtract_column);
  }

  void multiply(const Vector<T>& x, Vector<T>& y) const {
    const auto add_row = [](Index i, Row row, T* v) {
      for (Index k = 0; k < row.size; ++k) v[i] += row.values[k] * v[row.columns[k]];
    };
    const auto add_column = [](Index i, Row row, T* v) {
      for (Index k = 0; k < row.size; ++k) v[row.columns[k]] += conjugate(row.values[k]) * v[i];
    };
    y = x;
    for_rows(upper, true, y, add_row);
    for (std::size_t i = 0; i < y.size(); ++i) y[i] /= inverse_pivots[i];
    is_hermitian ? for_rows(upper, false, y, add_column) : for_rows(lower, false, y, add_row);
  }

 private:
  struct Row {
    const Index* columns;
    const T* values;
    Index size;
  };

  /// A triangle's rows are its adjoint's columns: each finished unknown is taken from those to come.
  static constexpr auto subtract_column = [](Index i, Row row, T* v) {
    const T finished = v[i];
    for (Index k = 0; k < row.size; ++k) v[row.columns[k]] -= conjugate(row.values[k]) * finished;
  };

  template <class Step>
  static void for_rows(const GrowingRows<T>& triangle, bool forward, Vector<T>& y, Step step) {
    vectorised([=, order = static_cast<Index>(y.size()), v = y.memptr(), starts = triangle.starts.data(),
                columns = triangle.columns.data(), values = triangle.values.data()] {
      const Index direction = forward ? 1 : -1;
      for (Index i = forward ? 0 : order - 1, left = order; left > 0; --left, i += direction)
        step(i, Row{columns + starts[i], values + starts[i], starts[i + 1] - starts[i]}, v);
    });
  }
};

}  // namespace splitlab
