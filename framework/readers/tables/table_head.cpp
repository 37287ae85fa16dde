// Finds where the numbers of a table begin, and which of the lines above them is the header. The main danger
// is to skip a row with a mistyped cell as if it were a title. TableHead::of, at the end, runs the steps.
#include "readers/tables/table_head.hpp"

#include <cctype>

#include "readers/formats/fields.hpp"
#include "readers/tables/column_names.hpp"

namespace splitlab {
namespace {

bool is_plain_number(std::string_view field) {
  double value = 0;
  return parse_plain_number(field, value);
}

bool is_word(std::string_view field) {
  const auto is_letter = [](unsigned char c) { return std::isalpha(c) != 0 || c >= 0x80; };
  return !looks_like_number(field) && std::ranges::any_of(field, is_letter);
}

/// Whether the fields from `first` on are 0, 1, 2, ... or 1, 2, 3, ..., as pandas and R name columns.
bool are_column_numbers(const Fields& fields, std::size_t first) {
  if (fields.size() <= first) return false;
  const std::size_t start = fields[first] == "0" ? 0 : 1;
  for (std::size_t k = first; k < fields.size(); ++k) {
    if (fields[k] != std::to_string(start + k - first)) return false;
  }
  return true;
}

/// One of the first lines of the text, split at the declared separator or else at the one that the line
/// itself suggests.
struct LeadingLine {
  explicit LeadingLine(const TableLines& at)
      : cursor(at),
        separator(at.declared_separator != 0 ? at.declared_separator : separator_in(at.line)),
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

  /// Whether the line has words, and at least as many as numbers. A title may contain numbers, as in `Table
  /// 1`.
  bool may_be_title() const {
    const auto words = std::ranges::count_if(fields, is_word);
    return words > 0 && words >= std::ranges::count_if(fields, is_plain_number);
  }

