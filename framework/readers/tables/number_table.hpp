#pragma once

#include "readers/variables.hpp"

namespace splitlab {

/// The numbers in a table of text, in lines of equal length, without its titles, header and row labels. What
/// they mean is decided in readings.cpp.
struct NumberTable {
  /// Parses the text. Throws InputError, with the line, for a cell that is not a number or a line of another
  /// length.
  explicit NumberTable(const Source& source);

  std::size_t height() const { return real.size() / width; }
  bool is_complex() const { return !imaginary.empty(); }
  std::complex<double> at(std::size_t line, std::size_t column) const {
    return {real[line * width + column], is_complex() ? imaginary[line * width + column] : 0};
  }
  /// Whether a column holds 0, 1, 2, ... or 1, 2, 3, ...
  bool holds_line_numbers(std::size_t column) const;

  std::string file;
  std::size_t width = 0;
  /// The cells, line after line. `imaginary` is empty if all of them are written as real numbers.
  std::vector<double> real;
  std::vector<double> imaginary;

  /// The header's name for each column, pointing into the file's text. The list is empty without a header.
  std::vector<std::string_view> names;
  /// True if the header has one name too few, so that it may be a title instead. The first of `names` is then
  /// empty.
  bool header_may_be_title = false;
  /// True if the first column is in quotes and the second is not, as when R writes row labels.
  bool has_quoted_first_column = false;
  /// The numbers of cells that are written as a pair, such as `(1,2)`, in the first column and in the others.
  std::size_t pairs_in_first_column = 0;
  std::size_t pairs_elsewhere = 0;

  /// The first line, if it consists of integers and differs in length from the others, so that it can only
  /// give their sizes. It is not part of `real`.
  std::vector<double> size_line;
  /// The error message to give if that line turns out not to fit the lines below it.
  std::string uneven_lines_error;

  Names warnings;
};

}  // namespace splitlab
