#pragma once

#include <cmath>
#include <complex>
#include <cstdint>
#include <string>
#include <vector>

namespace splitlab {

/// What a file, or the user, says of the entries that mirror one another.
enum class Symmetry { undeclared, general, symmetric, hermitian, skew };

/// A matrix as every reader hands it over: finite entries inside its bounds, in any order, counted from 0.
struct Triplets {
  using Number = std::complex<double>;

  struct Shape {
    /// Doubles, so that no size in a file can wrap round.
    double rows;
    double columns;
    bool is_complex = false;
    /// Every place is listed once, so a zero is no entry.
    bool is_dense = false;
  };

  /// Throws InputError if the matrix is empty or too large. `entries` are reserved, so the file's length must
  /// vouch for them. `origin` begins every message.
  Triplets(std::string origin, Shape shape, double entries);

  /// Throws InputError for a place outside the matrix, or a value that is not finite.
  void add(std::int64_t row, std::int64_t column, Number value) {
    if (row < 0 || row >= rows || column < 0 || column >= columns || !std::isfinite(value.real()) ||
        !std::isfinite(value.imag()))
      refuse(row, column);
    // A vector keeps the sign of a zero.
    if (is_dense && value == 0.0 && !std::signbit(value.real()) && !std::signbit(value.imag())) return;
    row_of.push_back(static_cast<std::int32_t>(row));
    column_of.push_back(static_cast<std::int32_t>(column));
    real.push_back(value.real());
    if (is_complex) imaginary.push_back(value.imag());
  }

  std::size_t size() const { return real.size(); }
  Number value(std::size_t k) const { return {real[k], is_complex ? imaginary[k] : 0}; }

  std::string place;
  std::int32_t rows = 0;
  std::int32_t columns = 0;
  bool is_complex;
  bool is_dense;
  /// Read from a table of text, where a decimal comma splits a number in two.
  bool is_table = false;
  /// What the file declares. Both triangles are listed here in any case.
  Symmetry symmetry = Symmetry::undeclared;
  /// The format has a place for the symmetry, which is missing. One triangle is then refused, not warned of.
  bool needs_symmetry = false;
  /// False if the size is just the largest indices.
  bool has_declared_size = true;
  std::vector<std::int32_t> row_of;
  std::vector<std::int32_t> column_of;
  std::vector<double> real;
  std::vector<double> imaginary;

 private:
  [[noreturn]] void refuse(std::int64_t row, std::int64_t column) const;
};

}  // namespace splitlab
