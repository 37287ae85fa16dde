#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <string_view>

#include "readers/triplets.hpp"

namespace splitlab {

/// Reads one number, in the given byte order, from memory that need not be aligned.
template <class Number>
Number load(const char* bytes, std::endian order) {
  std::array<char, sizeof(Number)> copy{};
  std::memcpy(copy.data(), bytes, sizeof(Number));
  if (order != std::endian::native) std::ranges::reverse(copy);
  return std::bit_cast<Number>(copy);
}

/// A view of an array of numbers in a binary file, with their type and byte order.
struct BinaryArray {
  enum class Kind { signed_integer, unsigned_integer, real, complex };

  Kind kind = Kind::real;
  /// The number of bytes in one number, counting both parts of a complex one.
  std::size_t width = 8;
  std::endian order = std::endian::native;
  std::string_view bytes;

  /// Whether this combination of kind and width is supported.
  bool is_readable() const;
  bool holds_integers() const { return kind == Kind::signed_integer || kind == Kind::unsigned_integer; }
  std::size_t size() const { return bytes.size() / width; }

  /// The k-th number of an array of integers.
  std::int64_t index(std::size_t k) const {
    const char* at = bytes.data() + k * width;
    const bool has_sign = kind == Kind::signed_integer;
    if (width == 4)
      return has_sign ? std::int64_t{load<std::int32_t>(at, order)} : load<std::uint32_t>(at, order);
    if (width == 8) return load<std::int64_t>(at, order);
    if (width == 2) return has_sign ? load<std::int16_t>(at, order) : load<std::uint16_t>(at, order);
    return has_sign ? load<std::int8_t>(at, order) : load<std::uint8_t>(at, order);
  }

  /// The k-th number of an array of any kind.
  Triplets::Number value(std::size_t k) const {
    const char* at = bytes.data() + k * width;
    if (kind == Kind::real) return real_at(at, width);
    if (kind == Kind::complex) return {real_at(at, width / 2), real_at(at + width / 2, width / 2)};
    if (kind == Kind::unsigned_integer && width == 8)
      return static_cast<double>(load<std::uint64_t>(at, order));
    return static_cast<double>(index(k));
  }

 private:
  double real_at(const char* at, std::size_t size) const {
    return size == sizeof(double) ? load<double>(at, order) : load<float>(at, order);
  }
};

/// The values of a matrix. They are one array, or in MATLAB's files two: the real and the imaginary parts.
struct BinaryValues {
  BinaryArray first;
  const BinaryArray* imaginary = nullptr;

  bool is_complex() const { return imaginary != nullptr || first.kind == BinaryArray::Kind::complex; }
  std::size_t size() const {
    return imaginary != nullptr ? std::min(first.size(), imaginary->size()) : first.size();
  }
  Triplets::Number operator[](std::size_t k) const {
    return imaginary != nullptr ? Triplets::Number(first.value(k).real(), imaginary->value(k).real())
                                : first.value(k);
  }
};

enum class StorageOrder { rows, columns };

// These convert a dense array, and a matrix in compressed rows or columns (CSR or CSC). Both throw InputError
// if the arrays disagree with one another or with the sizes.
Triplets dense_triplets(const std::string& location, double rows, double columns, StorageOrder storage_order,
                        const BinaryValues& values);
Triplets compressed_triplets(const std::string& location, double rows, double columns,
                             StorageOrder storage_order, const BinaryArray& starts,
                             const BinaryArray& indices, const BinaryValues& values);

/// Checks the row or column pointers of a compressed matrix, and returns its number of entries. Throws
/// InputError unless there are `lines` + 1 pointers that rise from 0 to at most `capacity`.
std::size_t checked_pointers(const std::string& location, const BinaryArray& starts, double lines,
                             std::size_t capacity);

}  // namespace splitlab
