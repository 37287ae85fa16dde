// Forward and back substitution with I plus a strict triangle. Throughout, `direction` is 1 for a sweep from
// the first row to the last, and -1 for a sweep from the last row to the first.
#include <splitlab/linalg/triangular.hpp>

#include <span>

#include <splitlab/linalg/kernel.hpp>
#include <splitlab/linalg/row_builder.hpp>

namespace splitlab {
namespace {

template <class T>
T inverse_of_diagonal_entry(T entry, std::size_t row) {
  if (entry == T(0)) throw Breakdown("zero on the diagonal in row {}", row + 1);
  return 1.0 / entry;
}

/// Calls step(i, row i) for each row, and prefetches the rows to come.
template <int direction, class T, class Step>
void sweep_over_rows(const Sparse<T>& triangle, Step step) {
  vectorised([step, order = static_cast<Index>(triangle.rows()), starts = triangle.starts().data(),
              columns = triangle.indices().data(), values = triangle.values().data(),
              entries = std::ssize(triangle.values())] {
    Step mutable_step = step;
    for (Index i = direction > 0 ? 0 : order - 1, left = order; left > 0; --left, i += direction) {
      const RowView<T> row{columns + starts[i], values + starts[i], starts[i + 1] - starts[i]};
      const auto prefetch = [&](std::ptrdiff_t distance) {
        const std::ptrdiff_t position = starts[i] + direction * distance;
        const auto ahead =
            direction > 0 ? std::min(position, entries) : std::max<std::ptrdiff_t>(position, 0);
        __builtin_prefetch(values + ahead);
        __builtin_prefetch(columns + ahead);
      };
      constexpr std::ptrdiff_t distance = 512, cache_line = 8;
      prefetch(distance);
      if (row.size > cache_line) {
        prefetch(distance + cache_line);
        prefetch(distance + 2 * cache_line);
      }
      mutable_step(i, row);
    }
  });
}

/// The case of `substitute` in which rows hold fill. Each row is summed towards the diagonal, because the
/// last term often needs the unknown that was only just found; that one is passed on in a register.
template <int direction, class T, class Rhs>
void substitute_long_rows(const Sparse<T>& triangle, Rhs rhs, T* y) {
  sweep_over_rows<direction>(triangle, [rhs, y, previous = T(0)](Index i, RowView<T> row) mutable {
    T sum = rhs(i);
    if (row.size > 0) {
      constexpr std::ptrdiff_t step = direction;
      const std::ptrdiff_t last = direction > 0 ? row.size - 1 : 0;
      const auto term = [&](std::ptrdiff_t k) { return row.values[k] * y[row.columns[k]]; };
      std::ptrdiff_t k = row.size - 1 - last;
      for (; (last - k) * step >= 4; k += 4 * step)
        sum -= term(k) + term(k + step) + term(k + 2 * step) + term(k + 3 * step);
      for (; k != last; k += step) sum -= term(k);
      const Index column = row.columns[last];
      sum -= row.values[last] * (column == i - direction ? previous : y[column]);
    }
    y[i] = previous = sum;
  });
}

/// Solves (I + triangle) y = f, where rhs(i) gives f[i] and may read y[i].
template <int direction, class Triangle, class Rhs, class T>
void substitute(const Triangle& triangle, Rhs rhs, T* y) {
  const Sparse<T>& entries = triangle.entries;
  if (triangle.has_fill) return substitute_long_rows<direction>(entries, rhs, y);
  vectorised([rhs, y, order = static_cast<std::ptrdiff_t>(entries.rows()), starts = entries.starts().data(),
              columns = entries.indices().data(), values = entries.values().data(),
              adjacent = std::span(triangle.adjacent), rows = std::span(triangle.row_of_entry)] {
    std::ptrdiff_t k = direction > 0 ? 0 : starts[order] - 1;
    if (!rows.empty() || (starts[order] == 0 && adjacent.empty())) {
#pragma omp simd
      for (std::ptrdiff_t i = 0; i < order; ++i) y[i] = rhs(i);
      for (const std::ptrdiff_t end = direction > 0 ? starts[order] : -1; k != end; k += direction)
        y[rows[k]] -= values[k] * y[columns[k]];
      return;
    }
    T previous = 0;
    for (std::ptrdiff_t i = direction > 0 ? 0 : order - 1; direction > 0 ? i < order : i >= 0;
         i += direction) {
      T sum = rhs(i);
      for (const std::ptrdiff_t bound = starts[direction > 0 ? i + 1 : i];
           direction > 0 ? k < bound : k >= bound; k += direction)
        sum -= values[k] * y[columns[k]];
      if (!adjacent.empty()) sum -= adjacent[i] * previous;
      y[i] = previous = sum;
    }
  });
}

/// Solves with the adjoint of I + triangle, in place. The triangle's rows are the adjoint's columns, so each
/// unknown, once found, is subtracted from the equations to come. Its term in the very next equation is
/// passed on in registers.
template <int direction, class Triangle, class T>
void substitute_adjoint(const Triangle& triangle, T* y) {
  sweep_over_rows<direction>(triangle.entries, [y, adjacent = std::span(triangle.adjacent), previous = T(0),
                                                weight = T(0)](Index i, RowView<T> row) mutable {
    const T found = y[i] - weight * previous;
    y[i] = previous = found;
    const bool starts_at_next = row.size > 0 && row.columns[0] == i + direction;
    weight = conjugate(starts_at_next ? row.values[0] : adjacent.empty() ? T(0) : adjacent[i]);
    const auto subtract = [&](std::ptrdiff_t k) { y[row.columns[k]] -= conjugate(row.values[k]) * found; };
    std::ptrdiff_t k = starts_at_next ? 1 : 0;
    for (; k + 4 <= row.size; k += 4) subtract(k), subtract(k + 1), subtract(k + 2), subtract(k + 3);
    for (; k < row.size; ++k) subtract(k);
  });
}

/// Multiplies y by I + triangle, in place. `direction` is 1 for an upper triangle and -1 for a lower one.
template <int direction, class Triangle, class T>
void multiply_in_place(const Triangle& triangle, T* y) {
  sweep_over_rows<direction>(
      triangle.entries, [y, adjacent = std::span(triangle.adjacent)](Index i, RowView<T> row) {
        T sum = y[i];
        for (Index k = 0; k < row.size; ++k) sum += row.values[k] * y[row.columns[k]];
        y[i] = adjacent.empty() || adjacent[i] == T(0) ? sum : sum + adjacent[i] * y[i + direction];
      });
}

}  // namespace

template <class T>
Vector<T> inverted_diagonal(const Vector<T>& diagonal) {
  Vector<T> inverse(diagonal.n_elem, arma::fill::none);
  for (std::size_t i = 0; i < diagonal.n_elem; ++i) inverse[i] = inverse_of_diagonal_entry(diagonal[i], i);
  return inverse;
}

/// Copies a strict triangle of the matrix, with each entry multiplied by factor(row, column). `side` is -1
/// for the lower triangle and 1 for the upper.
template <class T>
template <class Factor>
auto TriangularProduct<T>::scaled_triangle(const Sparse<T>& matrix, Index side, Factor factor) -> Triangle {
  std::size_t entries = 0, adjacent_entries = 0;
  matrix.for_each([&](Index row, Index column, T) {
    entries += side * (column - row) > 0 ? 1 : 0;
    adjacent_entries += column == row + side ? 1 : 0;
  });
  // The entries next to the diagonal are split off into `adjacent` if most rows have one.
  const bool splits_off = 4 * adjacent_entries > 3 * matrix.rows();
  Indices starts(matrix.rows() + 1), indices(entries - (splits_off ? adjacent_entries : 0));
  std::vector<T> values(indices.size()), adjacent(splits_off ? matrix.rows() : 0);
  Indices rows(!splits_off && entries <= 2 * matrix.rows() ? entries : 0);
  Index count = 0;
  matrix.for_each([&](Index row, Index column, T value) {
    if (splits_off && column == row + side) {
      adjacent[row] = value * factor(row, column);
    } else if (side * (column - row) > 0) {
      if (!rows.empty()) rows[count] = row;
      indices[count] = column;
      values[count++] = value * factor(row, column);
    }
    starts[row + 1] = count;
  });
  return {{matrix.columns(), std::move(starts), std::move(indices), std::move(values)},
          std::move(adjacent),
          std::move(rows)};
}

template <class T>
TriangularProduct<T>::TriangularProduct(const Sparse<T>& lower, const Vector<T>& middle,
                                        const Sparse<T>& upper)
    : inverse_pivots_(middle.n_elem) {
  for (std::size_t i = 0; i < middle.n_elem; ++i)
    inverse_pivots_[i] = inverse_of_diagonal_entry(middle[i], i);
  const Vector<T> left = inverted_diagonal(lower.diagonal());
  // If both triangles come from one matrix, its diagonal is inverted only once.
  const Vector<T> other = &lower == &upper ? Vector<T>() : inverted_diagonal(upper.diagonal());
  const Vector<T>& right = other.is_empty() ? left : other;
  lower_ = scaled_triangle(lower, -1, [&](Index, Index column) { return left[column]; });
  upper_ = scaled_triangle(upper, 1, [&](Index row, Index) { return right[row]; });
  for (std::size_t i = 0; i < left.n_elem; ++i) inverse_pivots_[i] = left[i] * inverse_pivots_[i] * right[i];
}

template <class T>
TriangularProduct<T> TriangularProduct<T>::from_unit_factors(std::optional<Sparse<T>> lower,
                                                             std::vector<T> inverse_pivots, Sparse<T> upper) {
  TriangularProduct b;
  if (lower) b.lower_ = Triangle{.entries = *std::move(lower), .has_fill = true};
  b.inverse_pivots_ = std::move(inverse_pivots);
  b.upper_ = {.entries = std::move(upper), .has_fill = true};
  return b;
}

template <class T>
void TriangularProduct<T>::solve(const Vector<T>& x, Vector<T>& y) const {
  if (lower_) {
    substitute<1>(*lower_, [f = x.memptr()](std::ptrdiff_t i) { return f[i]; }, y.memptr());
  } else {
    y = x;
    substitute_adjoint<1>(upper_, y.memptr());
  }
  const auto divided = [z = y.memptr(), d = inverse_pivots_.data()](std::ptrdiff_t i) { return z[i] * d[i]; };
  substitute<-1>(upper_, divided, y.memptr());
}

template <class T>
void TriangularProduct<T>::solve_adjoint(const Vector<T>& x, Vector<T>& y) const {
  if (!lower_) return solve(x, y);
  y = x;
  substitute_adjoint<1>(upper_, y.memptr());
  for (std::size_t i = 0; i < y.n_elem; ++i) y[i] *= conjugate(inverse_pivots_[i]);
  substitute_adjoint<-1>(*lower_, y.memptr());
}

template <class T>
void TriangularProduct<T>::multiply(const Vector<T>& x, Vector<T>& y) const {
  y = x;
  multiply_in_place<1>(upper_, y.memptr());
  for (std::size_t i = 0; i < y.n_elem; ++i) y[i] /= inverse_pivots_[i];
  if (lower_) return multiply_in_place<-1>(*lower_, y.memptr());
  sweep_over_rows<-1>(upper_.entries, [v = y.memptr()](Index i, RowView<T> row) {
    for (Index k = 0; k < row.size; ++k) v[row.columns[k]] += conjugate(row.values[k]) * v[i];
  });
}

template Vector<double> inverted_diagonal(const Vector<double>&);
template Vector<Complex> inverted_diagonal(const Vector<Complex>&);
template class TriangularProduct<double>;
template class TriangularProduct<Complex>;

}  // namespace splitlab
