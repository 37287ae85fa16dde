#pragma once

#include <string_view>
#include <vector>

#include "readers/number_lines.hpp"

// Splits the text of a table into lines and fields. Nothing here converts a number.
namespace splitlab {

using Fields = std::vector<std::string_view>;

/// The separator that stands for any run of spaces and tabs.
inline constexpr char any_blanks = ' ';

/// Whether a field was meant as a number, even if it is a faulty one such as `5%`, `NaN` or `#DIV/0!`.
bool looks_like_number(std::string_view field);

/// Guesses the separator from one line: a semicolon, a comma, `|`, or else `any_blanks`.
char separator_in(std::string_view line);

/// Fills `fields` with those of `line`, without the blanks and quotes around them. A field in quotes or in
/// round brackets may contain the separator, and a complex number may have blanks, as in `4.0 + 1.0im`.
void split_fields(std::string_view line, char separator, Fields& fields);

/// A cursor over the lines of a table. It skips lines that hold only comments, blanks and separators.
class TableLines {
 public:
  TableLines(std::string_view text, const std::string& name) : lines(text, name), begin_(text.data()) {}

  /// Moves to the next line. Returns false after the last.
  bool next();
  /// The current line with the blanks and separators at its ends, which may stand for empty cells.
  std::string_view untrimmed() const;
  /// Whether a field of the current line stood in quotes.
  bool is_quoted(std::string_view field) const { return field.data() != begin_ && field.data()[-1] == '"'; }

  NumberLines lines;
  /// The current line, without its comment and without separators at its end.
  std::string_view line;
  /// The text of the last comment line between the previous line and this one.
  std::string_view comment_above;
  /// The separator that a first line such as `sep=;` declares, or 0.
  char declared_separator = 0;

 private:
  const char* begin_;
  const char* untrimmed_end_ = nullptr;
};

}  // namespace splitlab
