#pragma once

#include <algorithm>
#include <complex>
#include <string_view>

#include "readers/number_lines.hpp"

// Fields of text, as the readers of several formats meet them.
namespace splitlab {

inline std::string_view without_ends(std::string_view text, std::string_view characters = " \t\f\v") {
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(characters)));
  return text.substr(0, text.find_last_not_of(characters) + 1);
}

/// Octave writes (1,2), NumPy (1+2j), and MATLAB 1+2i.
inline bool is_complex_field(std::string_view field) {
  return field.ends_with(')') || field.ends_with('i') || field.ends_with('j');
}

inline std::complex<double> complex_value_of(std::string_view field, const NumberLines& lines) {
  if (!is_complex_field(field)) return lines.value_of(field, "value");
  field = without_ends(field, "()");
  if (const std::size_t comma = field.find(','); comma != field.npos)
    return {lines.value_of(field.substr(0, comma), "value"),
            lines.value_of(field.substr(comma + 1), "imaginary part")};
  if (!is_complex_field(field))
    lines.fail("({}) is no complex number; a negative one takes a minus sign, not brackets", field);
  field.remove_suffix(1);
  std::size_t sign = field.find_last_of("+-");
  while (sign != field.npos && sign > 0 && (field[sign - 1] == 'e' || field[sign - 1] == 'E'))
    sign = field.find_last_of("+-", sign - 1);
  if (sign == field.npos || sign == 0) return {0, lines.value_of(field, "imaginary part")};
  return {lines.value_of(field.substr(0, sign), "value"),
          lines.value_of(field.substr(sign), "imaginary part")};
}

/// A field that must be a count, however large.
inline double checked_count(double value, std::string_view what, const NumberLines& lines) {
  if (value < 0 || value != std::floor(value)) lines.fail("the {}, {}, is not a count", what, value);
  return value;
}

/// An index that counts from 1 to `size`, as one from 0.
inline std::int32_t checked_index(double index, std::string_view what, std::int32_t size,
                                  const NumberLines& lines) {
  if (index < 1 || index > size || index != std::floor(index))
    lines.fail("the {} {} is out of the range 1 to {}", what, index, size);
  return static_cast<std::int32_t>(index) - 1;
}

}  // namespace splitlab
