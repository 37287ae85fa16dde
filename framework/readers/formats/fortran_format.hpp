#pragma once

#include <cmath>

#include <splitlab/core/names.hpp>

#include "readers/formats/fields.hpp"

namespace splitlab {

/// Removes an integer from the start of `text` and returns it, or returns `otherwise` if there is none.
inline int take_integer(std::string_view& text, int otherwise) {
  std::int16_t number = 0;
  const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc()) return otherwise;
  text.remove_prefix(stop - text.data());
  return number;
}

/// A Fortran format that repeats one numeric field, such as (16I5), (1P,3D24.15) or (4(1X,E19.11)).
struct FortranFormat {
  /// Parses the format. Throws InputError, with the location of `lines`, if it is of any other kind.
  FortranFormat(std::string_view text, const NumberLines& lines) {
    std::string compact = lower_case(text);
    std::erase(compact, ' ');
    bool is_valid = true, has_field = false;
    for (std::string_view rest = compact; is_valid && !rest.empty();) {
      const int number = take_integer(rest, 1);
      const char letter = rest.empty() ? '\0' : rest[0];
      rest.remove_prefix(rest.empty() ? 0 : 1);
      const bool is_field = std::string_view("iedfg").find(letter) != std::string_view::npos;
      if (letter == 'p') {
        scale = number;
      } else if (number < 1 || (has_field && (is_field || letter == '('))) {
        is_valid = false;
      } else if (letter == 'x') {
        width += number;
      } else if (letter == '(' || is_field) {
        per_line *= number;
      } else {
        is_valid = letter == ')' || letter == ',';
      }
      if (is_valid && is_field) {
        if (rest.starts_with('s') || rest.starts_with('n')) rest.remove_prefix(1);
        const int own_width = take_integer(rest, 0);
        has_field = is_valid = own_width > 0;
        width += own_width;
        for (const char mark : {'.', 'e'}) {
          if (!rest.starts_with(mark)) continue;
          rest.remove_prefix(1);
          const int digits = take_integer(rest, 0);
          if (mark == '.' && letter != 'i') decimals = digits;
        }
      }
      constexpr std::size_t max_fields = 1 << 20;
      is_valid = is_valid && per_line <= max_fields;
    }
    if (!is_valid || !has_field)
      lines.fail("the Fortran format '{}' is not of one repeated number", excerpt(text));
  }

  std::size_t per_line = 1;
  std::size_t width = 0;
  /// The number of digits after the implied decimal point, in a field that is written without a point.
  int decimals = 0;
  /// The scale factor kP: a field without an exponent is divided by this power of ten.
  int scale = 0;
};

inline double fortran_value(std::string_view field, const FortranFormat& format, std::string_view what,
                            const NumberLines& lines) {
  std::string text(field);
  std::erase(text, ' ');
  if (text.empty()) lines.fail("the line ends before its last {}", what);
  // Fortran allows an exponent without its letter, as in 2.5-001.
  const std::size_t exponent = text.find_first_of("eEdDqQ+-", 1);
  if (exponent != text.npos && (text[exponent] == '+' || text[exponent] == '-'))
    text.insert(exponent, 1, 'e');
  const int power =
      (text.find('.') == text.npos ? format.decimals : 0) + (exponent == text.npos ? format.scale : 0);
  const double value = lines.value_of(text, what);
  return power == 0 ? value : value / std::pow(10.0, power);
}

/// Splits a line into `count` fields by their widths, since fields may touch. Some programs, SciPy among
/// them, write other widths than they declare. So a line of the wrong length is split at its blanks, if that
/// gives the right count.
inline void split_fixed_width(std::string_view line, std::size_t count, std::size_t width,
                              std::vector<std::string_view>& fields) {
  line = line.substr(0, line.find_last_not_of(" \t") + 1);
  fields.clear();
  if (line.size() != count * width) {
    for (std::string_view rest = trimmed(line); !rest.empty();) {
      fields.push_back(rest.substr(0, rest.find_first_of(" \t")));
      rest = trimmed(rest.substr(fields.back().size()));
    }
    if (fields.size() == count) return;
    fields.clear();
  }
  for (std::size_t k = 0; k < count && (k == 0 || !fields.back().empty()); ++k)
    fields.push_back(line.substr(std::min(k * width, line.size()), width));
}

/// Reads `count` numbers as a Fortran READ would, from the next line on. `what` names one in an error
/// message.
inline std::vector<double> read_fortran_numbers(NumberLines& lines, const FortranFormat& format, double count,
                                                std::string_view what) {
  if (count > static_cast<double>(lines.bytes_left()))
    lines.fail("the file is damaged or cut short: it has no room for {} more numbers", count);
  const auto total = static_cast<std::size_t>(count);
  std::vector<double> numbers;
  std::vector<std::string_view> fields;
  while (numbers.size() < total) {
    // The cursor skips a line's leading blanks. They belong to its first field, so they are recovered below.
    const std::string_view before = lines.rest_of_line();
    if (!lines.skip_blank_lines())
      lines.fail("the file is cut short after {} {} of {}", what, numbers.size(), total);
    const std::string_view own = lines.rest_of_line();
    std::string_view line(std::to_address(before.begin()), std::to_address(own.end()));
    line.remove_prefix(line.find_last_of("\r\n") + 1);
    const std::size_t expected = std::min(format.per_line, total - numbers.size());
    if (lines.bytes_left() == 0 && line.size() < expected * (format.width - 1))
      lines.fail("the file is cut short in its last line");
    split_fixed_width(line, expected, format.width, fields);
    for (const std::string_view field : fields) numbers.push_back(fortran_value(field, format, what, lines));
  }
  return numbers;
}

}  // namespace splitlab
