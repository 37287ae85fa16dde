#pragma once

#include <algorithm>
#include <charconv>
#include <complex>
#include <string_view>

#include "readers/number_lines.hpp"

// Fields of text, as the readers of several formats meet them.
namespace splitlab {

inline std::string_view without_ends(std::string_view text, std::string_view characters = " \t\f\v") {
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(characters)));
  return text.substr(0, text.find_last_not_of(characters) + 1);
}

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
inline bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\f' || c == '\v'; }

/// Whether all of `field` is one number in C's spelling, which is then put into `number`.
template <class Number>
bool spells_plain_number(std::string_view field, Number& number) {
  const auto [stop, error] = std::from_chars(field.data(), field.data() + field.size(), number);
  return error == std::errc() && stop == field.data() + field.size();
}

/// U+2212, which comes with numbers that are copied from a document.
inline constexpr std::string_view typographic_minus = "\xe2\x88\x92";

/// Octave writes (1,2), NumPy (1+2j), MATLAB 1+2i, Julia 1 + 2im, and PETSc 1 + 2 i.
inline bool is_complex_field(std::string_view field) {
  return field.ends_with(')') || field.ends_with('i') || field.ends_with('j') || field.ends_with("im");
}

inline std::complex<double> complex_value_of(std::string_view field, const NumberLines& lines) {
  if (!is_complex_field(field)) return lines.value_of(field, "value");
  field = without_ends(field, "() ");
  if (const std::size_t comma = field.find(','); comma != field.npos && !is_complex_field(field)) {
    return {lines.value_of(without_ends(field.substr(0, comma)), "value"),
            lines.value_of(without_ends(field.substr(comma + 1)), "imaginary part")};
  }
  if (!is_complex_field(field))
    lines.fail("({}) is no complex number; a negative one takes a minus sign, not brackets", excerpt(field));
  field = without_ends(field.substr(0, field.size() - (field.ends_with("im") ? 2 : 1)));
  // The parts meet at the first sign that neither begins the number nor belongs to an exponent.
  std::size_t sign = field.find_first_of("+-", 1);
  while (sign != field.npos && (field[sign - 1] == 'e' || field[sign - 1] == 'E'))
    sign = field.find_first_of("+-", sign + 1);
  if (sign == field.npos) return {0, lines.value_of(field, "imaginary part")};
  const double imaginary = lines.value_of(without_ends(field.substr(sign + 1)), "imaginary part");
  return {lines.value_of(without_ends(field.substr(0, sign)), "value"),
          field[sign] == '-' ? -imaginary : imaginary};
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
