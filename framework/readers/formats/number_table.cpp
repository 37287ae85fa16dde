#include "readers/formats/number_table.hpp"

#include <numeric>

#include <splitlab/core/names.hpp>

#include "readers/formats/fields.hpp"
#include "readers/formats/formats.hpp"

namespace splitlab {
namespace {

constexpr std::string_view blanks = " \t\f\v", around_a_field = " \t\f\v\"";

/// What a spreadsheet writes for a failed formula, in any language: #N/A, #DIV/0!, #NAME?.
bool is_failed_formula(std::string_view word) {
  return word.size() > 2 && word[0] == '#' && word.find_first_of("!?/") != word.npos &&
         std::ranges::none_of(word, [](char c) { return c >= 'a' && c <= 'z'; });
}

bool looks_like_number(std::string_view field) {
  if (is_failed_formula(field)) return true;
  const std::string start = lower_case(without_ends(field.substr(0, 8), "(+-."));
  return start == "nan" || start == "inf" || (!start.empty() && start[0] >= '0' && start[0] <= '9');
}

/// A percentage or a failed formula is a cell, to be refused: as a comment it would change the matrix.
std::string_view without_comment(std::string_view line) {
  constexpr std::string_view cell_edges = ",;\"\t";
  const std::size_t mark = line.find_first_of("%#");
  if (mark == line.npos) return line;
  const std::string_view before = line.substr(0, mark),
                         word = line.substr(mark, line.find_first_of(" ,;\"\t", mark) - mark),
                         after = without_ends(line.substr(mark + word.size()), " ");
  const bool edge_follows = after.find_first_of(cell_edges) == 0;
  if (word == "%" && mark > 0 && before.back() >= '0' && before.back() <= '9')
    return after.empty() || edge_follows || after.find('%') != after.npos ? line : before;
  const bool stands_among_cells = edge_follows || (mark > 0 && cell_edges.find(before.back()) != line.npos) ||
                                  looks_like_number(after.substr(0, after.find(' ')));
  return is_failed_formula(word) && stands_among_cells ? line : before;
}

/// The fields of one line after another.
class TableLines {
 public:
  TableLines(std::string_view text, const std::string& name) : lines(text, name) {}

  /// False after the last line that holds anything.
  bool next() {
    std::string_view line;
    while (line.empty()) {
      if (!lines.skip_blank_lines()) return false;
      line = lines.rest_of_line();
      if (separators_.empty()) {
        separators_ = declared_separator(line);
        if (!separators_.empty()) line = {};
      }
      line = without_comment(line);
      line = line.substr(0, line.find_last_not_of(" \t\f\v,;") + 1);
    }
    if (separators_.empty()) separators_ = separators_in(line);
    fields.clear();
    for (std::size_t begin = 0; begin <= line.size();) {
      const std::size_t closing = line.substr(begin).starts_with('"') ? line.find('"', begin + 1) : line.npos;
      const std::size_t end =
          std::min(line.size(), line.find_first_of(separators_, closing == line.npos ? begin : closing));
      if (end > begin || separators_.size() == 1)
        fields.push_back(without_ends(line.substr(begin, end - begin), around_a_field));
      begin = end + 1;
    }
    return true;
  }

  bool has_semicolons() const { return separators_ == ";"; }

  NumberLines lines;
  std::vector<std::string_view> fields;

 private:
  /// Files meant for Excel begin with a line such as `sep=;`.
  static std::string_view declared_separator(std::string_view line) {
    constexpr std::string_view key = "sep=";
    line = without_ends(line, "\"");
    return line.size() == key.size() + 1 && line.starts_with(key) ? line.substr(key.size()) : "";
  }

