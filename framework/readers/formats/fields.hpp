#pragma once

#include <algorithm>
#include <charconv>
#include <complex>
#include <string_view>

#include "readers/number_lines.hpp"

// Helpers that parse single fields of text, shared by the readers of several formats.
namespace splitlab {

inline std::string_view trimmed(std::string_view text, std::string_view characters = " \t\f\v") {
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(characters)));
  return text.substr(0, text.find_last_not_of(characters) + 1);
}

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
inline bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\f' || c == '\v'; }

/// Parses a number in C's notation. Returns false unless it makes up the whole of `field`.
template <class Number>
bool parse_plain_number(std::string_view field, Number& number) {
  const auto [stop, error] = std::from_chars(field.data(), field.data() + field.size(), number);
  return error == std::errc() && stop == field.data() + field.size();
}

/// The character U+2212 in UTF-8, which appears in numbers that were copied from a document.
inline constexpr std::string_view typographic_minus = "\xe2\x88\x92";

/// Whether a field ends as a complex number does. Octave writes (1,2), NumPy (1+2j), MATLAB 1+2i, Julia 1 +
/// 2im, and PETSc 1 + 2 i.
inline bool is_complex_field(std::string_view field) {
  return field.ends_with(')') || field.ends_with('i') || field.ends_with('j') || field.ends_with("im");
}

/// Parses a real number, or a complex one in any of the notations above.
inline std::complex<double> complex_value_of(std::string_view field, const NumberLines& lines) {
  if (!is_complex_field(field)) return lines.value_of(field, "value");
  field = trimmed(field, "() ");
  if (const std::size_t comma = field.find(','); comma != field.npos && !is_complex_field(field)) {
    return {lines.value_of(trimmed(field.substr(0, comma)), "value"),
            lines.value_of(trimmed(field.substr(comma + 1)), "imaginary part")};
  }
  if (!is_complex_field(field))
    lines.fail("({}) is no complex number; a negative one takes a minus sign, not brackets", excerpt(field));
  field = trimmed(field.substr(0, field.size() - (field.ends_with("im") ? 2 : 1)));
  // The parts meet at the first sign that neither begins the number nor belongs to an exponent.
  std::size_t sign = field.find_first_of("+-", 1);
  while (sign != field.npos && (field[sign - 1] == 'e' || field[sign - 1] == 'E'))
    sign = field.find_first_of("+-", sign + 1);
  if (sign == field.npos) return {0, lines.value_of(field, "imaginary part")};
  const double imaginary = lines.value_of(trimmed(field.substr(sign + 1)), "imaginary part");
  return {lines.value_of(trimmed(field.substr(0, sign)), "value"),
          field[sign] == '-' ? -imaginary : imaginary};
}

/// Returns `value`, or throws InputError unless it is a non-negative integer. It may be of any size.
inline double checked_count(double value, std::string_view what, const NumberLines& lines) {
  if (value < 0 || value != std::floor(value)) lines.fail("the {}, {}, is not a count", what, value);
  return value;
}

/// Checks an index that runs from 1 to `size`, and returns it counted from 0.
inline std::int32_t checked_index(double index, std::string_view what, std::int32_t size,
                                  const NumberLines& lines) {
  if (index < 1 || index > size || index != std::floor(index))
    lines.fail("the {} {} is out of the range 1 to {}", what, index, size);
  return static_cast<std::int32_t>(index) - 1;
}

}  // namespace splitlab
