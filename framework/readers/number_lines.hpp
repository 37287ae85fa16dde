#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include <splitlab/core/errors.hpp>

namespace splitlab {

/// A cursor for parsing text that consists of lines of numbers. It counts the lines, for error messages.
/// Lines end in LF, CRLF or CR, and `%` and `#` begin comments. Parsing does not depend on the locale.
class NumberLines {
 public:
  NumberLines(std::string_view text, std::string name);

  /// Moves to the next character that is neither a blank nor a line break. Returns false at the end of the
  /// text.
  bool skip_blank_lines();
  /// Does what skip_blank_lines does, and skips comments too.
  bool find_data();
  /// Returns the text up to the next line break, and stops before that break.
  std::string_view rest_of_line();
  /// Moves forward by `count` bytes, whatever they are, or to the end of the text.
  void skip_bytes(std::size_t count);
  /// Skips blanks, and returns true if only a comment or nothing is left on this line.
  bool line_ended();
  /// Reads the next field of the line, which must be a finite number. `what` names it in an error message.
  double number(std::string_view what);
  /// Does what `number` does, but is faster if the field consists of digits alone.
  double count(std::string_view what);

  /// Reads the next field of the line as text. It is empty if no field is left.
  std::string_view field();
  /// Converts a field of the current line, in C's or Fortran's notation, to a finite number.
  double value_of(std::string_view field, std::string_view what) const;

  /// A fast path for the usual line, "ROW COLUMN VALUE" with both indices in range, which it returns counted
  /// from 0. On any other line it returns false and does not move.
  bool plain_entry(std::int32_t rows, std::int32_t columns, std::int32_t& row, std::int32_t& column,
                   double& value);

  std::size_t bytes_left() const { return static_cast<std::size_t>(end_ - at_); }
  /// The current location, as "FILE:LINE".
  std::string place() const;

  template <class... Args>
  [[noreturn]] void fail(fmt::format_string<Args...> format, Args&&... args) const {
    throw InputError("{}: {}", place(), fmt::format(format, std::forward<Args>(args)...));
  }

 private:
  bool ends_field(const char* position) const;

  const char* at_;
  const char* end_;
  std::size_t line_ = 1;
  std::string name_;
};

/// Shortens a piece of a file and escapes its unprintable bytes, so that a message can quote it.
std::string excerpt(std::string_view text);

}  // namespace splitlab
