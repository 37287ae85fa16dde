// Finds the blank cells of a tab-separated table, which may stand for zeros.
#include <algorithm>

#include "readers/tables/table_head.hpp"

namespace splitlab {
namespace {

/// The number of tab-separated cells in one line, and which of them are blank.
struct TabCells {
  void scan(std::string_view line) {
    blank.clear();
    count = 1;
    bool is_filled = false;
    std::size_t blanks_before_last_number = 0;
    for (const char c : line) {
      if (c == '\t') {
        if (!is_filled) blank.push_back(count);
        is_filled = false;
        ++count;
      } else if (c != ' ') {
        is_filled = true;
        blanks_before_last_number = blank.size();
      }
    }
    blank.resize(blanks_before_last_number);
  }

  std::size_t count = 0;
  /// The blank cells before the line's last number, counted from 1.
  std::vector<std::size_t> blank;
};

/// The screen columns at which the cells of a line begin, with a tab stop every `stop` characters.
std::vector<std::size_t> screen_columns(std::string_view line, std::size_t stop) {
  std::vector<std::size_t> starts;
  std::size_t column = 0;
  for (std::size_t k = 0; k < line.size(); ++k) {
    if (line[k] != '\t' && (k == 0 || line[k - 1] == '\t')) starts.push_back(column);
    column = line[k] == '\t' ? (column / stop + 1) * stop : column + 1;
  }
  return starts;
}

/// Whether the cells of all lines begin in the same screen columns.
bool is_lined_up(TableLines cursor, std::size_t stop) {
  const std::vector<std::size_t> first = screen_columns(cursor.untrimmed(), stop);
  while (cursor.next()) {
    if (screen_columns(cursor.untrimmed(), stop) != first) return false;
  }
  return true;
}

}  // namespace

void check_blank_cells(const TableHead& head, std::size_t height, std::size_t width, Names& warnings) {
  TableLines cursor = head.body;
  TabCells first, cells;
  first.scan(cursor.untrimmed());
  std::string first_blank;
  bool numbers_shift = false;
  std::size_t max_cells = 0, fullest_lines = 0;
  do {
    cells.scan(cursor.untrimmed());
    numbers_shift = numbers_shift || cells.blank != first.blank;
    if (first_blank.empty() && !cells.blank.empty())
      first_blank = fmt::format("{}: field {} is empty", cursor.lines.place(), cells.blank[0]);
    if (cells.count > max_cells) fullest_lines = 0;
    max_cells = std::max(max_cells, cells.count);
    if (cells.count == max_cells) ++fullest_lines;
  } while (cursor.next());
  // Where spaces separate the numbers, a tab is only an indent.
  if (!numbers_shift || max_cells <= width) return;

  // An editor may have trimmed the tabs from the ends of a few lines.
  const bool is_square_grid = max_cells == height + (head.has_labels ? 1 : 0) && 2 * fullest_lines >= height;
  if (is_square_grid || (fullest_lines == height && !is_lined_up(head.body, 8) && !is_lined_up(head.body, 4)))
    throw InputError("{}; write 0 for a zero, or separate the numbers by single tabs", first_blank);
  warnings.push_back(first_blank + " and was passed over; if it is a zero, write 0");
}

}  // namespace splitlab
