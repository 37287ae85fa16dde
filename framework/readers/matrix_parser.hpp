#pragma once

#include <complex>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "readers/number_lines.hpp"

namespace splitlab {

/// Parses Matrix Market text. The constructor reads the header, and each call of next() then gives one entry.
/// Errors are InputErrors with the file, the line and the cause. No memory is allocated for the declared
/// sizes, which may be false.
///
/// Plugins written for version 1 of the SDK include this header and number_lines.hpp, so these two must
/// include no other header of the readers.
class MatrixParser {
 public:
  enum class Banner { required, optional };
  enum class Symmetry { general, symmetric, skew, hermitian };

  struct Element {
    std::int32_t row = 0;
    std::int32_t column = 0;
    std::complex<double> value;
  };

  static bool has_banner(std::string_view text);

  /// Reads the header. With Banner::optional, text without a banner is taken for a column of real numbers.
  MatrixParser(std::string_view text, std::string name, Banner banner);

  std::int32_t rows() const { return rows_; }
  std::int32_t columns() const { return columns_; }
  bool is_complex() const { return field_ == Field::complex; }
  Symmetry symmetry() const { return symmetry_; }
  /// True for the dense format `array`, which lists every position once, zeros included.
  bool is_array() const { return is_array_; }
  /// An upper bound on the number of elements that next() will give, limited by the length of the text.
  std::size_t most_elements() const;
  /// The location of the size line, as "FILE:LINE".
  const std::string& size_place() const { return size_place_; }

  /// Gives the next element, with indices from 0. An off-diagonal entry of a matrix with a symmetry is
  /// followed by its mirror image. Returns false after the last element.
  bool next(Element& element);

 private:
  enum class Field { real, complex, pattern };

  void read_banner(std::string_view line);
  void read_sizes();
  void count_rows_without_banner();
  std::int32_t read_size(std::string_view what);
  std::int32_t read_index(std::string_view what, std::int32_t size);
  Element read_stored_entry();
  void mirror(const Element& element);
  void refuse_mirrored_pairs();

  NumberLines lines_;
  /// A cursor that stays at the start of the entries.
  NumberLines body_;
  std::string size_place_;
  bool is_array_ = true;
  bool is_vector_ = false;
  Field field_ = Field::real;
  Symmetry symmetry_ = Symmetry::general;
  std::int32_t rows_ = 0;
  std::int32_t columns_ = 1;
  /// How many entries the header declares, and how many have been read.
  std::int64_t declared_entries_ = 0;
  std::int64_t entries_read_ = 0;
  /// The position of the next value in the format `array`.
  Element array_position_;
  /// The mirror image of the last entry, which next() has yet to give.
  std::optional<Element> mirrored_;
  bool has_lower_ = false;
  bool has_upper_ = false;
};

}  // namespace splitlab
