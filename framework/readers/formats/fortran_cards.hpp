#pragma once

#include <string_view>
#include <vector>

#include "readers/number_lines.hpp"

namespace splitlab {

/// A Fortran format that repeats one numeric field, such as (16I5), (1P,3D24.15) or (4(1X,E19.11)).
struct FortranFormat {
  /// Throws InputError, at the place of `lines`, for any other.
  FortranFormat(std::string_view text, const NumberLines& lines);

  std::size_t per_line = 1;
  std::size_t width = 0;
  /// How many of a field's digits lie after the point, if it has none.
  int decimals = 0;
  /// A field without an exponent is divided by this power of ten.
  int scale = 0;
};

/// `count` numbers as a Fortran READ takes them, from the next line on. `what` names one in a message.
std::vector<double> read_cards(NumberLines& lines, const FortranFormat& format, double count,
                               std::string_view what);

}  // namespace splitlab
