#include "readers/tables/table_head.hpp"

#include <cctype>

#include "readers/formats/fields.hpp"
#include "readers/tables/column_names.hpp"

namespace splitlab {
namespace {

bool is_plain_number(std::string_view field) {
  double value = 0;
  return spells_plain_number(field, value);
}

bool is_word(std::string_view field) {
  const auto is_letter = [](unsigned char c) { return std::isalpha(c) != 0 || c >= 0x80; };
  return !looks_like_number(field) && std::ranges::any_of(field, is_letter);
}

/// Whether the fields from `first` on are 0, 1, 2, ... or 1, 2, 3, ..., as pandas and R name columns.
bool numbers_the_columns(const Fields& fields, std::size_t first) {
  if (fields.size() <= first) return false;
  const std::size_t start = fields[first] == "0" ? 0 : 1;
  for (std::size_t k = first; k < fields.size(); ++k) {
    if (fields[k] != std::to_string(start + k - first)) return false;
  }
  return true;
}

/// One of the first lines, split by the separator that it suggests itself.
struct HeadLine {
  explicit HeadLine(const TableLines& place)
      : cursor(place),
        separator(place.declared_separator != 0 ? place.declared_separator : separator_in(place.line)),
        fields(split_by(separator)) {}

  Fields split_by(char other) const {
    Fields parts;
    split_fields(cursor.line, other, parts);
    return parts;
  }

  bool is_indented_by_tab() const { return cursor.untrimmed().starts_with('\t'); }
  bool has_tabs() const { return cursor.line.find('\t') != std::string_view::npos; }
  bool has_numbers() const { return std::ranges::any_of(fields, looks_like_number); }
  bool has_label() const {
    return fields.size() > 1 && is_word(fields[0]) &&
           std::all_of(fields.begin() + 1, fields.end(), looks_like_number);
  }

  /// A title may have numbers in it, as `Table 1` has, but no more of them than words.
  bool may_be_title() const {
    const auto words = std::ranges::count_if(fields, is_word);
    return words > 0 && words >= std::ranges::count_if(fields, is_plain_number);
  }

