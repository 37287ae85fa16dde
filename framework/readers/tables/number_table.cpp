// Converts the cells of a table to numbers. It handles decimal commas, complex numbers and a first line of
// sizes.
#include "readers/tables/number_table.hpp"

#include "readers/formats/fields.hpp"
#include "readers/formats/formats.hpp"
#include "readers/tables/column_names.hpp"
#include "readers/tables/table_head.hpp"

namespace splitlab {
namespace {

/// Whether the point or comma at the index `mark` could be a thousands separator, as in `2.000` or `-12,500`.
bool could_be_grouped(std::string_view number, std::size_t mark) {
  const std::string_view before = trimmed(number.substr(0, mark), "+-"), after = number.substr(mark + 1);
  return !before.empty() && before.size() <= 3 && before[0] != '0' && after.size() == 3 &&
         std::ranges::all_of(after, is_digit);
}

/// Records the points and commas in all the numbers of a file, to find out whether one may be a thousands
/// separator.
class DecimalMarks {
 public:
  void note(std::string_view number, const NumberLines& lines) {
    const auto* const found = std::ranges::find_if(number, [](char c) { return c == '.' || c == ','; });
    if (found == number.end()) {
      has_unmarked_ = true;
      return;
    }
    if (mark_ == 0) {
      mark_ = *found;
      first_ = number;
      first_location_ = lines.place();
    }
    const bool is_groupable = could_be_grouped(number, found - number.begin());
    all_could_be_grouped_ = all_could_be_grouped_ && is_groupable;
    any_could_be_grouped_ = any_could_be_grouped_ || is_groupable;
    if (*found != mark_ && mixture_.empty()) {
      mixture_ = fmt::format("{}: '{}' and '{}' ({}) have different decimal marks", lines.place(),
                             excerpt(number), excerpt(first_), first_location_);
    }
  }

  /// Called after the last number. It throws InputError or adds a warning if a mark may not be a decimal one.
  void check(char separator, Names& warnings) const {
    if (!mixture_.empty() && any_could_be_grouped_) {
      throw InputError("{}, and a file has only one; write the numbers without a separator of thousands",
                       mixture_);
    }
    if (!mixture_.empty()) warnings.push_back(mixture_ + "; both were taken for decimal marks");
    if (mark_ == 0 || !all_could_be_grouped_) return;
    if (mark_ == ',' && separator != ';') {
      throw InputError(
          "{}: the value '{}' may have a decimal comma or a separator of thousands; write neither",
          first_location_, excerpt(first_));
    }
    if (separator == ';' && has_unmarked_) {
      warnings.push_back(
          fmt::format("{}: the '{}' in '{}' was taken for a decimal mark; if it separates thousands, save "
                      "the table without it",
                      first_location_, mark_, excerpt(first_)));
    }
  }

 private:
  char mark_ = 0;
  std::string_view first_;
  std::string first_location_;
  bool all_could_be_grouped_ = true;
  bool any_could_be_grouped_ = false;
  /// A message that says where a second kind of mark first occurs. It is empty if the file has only one kind.
  std::string mixture_;
  bool has_unmarked_ = false;
};

/// Converts the cells of a table, line after line.
class CellReader {
 public:
  CellReader(const TableHead& head, NumberTable& table) : head_(head), cursor_(head.body), table_(table) {
    split_fields(cursor_.line, head.separator, fields_);
    // On its own, `1,2;3,4` is more likely a matrix as MATLAB writes it than two decimal fractions.
    allows_decimal_commas_ = TableLines(cursor_).next();
    extract_size_line();
    choose_columns();
  }

  void read_all() {
    const std::size_t count = fields_.size();
    // A named first column of words holds row labels. If a later cell of it is a number, the first cell was a
    // mistyped number instead.
    const std::string_view first_label = fields_[0];
    const bool has_word_labels =
        head_.has_labels && !head_.names[0].empty() && !looks_like_number(first_label);
    do {
      if (fields_.size() != count) throw InputError("{}", uneven_line_message(count));
      if (has_word_labels && looks_like_number(fields_[0]))
        head_.body.lines.fail("the value '{}' is not a number, as others in its column are",
                              excerpt(first_label));
      for (const std::size_t k : columns_) add_cell(k);
    } while (advance());
    marks_.check(head_.separator, table_.warnings);
  }

 private:
  bool advance() {
    if (!cursor_.next()) return false;
    split_fields(cursor_.line, head_.separator, fields_);
    return true;
  }

  /// The error message for a line that does not have `count` fields.
  std::string uneven_line_message(std::size_t count) const {
    return fmt::format("{}: this row has {} fields, but the {} has {}{}", cursor_.lines.place(),
                       fields_.size(), table_.size_line.empty() ? "first" : "second", count,
                       cursor_.untrimmed().find('\t') != std::string_view::npos
                           ? "; if a blank cell is a zero, write 0"
                           : "");
  }

