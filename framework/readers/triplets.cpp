#include "readers/triplets.hpp"

#include <algorithm>

#include <splitlab/core/errors.hpp>
#include <splitlab/linalg/memory.hpp>

namespace splitlab {

Triplets::Triplets(std::string origin, Shape shape, double entries)
    : location(std::move(origin)), is_complex(shape.is_complex), is_dense(shape.is_dense) {
  if (!(shape.rows >= 1 && shape.columns >= 1))
    throw InputError("{}: the matrix is empty: {} x {}", location, shape.rows, shape.columns);
  // The estimate includes eight vectors, since a matrix is of no use without a few vectors of its order.
  const double scalar_bytes = is_complex ? 16 : 8, order = std::max(shape.rows, shape.columns);
  require_room(fmt::format("{}: a matrix of {} x {}", location, shape.rows, shape.columns),
               std::max(order, entries), 8 * scalar_bytes * order + 2 * (8 + scalar_bytes) * entries);
  rows = static_cast<std::int32_t>(shape.rows);
  columns = static_cast<std::int32_t>(shape.columns);
  const auto capacity = static_cast<std::size_t>(entries);
  row_of.reserve(capacity);
  column_of.reserve(capacity);
  real.reserve(capacity);
  imaginary.reserve(is_complex ? capacity : 0);
}

void Triplets::refuse(std::int64_t row, std::int64_t column) const {
  const bool inside = row >= 0 && row < rows && column >= 0 && column < columns;
  throw InputError("{}: the entry ({}, {}), counted from 1, {}", location, static_cast<double>(row) + 1,
                   static_cast<double>(column) + 1,
                   inside ? "is not a finite number; NaN and infinity are not allowed"
                          : fmt::format("is out of the range of a matrix of {} x {}", rows, columns));
}

}  // namespace splitlab