  TableLines cursor;
  char separator;
  Fields fields;
};

std::optional<HeadLine> line_after(const HeadLine& line) {
  TableLines cursor = line.cursor;
  return cursor.next() ? std::optional(HeadLine(cursor)) : std::nullopt;
}

/// A header of the columns' numbers is told from a row by the empty corner above the rows' labels.
bool is_numbered_header(const HeadLine& line) {
  if (numbers_the_columns(line.fields, 1) && role_of_column(line.fields[0]) == ColumnRole::line_number)
    return true;
  if (!numbers_the_columns(line.fields, 0)) return false;
  const auto below = line_after(line);
  if (!below || below->fields.size() != line.fields.size() + 1) return false;
  // An indented 1, 2, 3 could be a row that begins with a blank cell, so the labels must count from 1 too.
  return line.cursor.is_quoted(line.fields[0]) ||
         (line.is_indented_by_tab() &&
          (line.fields[0] == "0" || below->fields[0] == "1" || below->has_label()));
}

/// Whether a line certainly holds no data. Below the first line it must show that by a word, or by having
/// no digit: a row such as `$4,$5` is to be refused, not skipped.
bool is_text_line(const HeadLine& line, bool is_first) {
  if (line.has_numbers()) return is_numbered_header(line);
  return is_first || std::ranges::any_of(line.fields, is_word) ||
         std::ranges::none_of(line.cursor.line, is_digit);
}

/// With tabs, the empty corner above the rows' labels is an indent that the rows lack.
bool has_corner_tab(const HeadLine& header, const HeadLine& row) {
  return header.is_indented_by_tab() && !row.is_indented_by_tab() && row.has_tabs();
}

/// The names that `header` gives to the fields of `row`: as many, or one fewer. Empty if it has neither
/// count.
Fields names_over(const HeadLine& header, const HeadLine& row) {
  // Between tabs a name may be several words, which must not make up for the empty corner.
  if (has_corner_tab(header, row) && header.split_by('\t').size() + 1 == row.fields.size())
    return header.split_by('\t');
  for (const std::size_t missing : {0, 1}) {
    for (const char separator : {row.separator, header.separator, header.has_tabs() ? '\t' : row.separator}) {
      Fields names = header.split_by(separator);
      if (names.size() + missing == row.fields.size()) return names;
    }
  }
  return {};
}

bool begins_labelled_rows(const HeadLine& header, const HeadLine& row) {
  const auto below = line_after(row);
  return row.has_label() && !names_over(header, row).empty() && (!below || below->has_label());
}

/// Above a line of words, even a date or a line with more numbers than words is a title.
bool stands_above_header(const HeadLine& line) {
  const auto below = line_after(line);
  return below && !is_plain_number(line.fields[0]) && below->fields.size() != line.fields.size() &&
         is_text_line(*below, false);
}

/// The first lines of the text, up to and including the first that is clearly a row. Empty if none is.
std::vector<HeadLine> lines_to_first_row(TableLines cursor) {
  constexpr std::size_t most_lines = 30;
  std::vector<HeadLine> lines;
  while (lines.size() < most_lines && cursor.next()) {
    const HeadLine& line = lines.emplace_back(cursor);
    if (is_text_line(line, lines.size() == 1)) continue;
    if (lines.size() > 1 && !lines[lines.size() - 2].has_label() &&
        begins_labelled_rows(lines[lines.size() - 2], line))
      return lines;
    if (!line.may_be_title() && !stands_above_header(line))
      return line.has_numbers() ? lines : std::vector<HeadLine>();
  }
  // Every row may be flawed, and the message should then name the first flaw.
  const auto row = std::ranges::find_if(lines, [](const HeadLine& line) {
    return is_plain_number(line.fields[0]) && !is_numbered_header(line);
  });
  lines.erase(row == lines.end() ? lines.begin() : row + 1, lines.end());
  return lines;
}

/// A row with a word in a cell must not pass for a title or a header, or it would be dropped in silence.
/// This moves the start of the numbers up to any such row, where reading then fails.
void include_flawed_rows(std::vector<HeadLine>& lines) {
  const char separator = lines.back().separator;
  const std::size_t width = lines.back().fields.size();
  // Under a line of single words in every cell, another full line of text is not the header.
  const auto is_below_header = [&](std::size_t k) {
    if (k == 0 || separator == any_blanks || lines[k].split_by(separator).size() != width) return false;
    const Fields upper = lines[k - 1].split_by(separator);
    return upper.size() == width && std::ranges::all_of(upper, [](std::string_view name) {
             return is_word(name) && name.find(' ') == name.npos;
           });
  };
  while (lines.size() > 1) {
    const std::size_t above = lines.size() - 2;
    const HeadLine& line = lines[above];
    const Fields cells = line.split_by(separator);
    const bool is_flawed_row =
        is_text_line(line, above == 0)
            ? is_below_header(above) && !line.has_numbers() && !names_entries(line.fields)
            : is_plain_number(cells[0]) ||
                  (cells.size() == width && std::ranges::any_of(cells, is_plain_number));
    if (!is_flawed_row) return;
    lines.pop_back();
    lines.back().separator = separator;
    lines.back().fields = lines.back().split_by(separator);
  }
}

/// A line that has no name for each column is a title, unless it is plainly a header above missing cells.
void judge_title(const HeadLine& title, const HeadLine& row, TableHead& head) {
  const char separator = row.separator == any_blanks ? '\t' : row.separator;
  const std::size_t names = title.split_by(separator).size();
  Fields cells;
  split_fields(row.cursor.untrimmed(), separator, cells);
  const bool lacks_last_cells = names > row.fields.size() && cells.size() == names && cells.back().empty() &&
                                std::ranges::none_of(row.split_by(separator), &std::string_view::empty);
  if (lacks_last_cells || (names_entries(title.fields) && row.fields.size() < 3)) {
    head.flaw = fmt::format("{}: field {} is empty; write 0 for a zero", row.cursor.lines.place(),
                            row.fields.size() + 1);
  } else if (names > 1) {
    head.warnings.push_back(
        fmt::format("{}: this line was skipped as a title, since it has no name for each of the {} columns",
                    title.cursor.lines.place(), row.fields.size()));
  }
}

void take_header(const HeadLine& header, const HeadLine& row, TableHead& head) {
  head.names = names_over(header, row);
  if (head.names.empty()) return judge_title(header, row, head);
  if (head.names.size() < row.fields.size()) {
    // R's write.table leaves out the corner, and by default quotes its labels.
    head.has_labels = has_corner_tab(header, row) || is_numbered_header(header) || row.has_label() ||
                      head.names[0] == "V1" ||
                      (row.cursor.is_quoted(row.fields[0]) && !row.cursor.is_quoted(row.fields[1])) ||
                      (header.cursor.is_quoted(head.names[0]) && row.cursor.is_quoted(row.fields[0]) &&
                       head.names.size() > 1);
    head.may_be_title = !head.has_labels;
    head.names.insert(head.names.begin(), std::string_view());
    // One name above two fields is more likely a column with decimal commas.
    if (head.may_be_title && head.names.size() == 2 && row.separator == ',') head.names.clear();
  } else {
    head.has_labels =
        head.names.size() > 1 && (head.names[0].empty() || row.has_label() || is_numbered_header(header));
  }
  if (head.has_labels && head.names[0].empty() && head.names[1] == "1" &&
      !header.cursor.is_quoted(head.names[1])) {
    head.warnings.push_back(
        fmt::format("{}: this line was taken for the columns' numbers, and the first column for labels; if "
                    "its empty first cell is a zero, write 0",
                    header.cursor.lines.place()));
  }
}

/// NumPy's savetxt writes its header as a comment. Since a comment may say anything, it counts only if it
/// names the indices and a value.
Fields names_in_comment(const HeadLine& row) {
  Fields names;
  const std::string_view comment = without_ends(row.cursor.comment_above);
  split_fields(comment, separator_in(comment), names);
  const bool names_value = only_column(names, ColumnRole::value) || only_column(names, ColumnRole::real_part);
  return names.size() == row.fields.size() && names_entries(names) && names_value ? names : Fields();
}

}  // namespace

std::optional<TableHead> TableHead::of(std::string_view text, const std::string& name) {
  std::vector<HeadLine> lines = lines_to_first_row({text, name});
  if (lines.empty()) return std::nullopt;
  include_flawed_rows(lines);
  const HeadLine& row = lines.back();
  TableHead head{.body = row.cursor, .separator = row.separator};
  if (lines.size() > 1) {
    // A line of units or of dashes may stand between the header and the numbers.
    const auto named = std::find_if(lines.rbegin() + 1, lines.rend(), [&](const HeadLine& line) {
      return names_entries(names_over(line, row));
    });
    take_header(named != lines.rend() ? *named : lines[lines.size() - 2], row, head);
  }
  // Prose with one line of numbers in it is not a table.
  if (lines.size() > 1 && (head.names.empty() || head.may_be_title) && !line_after(row)) return std::nullopt;
  if (head.names.empty()) head.names = names_in_comment(row);
  return head;
}

}  // namespace splitlab
