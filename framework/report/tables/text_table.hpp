#pragma once

#include <cstddef>
#include <cstdint>
#include <iosfwd>
#include <string>
#include <vector>

#include <splitlab/core/names.hpp>

// A table of texts, and its output as plain text, Markdown, LaTeX, CSV, JSON or HTML.
namespace splitlab::report {

enum class Format { text, markdown, latex, csv, json, html };

/// True for the formats that programs read. In those, numbers are not rounded, and each cell holds a single
/// value.
inline bool is_machine_readable(Format format) { return format == Format::csv || format == Format::json; }

/// How a cell is highlighted, in the formats that can do so. The last three mark a published value that
/// matches ours, differs without failing the check, or fails it.
enum class CellStyle : std::uint8_t { plain, best, failed, good, known, bad };

struct Cell {
  std::string text;
  CellStyle style = CellStyle::plain;
  /// True if the text is a number, `true` or `false`, and not a label that looks like one. JSON writes it
  /// without quotes.
  bool is_literal = false;
};

/// A table that is ready to be printed in any format. Its texts are not yet escaped.
struct TextTable {
  std::string title;
  /// The headings of each column, from that of its outermost group down to its own.
  std::vector<Names> headings;
  /// The number of columns at the left that hold the labels of the rows.
  std::size_t label_columns = 0;
  std::vector<std::vector<Cell>> rows;
  Names notes;
};

void write_table(const TextTable& table, Format format, std::ostream& out);

}  // namespace splitlab::report
