#pragma once

#include <optional>

#include <splitlab/core/names.hpp>

#include "readers/tables/table_lines.hpp"

namespace splitlab {

/// The analysis of the lines at the top of a table. They may be titles, which are skipped, and a header that
/// names the columns.
struct TableHead {
  /// Analyses the top of the text. The result is empty if no row of numbers is found there, so that the text
  /// is not a table.
  static std::optional<TableHead> of(std::string_view text, const std::string& name);

  /// A cursor at the first row of numbers.
  TableLines body;
  char separator = any_blanks;
  /// A name for each field of that row, or none without a header. A column that the header leaves out has an
  /// empty name.
  Fields names;
  /// True if the first field of each line is certainly a row label, which is not read.
  bool has_labels = false;
  /// True if the header has one name too few for no evident reason, so that it may be a title instead.
  bool may_be_title = false;
  /// An error message, if the header shows that the table cannot be read.
  std::string error_message;
  Names warnings;
};

/// Checks a tab-separated table for blank cells. Two tabs in a row may merely align the columns, and the
/// `height` x `width` numbers have been read on that assumption. But they may enclose a blank cell that a
/// spreadsheet wrote for a zero. If the blank cells differ from line to line, this throws InputError when the
/// cells form a regular grid, and otherwise adds a warning.
void check_blank_cells(const TableHead& head, std::size_t height, std::size_t width, Names& warnings);

}  // namespace splitlab
