#pragma once

#include <complex>
#include <vector>

#include "readers/variables.hpp"

namespace splitlab {

/// Lines of equally many numbers, separated by commas, semicolons or blanks. A first line of names is
/// skipped; if it begins with an empty field, as pandas and R write it, so is the first column.
struct NumberTable {
  explicit NumberTable(const Source& source);

  std::size_t height() const { return real.size() / width; }
  bool is_complex() const { return !imaginary.empty(); }
  std::complex<double> at(std::size_t row, std::size_t column) const {
    return {real[row * width + column], is_complex() ? imaginary[row * width + column] : 0};
  }

  std::size_t width = 0;
  std::vector<double> real;
  std::vector<double> imaginary;
};

}  // namespace splitlab