  static std::string_view separators_in(std::string_view line) {
    if (line.find(';') != line.npos) return ";";
    // In `1,5 2,5` the commas are decimal ones, which the message about `1,5` will say.
    const std::size_t first = line.find(',');
    if (first == line.npos) return blanks;
    const std::string_view second =
        without_ends(line.substr(first + 1, line.find(',', first + 1) - first - 1));
    return looks_like_number(second) && second.find_first_of(blanks) != second.npos ? blanks : ",";
  }

  std::string_view separators_;
};

/// Names, or after an empty corner the columns' numbers from 0 or 1.
bool is_header(const std::vector<std::string_view>& fields) {
  if (std::ranges::none_of(fields, looks_like_number)) return true;
  if (!fields[0].empty()) return false;
  const std::size_t first = fields[1] == "0" ? 0 : 1;
  for (std::size_t k = 1; k < fields.size(); ++k)
    if (fields[k] != std::to_string(first + k - 1)) return false;
  return true;
}

/// The fields to read, in order. A header may name the row's and the column's index in any place.
std::vector<std::size_t> field_order(const std::vector<std::string_view>& first_line, std::size_t labels) {
  std::vector<std::size_t> order(first_line.size() - labels);
  std::iota(order.begin(), order.end(), labels);
  const auto role = [&](std::size_t k) {
    const std::string name = lower_case(first_line[k]);
    return name == "i" || name.starts_with("row") ? 0 : name == "j" || name.starts_with("col") ? 1 : 2;
  };
  if (order.size() <= 4 && std::ranges::count(order, 0, role) == 1 && std::ranges::count(order, 1, role) == 1)
    std::ranges::stable_sort(order, {}, role);
  return order;
}

}  // namespace

bool is_table(std::string_view text) {
  constexpr std::size_t sample = 512;
  if (text.substr(0, sample).find('\0') != text.npos) return false;
  TableLines table(text, "");
  if (!table.next()) return true;
  if (!is_header(table.fields)) return table.fields[0].empty() || looks_like_number(table.fields[0]);
  // Past a flawed line or two, so that the message names that line.
  constexpr int lines_tried = 3;
  const std::size_t names = table.fields.size();
  for (int k = 0; k < (names > 1 ? lines_tried : 1) && table.next(); ++k) {
    if (table.fields.size() == names && std::ranges::any_of(table.fields, looks_like_number)) return true;
  }
  return false;
}

NumberTable::NumberTable(const Source& source) {
  TableLines table(source.bytes, source.name);
  if (!NumberLines(table.lines).skip_blank_lines()) table.lines.fail("the file is empty");
  if (!table.next()) table.lines.fail("the file holds no numbers");
  const std::size_t labels = is_header(table.fields) && table.fields[0].empty() ? 1 : 0,
                    fields = table.fields.size();
  if (labels == 1 && fields == 1) table.lines.fail("the file holds no numbers");
  const std::vector<std::size_t> order = field_order(table.fields, labels);
  width = order.size();
  if (is_header(table.fields)) table.next();
  // Between semicolons a comma is a decimal one, unless the file also has points, or is one line as MATLAB
  // writes a matrix.
  const bool has_decimal_commas =
      table.has_semicolons() && TableLines(table).next() &&
      std::ranges::none_of(table.fields, [](auto f) { return f.find('.') != f.npos; });
  std::string spelling;
  do {
    if (table.fields.size() != fields) {
      table.lines.fail("this row has {} fields, but the first has {}", table.fields.size(), fields);
    }
    for (const std::size_t k : order) {
      std::string_view field = table.fields[k];
      if (field.empty()) table.lines.fail("field {} is empty; write 0 for a zero", k + 1);
      if (has_decimal_commas && field.find(',') != field.npos) {
        std::ranges::replace(spelling = field, ',', '.');
        field = spelling;
      }
      const std::complex<double> value = complex_value_of(field, table.lines);
      if (is_complex() || is_complex_field(field)) {
        imaginary.resize(real.size());
        imaginary.push_back(value.imag());
      }
      real.push_back(value.real());
    }
  } while (table.next());
}

}  // namespace splitlab
