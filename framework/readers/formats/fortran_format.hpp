#pragma once

#include <string_view>
#include <vector>

#include "readers/number_lines.hpp"

namespace splitlab {

/// A Fortran format that repeats one numeric field, such as (16I5), (1P,3D24.15) or (4(1X,E19.11)).
struct FortranFormat {
  /// Parses the format. Throws InputError, with the location of `lines`, if it is of any other kind.
  FortranFormat(std::string_view text, const NumberLines& lines);

  std::size_t per_line = 1;
  std::size_t width = 0;
  /// The number of digits after the implied decimal point, in a field that is written without a point.
  int decimals = 0;
  /// The scale factor kP: a field without an exponent is divided by this power of ten.
  int scale = 0;
};

/// Reads `count` numbers as a Fortran READ would, from the next line on. `what` names one in an error
/// message.
std::vector<double> read_fortran_numbers(NumberLines& lines, const FortranFormat& format, double count,
                                         std::string_view what);

}  // namespace splitlab
