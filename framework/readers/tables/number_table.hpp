#pragma once

#include "readers/variables.hpp"

namespace splitlab {

/// The numbers of a table of text, in lines of equal length, without its titles, header and labels. What they
/// mean is decided in readings.cpp.
struct NumberTable {
  /// Throws InputError, with the line, for a cell that is no number and for a line of another length.
  explicit NumberTable(const Source& source);

  std::size_t height() const { return real.size() / width; }
  bool is_complex() const { return !imaginary.empty(); }
  std::complex<double> at(std::size_t line, std::size_t column) const {
    return {real[line * width + column], is_complex() ? imaginary[line * width + column] : 0};
  }
  /// Whether a column holds 0, 1, 2, ... or 1, 2, 3, ...
  bool numbers_the_lines(std::size_t column) const;

  std::string file;
  std::size_t width = 0;
  std::vector<double> real;
  std::vector<double> imaginary;

  /// A name for each column, or none at all. They point into the file's text.
  std::vector<std::string_view> names;
  /// The header is a name short, so it may be a title instead. The first of `names` is then empty.
  bool header_may_be_title = false;
  /// Only the first column is in quotes, as R writes its labels.
  bool has_quoted_first_column = false;
  /// How many cells are written as a pair, `(1,2)`: in the first column, and in the others.
  std::size_t pairs_in_first_column = 0;
  std::size_t pairs_elsewhere = 0;

  /// A first line of whole numbers that is longer or shorter than the rest, and so can only describe them. It
  /// is not part of `real`.
  std::vector<double> size_line;
  /// The message for a table in which that line turns out to describe nothing.
  std::string uneven_lines;

  Names warnings;
};

}  // namespace splitlab
