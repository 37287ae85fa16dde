#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <string_view>

#include "readers/triplets.hpp"

namespace splitlab {

template <class Number>
Number load(const char* bytes, std::endian order) {
  std::array<char, sizeof(Number)> copy{};
  std::memcpy(copy.data(), bytes, sizeof(Number));
  if (order != std::endian::native) std::ranges::reverse(copy);
  return std::bit_cast<Number>(copy);
}

/// Numbers as a binary file lays them out.
struct BinaryArray {
  enum class Kind { integer, natural, real, complex };

  Kind kind = Kind::real;
  /// In bytes; of a complex number, both parts.
  std::size_t width = 8;
  std::endian order = std::endian::native;
  std::string_view bytes;

  bool is_readable() const;
  bool is_whole() const { return kind == Kind::integer || kind == Kind::natural; }
  std::size_t size() const { return bytes.size() / width; }

  /// Only if `is_whole`.
  std::int64_t index(std::size_t k) const {
    const char* at = bytes.data() + k * width;
    const bool has_sign = kind == Kind::integer;
    if (width == 4)
      return has_sign ? std::int64_t{load<std::int32_t>(at, order)} : load<std::uint32_t>(at, order);
    if (width == 8) return load<std::int64_t>(at, order);
    if (width == 2) return has_sign ? load<std::int16_t>(at, order) : load<std::uint16_t>(at, order);
    return has_sign ? load<std::int8_t>(at, order) : load<std::uint8_t>(at, order);
  }

  Triplets::Number value(std::size_t k) const {
    const char* at = bytes.data() + k * width;
    if (kind == Kind::real) return real_at(at, width);
    if (kind == Kind::complex) return {real_at(at, width / 2), real_at(at + width / 2, width / 2)};
    if (kind == Kind::natural && width == 8) return static_cast<double>(load<std::uint64_t>(at, order));
    return static_cast<double>(index(k));
  }

 private:
  double real_at(const char* at, std::size_t size) const {
    return size == sizeof(double) ? load<double>(at, order) : load<float>(at, order);
  }
};

/// A matrix's values: one array, or MATLAB's two for the real and the imaginary parts.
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

enum class Major { rows, columns };

// These two check the arrays against each other and against the sizes.
Triplets dense_triplets(const std::string& place, double rows, double columns, Major major,
                        const BinaryValues& values);
Triplets compressed_triplets(const std::string& place, double rows, double columns, Major major,
                             const BinaryArray& starts, const BinaryArray& indices,
                             const BinaryValues& values);

/// The number of entries. Throws InputError unless `starts` rises from 0 to at most `room` in `lines` steps.
std::size_t checked_starts(const std::string& place, const BinaryArray& starts, double lines,
                           std::size_t room);

}  // namespace splitlab