  /// Moves the first line to `size_line` if it holds three or four integers, as sizes or hypre's ranges do,
  /// and differs in length from the second.
  void extract_size_line() {
    const auto has_entry_width = [](const Fields& fields) {
      return fields.size() == 3 || fields.size() == 4;
    };
    TableLines below = cursor_;
    Fields second;
    if (below.next()) split_fields(below.line, head_.separator, second);
    if (!has_entry_width(fields_) || !has_entry_width(second) || fields_.size() == second.size()) return;
    std::vector<double> sizes;
    for (const std::string_view field : fields_) {
      std::int64_t size = 0;
      if (!parse_plain_number(field, size)) return;
      sizes.push_back(static_cast<double>(size));
    }
    advance();
    table_.uneven_lines_error = uneven_line_message(sizes.size());
    table_.size_line = std::move(sizes);
  }

  /// Selects the columns to convert. It leaves out the row labels, and any column of text beside named
  /// entries.
  void choose_columns() {
    const bool has_names = head_.names.size() == fields_.size();
    const bool has_entries = has_names && is_entry_header(head_.names);
    for (std::size_t k = head_.has_labels ? 1 : 0; k < fields_.size(); ++k) {
      if (has_entries && role_of_column(head_.names[k]) == ColumnRole::unknown && !fields_[k].empty() &&
          !looks_like_number(fields_[k]) && fields_.size() > (head_.has_labels ? 4 : 3))
        continue;
      columns_.push_back(k);
      if (has_names) table_.names.push_back(head_.names[k]);
    }
    table_.width = columns_.size();
    table_.header_may_be_title = has_names && head_.may_be_title;
    table_.has_quoted_first_column = !head_.has_labels && fields_.size() > 1 &&
                                     cursor_.is_quoted(fields_[0]) && !cursor_.is_quoted(fields_[1]);
  }

  void add_cell(std::size_t k) {
    const std::string_view field = fields_[k];
    if (double plain = 0; parse_plain_number(field, plain) && std::isfinite(plain)) {
      marks_.note(field, cursor_.lines);
      table_.real.push_back(plain);
      if (table_.is_complex()) table_.imaginary.push_back(0);
      return;
    }
    if (field.empty()) cursor_.lines.fail("field {} is empty; write 0 for a zero", k + 1);
    const bool is_pair = field.starts_with('(') && field.ends_with(')') && field.find(',') != field.npos &&
                         !is_complex_field(field.substr(0, field.size() - 1));
    if (is_pair) ++(k == columns_[0] ? table_.pairs_in_first_column : table_.pairs_elsewhere);
    const std::complex<double> value =
        complex_value_of(is_pair ? field : in_plain_notation(field), cursor_.lines);
    if (!is_pair) marks_.note(field, cursor_.lines);
    if (table_.is_complex() || is_complex_field(field)) {
      table_.imaginary.resize(table_.real.size());
      table_.imaginary.push_back(value.imag());
    }
    table_.real.push_back(value.real());
  }

  /// Whether a field has a decimal comma. That is assumed only where the comma cannot be meant to separate
  /// fields.
  bool has_decimal_comma(std::string_view field) const {
    const std::size_t comma = field.find(',');
    if (comma == field.npos || !allows_decimal_commas_ || field.find('.') != field.npos) return false;
    if (head_.separator == ';') return true;
    if (comma + 1 == field.size() || (!is_complex_field(field) && field.rfind(',') != comma)) return false;
    return head_.separator != any_blanks || cursor_.is_quoted(field) || cursor_.line.find('\t') != field.npos;
  }

  /// Rewrites a field with a decimal point and an ASCII minus sign. The result is valid until the next call.
  std::string_view in_plain_notation(std::string_view field) {
    spelling_ = field;
    if (has_decimal_comma(field)) std::ranges::replace(spelling_, ',', '.');
    // Julia writes the exponent of a single-precision number with an f.
    if (field.ends_with("im")) std::ranges::replace(spelling_, 'f', 'e');
    for (std::size_t at = 0; (at = spelling_.find(typographic_minus, at)) != spelling_.npos;)
      spelling_.replace(at, typographic_minus.size(), "-");
    return spelling_;
  }

  const TableHead& head_;
  TableLines cursor_;
  NumberTable& table_;
  Fields fields_;
  /// The indices of the fields that are converted.
  std::vector<std::size_t> columns_;
  DecimalMarks marks_;
  bool allows_decimal_commas_ = false;
  std::string spelling_;
};

}  // namespace

bool is_table(std::string_view text) {
  constexpr std::size_t sample = 512;
  if (text.substr(0, sample).find('\0') != text.npos) return false;
  // An empty file counts, so that its message says that it is empty.
  return !TableLines(text, "").next() || TableHead::of(text, "").has_value();
}

NumberTable::NumberTable(const Source& source) : file(source.name) {
  const auto head = TableHead::of(source.bytes, source.name);
  if (!head) {
    NumberLines lines(source.bytes, source.name);
    lines.fail("{}", lines.skip_blank_lines() ? "the file holds no numbers" : "the file is empty");
  }
  if (!head->error_message.empty()) throw InputError("{}", head->error_message);
  warnings = head->warnings;
  CellReader(*head, *this).read_all();
  if (head->separator == any_blanks && size_line.empty() && source.bytes.find('\t') != source.bytes.npos)
    check_blank_cells(*head, height(), width, warnings);
}

bool NumberTable::holds_line_numbers(std::size_t column) const {
  const double start = at(0, column) == 0.0 ? 0 : 1;
  for (std::size_t line = 0; line < height(); ++line) {
    if (at(line, column) != start + static_cast<double>(line)) return false;
  }
  return true;
}

}  // namespace splitlab
