#include "readers/formats/binary_array.hpp"

#include <splitlab/core/errors.hpp>

namespace splitlab {

bool BinaryArray::is_readable() const {
  if (holds_integers()) return std::has_single_bit(width) && width <= 8;
  return width == 8 || width == (kind == Kind::complex ? 16 : 4);
}

Triplets dense_triplets(const std::string& location, double rows, double columns, StorageOrder storage_order,
                        const BinaryValues& values) {
  if (rows * columns != static_cast<double>(values.size())) {
    throw InputError("{}: the file is damaged or cut short: it has {} numbers for a matrix of {} x {}",
                     location, values.size(), rows, columns);
  }
  Triplets triplets(location, {rows, columns, values.is_complex(), true}, rows * columns);
  const bool by_rows = storage_order == StorageOrder::rows;
  std::size_t k = 0;
  for (std::int32_t line = 0; line < (by_rows ? triplets.rows : triplets.columns); ++line) {
    for (std::int32_t i = 0; i < (by_rows ? triplets.columns : triplets.rows); ++i)
      triplets.add(by_rows ? line : i, by_rows ? i : line, values[k++]);
  }
  return triplets;
}

std::size_t checked_pointers(const std::string& location, const BinaryArray& starts, double lines,
                             std::size_t capacity) {
  bool is_valid = starts.holds_integers() && lines >= 0 && static_cast<double>(starts.size()) == lines + 1 &&
                  starts.index(0) == 0;
  for (std::size_t k = 1; is_valid && k < starts.size(); ++k)
    is_valid = starts.index(k - 1) <= starts.index(k);
  const std::size_t entries = is_valid ? starts.index(starts.size() - 1) : 0;
  if (!is_valid || entries > capacity)
    throw InputError("{}: the file is damaged: its pointers do not fit its size and its entries", location);
  return entries;
}

Triplets compressed_triplets(const std::string& location, double rows, double columns,
                             StorageOrder storage_order, const BinaryArray& starts,
                             const BinaryArray& indices, const BinaryValues& values) {
  const bool by_rows = storage_order == StorageOrder::rows;
  const std::size_t capacity = indices.holds_integers() ? std::min(indices.size(), values.size()) : 0;
  const std::size_t entries = checked_pointers(location, starts, by_rows ? rows : columns, capacity);
  Triplets triplets(location, {rows, columns, values.is_complex()}, static_cast<double>(entries));
  for (std::int64_t line = 0, k = 0; line + 1 < static_cast<std::int64_t>(starts.size()); ++line) {
    for (const std::int64_t end = starts.index(line + 1); k < end; ++k) {
      const std::int64_t i = indices.index(k);
      triplets.add(by_rows ? line : i, by_rows ? i : line, values[k]);
    }
  }
  return triplets;
}

}  // namespace splitlab
