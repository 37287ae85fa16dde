#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include <splitlab/core/errors.hpp>

namespace splitlab {

/// A cursor over lines of numbers. Lines end in LF, CRLF or CR; `%` and `#` begin comments. It is the same in
/// every locale.
class NumberLines {
 public:
  NumberLines(std::string_view text, std::string name);

  /// Moves to the next character that is neither blank nor a line's end. False at the end of the text.
  bool skip_blank_lines();
  /// The same, past comments too.
  bool find_data();
  std::string_view rest_of_line();
  /// Moves over so many bytes, whatever they are, or to the end of the text.
  void skip_bytes(std::size_t count);
  /// Whether no field is left on this line.
  bool line_ended();
  /// The line's next field, which must be a finite number; `what` names it in a message.
  double number(std::string_view what);
  /// The same, faster for plain digits.
  double count(std::string_view what);

  /// The line's next field as it stands; empty if none is left.
  std::string_view field();
  /// The finite number that a field of this line spells.
  double value_of(std::string_view field, std::string_view what) const;

  /// A fast path for the usual line, "ROW COLUMN VALUE" with both indices in range. On any other it returns
  /// false and stays where it was.
  bool plain_entry(std::int32_t rows, std::int32_t columns, std::int32_t& row, std::int32_t& column,
                   double& value);

  std::size_t bytes_left() const { return static_cast<std::size_t>(end_ - at_); }
  /// "FILE:LINE"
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

/// A piece of a file, cut short and with its unprintable bytes escaped, fit for a message.
std::string excerpt(std::string_view text);

}  // namespace splitlab
