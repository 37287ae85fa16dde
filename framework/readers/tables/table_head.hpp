#pragma once

#include <optional>

#include <splitlab/core/names.hpp>

#include "readers/tables/table_lines.hpp"

namespace splitlab {

/// What the first lines of a table say about the rest: titles, which are skipped, then perhaps a header.
struct TableHead {
  /// None if no line of numbers comes soon, so that the text is not a table.
  static std::optional<TableHead> of(std::string_view text, const std::string& name);

  /// Stands at the first line of numbers.
  TableLines body;
  char separator = any_blanks;
  /// A name for each field of that line, or none at all. A column that the header leaves out has an empty
  /// one.
  Fields names;
  /// The first field of each line is certainly a label, which is not read.
  bool has_labels = false;
  /// The header has one name too few and nothing shows why, so it may be a title instead.
  bool may_be_title = false;
  /// Set if the header shows that the table cannot be read.
  std::string flaw;
  Names warnings;
};

}  // namespace splitlab
