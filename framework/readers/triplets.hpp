#pragma once

#include <cmath>
#include <complex>
#include <cstdint>
#include <string>
#include <vector>

namespace splitlab {

/// The symmetry of a matrix, as a file declares it or the user states it.
enum class Symmetry { undeclared, general, symmetric, hermitian, skew };

/// A matrix in coordinate form, which is what the reader of every format returns. The entries are finite, lie
/// inside the matrix, and come in any order. Indices count from 0, and repeated entries are to be summed.
struct Triplets {
  using Number = std::complex<double>;

  struct Shape {
    /// The sizes are doubles, so that no size in a file can overflow before it is checked.
    double rows;
    double columns;
    bool is_complex = false;
    /// True if the file lists every position once. Its zeros are then not stored as entries.
    bool is_dense = false;
  };

  /// Throws InputError if the matrix is empty or too large. Memory is reserved for `entries`, so the caller
  /// must have checked that number against the length of the file. `origin` begins every error message.
  Triplets(std::string origin, Shape shape, double entries);

  /// Appends an entry. Throws InputError if it lies outside the matrix, or its value is not finite.
  void add(std::int64_t row, std::int64_t column, Number value) {
    if (row < 0 || row >= rows || column < 0 || column >= columns || !std::isfinite(value.real()) ||
        !std::isfinite(value.imag()))
      refuse(row, column);
    // A negative zero is kept, so that a vector is read back bit for bit.
    if (is_dense && value == 0.0 && !std::signbit(value.real()) && !std::signbit(value.imag())) return;
    row_of.push_back(static_cast<std::int32_t>(row));
    column_of.push_back(static_cast<std::int32_t>(column));
    real.push_back(value.real());
    if (is_complex) imaginary.push_back(value.imag());
  }

  std::size_t size() const { return real.size(); }
  Number value(std::size_t k) const { return {real[k], is_complex ? imaginary[k] : 0}; }

  /// The file, with the line or the variable if known. Error messages begin with it.
  std::string location;
  std::int32_t rows = 0;
  std::int32_t columns = 0;
  bool is_complex;
  bool is_dense;
  /// True for a table of text, in which a decimal comma may have split one column into two.
  bool is_table = false;
  /// The symmetry that the file declares. Whatever it is, the triplets list both triangles.
  Symmetry symmetry = Symmetry::undeclared;
  /// True if the file looks like Matrix Market without its banner, which would have declared the symmetry. A
  /// triangular matrix is then refused, instead of getting a warning.
  bool lacks_banner = false;
  /// False if the size was inferred from the largest indices.
  bool has_declared_size = true;
  std::vector<std::int32_t> row_of;
  std::vector<std::int32_t> column_of;
  std::vector<double> real;
  std::vector<double> imaginary;

 private:
  [[noreturn]] void refuse(std::int64_t row, std::int64_t column) const;
};

}  // namespace splitlab
