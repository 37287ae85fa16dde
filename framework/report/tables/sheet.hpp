#pragma once

#include <cstddef>
#include <cstdint>
#include <iosfwd>
#include <string>
#include <vector>

#include <splitlab/core/names.hpp>

namespace splitlab::report {

enum class Format { text, markdown, latex, csv, json, html };

/// The format is read by programs, so numbers are unrounded and each cell holds one fact.
inline bool is_for_data(Format format) { return format == Format::csv || format == Format::json; }

/// How a cell is set off, in the formats that can.
enum class Tone : std::uint8_t { plain, best, failed, good, known, bad };

struct Cell {
  std::string text;
  Tone tone = Tone::plain;
  /// The text is a number, `true` or `false`, and not a label that looks like one. Only JSON needs to know.
  bool is_literal = false;
};

/// A table ready to print in any format. Its text is not yet escaped.
struct Sheet {
  std::string title;
  /// Each column's headings, outermost group first.
  std::vector<Names> headings;
  /// How many leading columns name the row.
  std::size_t stubs = 0;
  std::vector<std::vector<Cell>> rows;
  Names notes;
};

void write_sheet(const Sheet& sheet, Format format, std::ostream& out);

}  // namespace splitlab::report
