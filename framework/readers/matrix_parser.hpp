#pragma once

#include <complex>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "readers/number_lines.hpp"

namespace splitlab {

/// Turns Matrix Market text into entries, one at a time. It throws InputError with the file, the line and the
/// cause, and allocates nothing on the word of the size line. Plugins written for version 1 of the SDK
/// include this header and number_lines.hpp, so the two include no other of the readers.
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

  /// Reads the header. Text without a banner, where that is allowed, is a column of real numbers.
  MatrixParser(std::string_view text, std::string name, Banner banner);

  std::int32_t rows() const { return rows_; }
  std::int32_t columns() const { return columns_; }
  bool is_complex() const { return field_ == Field::complex; }
  Symmetry symmetry() const { return symmetry_; }
  /// An array lists every place once, zeros included.
  bool is_array() const { return array_; }
  /// No more than this many elements follow.
  std::size_t most_elements() const;
  /// "FILE:LINE" of the size line.
  const std::string& size_place() const { return size_place_; }

  /// Gives the next element, counted from 0, with symmetry expanded. False after the last.
  bool next(Element& element);

 private:
  enum class Field { real, complex, pattern };

  void read_banner(std::string_view line);
  void read_sizes();
  void measure_bare_column();
  std::int32_t read_size(std::string_view what);
  std::int32_t read_index(std::string_view what, std::int32_t size);
  Element read_stored();
  void mirror(const Element& element);
  void finish();
  void refuse_mirrored_pairs();

  NumberLines lines_;
  /// Where the entries begin.
  NumberLines body_;
  std::string size_place_;
  bool array_ = true;
  bool vector_ = false;
  Field field_ = Field::real;
  Symmetry symmetry_ = Symmetry::general;
  std::int32_t rows_ = 0;
  std::int32_t columns_ = 1;
  std::int64_t declared_ = 0;
  std::int64_t stored_ = 0;
  /// An array's next place.
  Element cursor_;
  std::optional<Element> mirrored_;
  bool has_lower_ = false;
  bool has_upper_ = false;
};

}  // namespace splitlab