  TableLines cursor;
  char separator;
  Fields fields;
};

std::optional<LeadingLine> line_after(const LeadingLine& line) {
  TableLines cursor = line.cursor;
  return cursor.next() ? std::optional(LeadingLine(cursor)) : std::nullopt;
}

/// Whether a line is a header that numbers the columns. It is told from a row of data by its first cell,
/// above the row labels, which is missing, empty or named as an index.
bool is_numbered_header(const LeadingLine& line) {
  if (are_column_numbers(line.fields, 1) && role_of_column(line.fields[0]) == ColumnRole::line_number)
    return true;
  if (!are_column_numbers(line.fields, 0)) return false;
  const auto below = line_after(line);
  if (!below || below->fields.size() != line.fields.size() + 1) return false;
  // An indented 1, 2, 3 could be a row that begins with a blank cell, so the labels must count from 1 too.
  return line.cursor.is_quoted(line.fields[0]) ||
         (line.is_indented_by_tab() &&
          (line.fields[0] == "0" || below->fields[0] == "1" || below->has_label()));
}

/// Whether a line certainly holds no data. Below the first line it must contain a word or have no digit,
/// because a row such as `$4,$5` must be refused, not skipped.
bool is_text_line(const LeadingLine& line, bool is_first) {
  if (line.has_numbers()) return is_numbered_header(line);
  return is_first || std::ranges::any_of(line.fields, is_word) ||
         std::ranges::none_of(line.cursor.line, is_digit);
}

/// Whether the header begins with a tab that the row lacks. That tab is the empty cell above the row labels.
bool has_corner_tab(const LeadingLine& header, const LeadingLine& row) {
  return header.is_indented_by_tab() && !row.is_indented_by_tab() && row.has_tabs();
}

/// Splits `header` into as many names as `row` has fields, or one fewer. The result is empty if no separator
/// gives either count.
Fields column_names_for(const LeadingLine& header, const LeadingLine& row) {
  // Between tabs a name may be several words. Splitting it at blanks could hide that the first name is
  // missing.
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

/// Whether `row` and the line after it are a word followed by numbers, below a header that fits them.
bool begins_labelled_rows(const LeadingLine& header, const LeadingLine& row) {
  const auto below = line_after(row);
  return row.has_label() && !column_names_for(header, row).empty() && (!below || below->has_label());
}

/// Whether a line stands above a header. It is then a title, even if it is a date or has more numbers than
/// words.
bool stands_above_header(const LeadingLine& line) {
  const auto below = line_after(line);
  return below && !is_plain_number(line.fields[0]) && below->fields.size() != line.fields.size() &&
         is_text_line(*below, false);
}

/// Returns the first lines of the text, up to and including the first that is clearly a row of data, or
/// nothing if there is no such row.
std::vector<LeadingLine> lines_to_first_row(TableLines cursor) {
  constexpr std::size_t max_lines = 30;
  std::vector<LeadingLine> lines;
  while (lines.size() < max_lines && cursor.next()) {
    const LeadingLine& line = lines.emplace_back(cursor);
    if (is_text_line(line, lines.size() == 1)) continue;
    if (lines.size() > 1 && !lines[lines.size() - 2].has_label() &&
        begins_labelled_rows(lines[lines.size() - 2], line))
      return lines;
    if (!line.may_be_title() && !stands_above_header(line))
      return line.has_numbers() ? lines : std::vector<LeadingLine>();
  }
  // Every row may contain a word. The first line that begins with a number is then taken, so that the error
  // names the first bad cell.
  const auto row = std::ranges::find_if(lines, [](const LeadingLine& line) {
    return is_plain_number(line.fields[0]) && !is_numbered_header(line);
  });
  lines.erase(row == lines.end() ? lines.begin() : row + 1, lines.end());
  return lines;
}

/// A row with a word in one cell must not pass for a title or a header, or it would be dropped in silence.
/// This moves the start of the data up to any such row, where parsing then reports the cell.
void include_malformed_rows(std::vector<LeadingLine>& lines) {
  const char separator = lines.back().separator;
  const std::size_t width = lines.back().fields.size();
  // If a line has a single word in every cell, it is the header, and a full line of text below it is a
  // malformed row.
  const auto is_below_header = [&](std::size_t k) {
    if (k == 0 || separator == any_blanks || lines[k].split_by(separator).size() != width) return false;
    const Fields upper = lines[k - 1].split_by(separator);
    return upper.size() == width && std::ranges::all_of(upper, [](std::string_view name) {
             return is_word(name) && name.find(' ') == name.npos;
           });
  };
  while (lines.size() > 1) {
    const std::size_t above = lines.size() - 2;
    const LeadingLine& line = lines[above];
    const Fields cells = line.split_by(separator);
    const bool is_malformed_row =
        is_text_line(line, above == 0)
            ? is_below_header(above) && !line.has_numbers() && !is_entry_header(line.fields)
            : is_plain_number(cells[0]) ||
                  (cells.size() == width && std::ranges::any_of(cells, is_plain_number));
    if (!is_malformed_row) return;
    lines.pop_back();
    lines.back().separator = separator;
    lines.back().fields = lines.back().split_by(separator);
  }
}

/// Handles a line above the data that does not name each column. It is skipped as a title, unless it is
/// plainly a header above a row with missing cells.
void check_title(const LeadingLine& title, const LeadingLine& row, TableHead& head) {
  const char separator = row.separator == any_blanks ? '\t' : row.separator;
  const std::size_t names = title.split_by(separator).size();
  Fields cells;
  split_fields(row.cursor.untrimmed(), separator, cells);
  const bool lacks_last_cells = names > row.fields.size() && cells.size() == names && cells.back().empty() &&
                                std::ranges::none_of(row.split_by(separator), &std::string_view::empty);
  if (lacks_last_cells || (is_entry_header(title.fields) && row.fields.size() < 3)) {
    head.error_message = fmt::format("{}: field {} is empty; write 0 for a zero", row.cursor.lines.place(),
                                     row.fields.size() + 1);
  } else if (names > 1) {
    head.warnings.push_back(
        fmt::format("{}: this line was skipped as a title, since it has no name for each of the {} columns",
                    title.cursor.lines.place(), row.fields.size()));
  }
}

/// Sets the column names of `head`, and decides whether the first column holds row labels.
void apply_header(const LeadingLine& header, const LeadingLine& row, TableHead& head) {
  head.names = column_names_for(header, row);
  if (head.names.empty()) return check_title(header, row, head);
  if (head.names.size() < row.fields.size()) {
    // R's write.table writes no name above the row labels, and by default quotes those labels.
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

/// Returns the column names in the comment above the first row, where NumPy's savetxt writes its header.
/// Since a comment may say anything, it counts only if it names the indices and a value.
Fields names_in_comment(const LeadingLine& row) {
  Fields names;
  const std::string_view comment = trimmed(row.cursor.comment_above);
  split_fields(comment, separator_in(comment), names);
  const bool names_value = only_column(names, ColumnRole::value) || only_column(names, ColumnRole::real_part);
  return names.size() == row.fields.size() && is_entry_header(names) && names_value ? names : Fields();
}

}  // namespace

std::optional<TableHead> TableHead::of(std::string_view text, const std::string& name) {
  std::vector<LeadingLine> lines = lines_to_first_row({text, name});
  if (lines.empty()) return std::nullopt;
  include_malformed_rows(lines);
  const LeadingLine& row = lines.back();
  TableHead head{.body = row.cursor, .separator = row.separator};
  if (lines.size() > 1) {
    // A line of units or of dashes may stand between the header and the numbers.
    const auto named = std::find_if(lines.rbegin() + 1, lines.rend(), [&](const LeadingLine& line) {
      return is_entry_header(column_names_for(line, row));
    });
    apply_header(named != lines.rend() ? *named : lines[lines.size() - 2], row, head);
  }
  // Prose with one line of numbers in it is not a table.
  if (lines.size() > 1 && (head.names.empty() || head.may_be_title) && !line_after(row)) return std::nullopt;
  if (head.names.empty()) head.names = names_in_comment(row);
  return head;
}

}  // namespace splitlab
