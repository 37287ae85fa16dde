#include "readers/tables/table_lines.hpp"

#include <algorithm>

#include <splitlab/core/names.hpp>

#include "readers/formats/fields.hpp"

namespace splitlab {
namespace {

/// Whether a word is one of Excel's error values, in its most used languages. Only these are told from a
/// comment when they stand alone on a line.
bool is_known_spreadsheet_error(std::string_view word) {
  static constexpr auto known = std::to_array<std::string_view>(
      {"#N/A",      "#NAME?",   "#NULL!",  "#NUM!",    "#REF!",   "#VALUE!",  "#SPILL!", "#CALC!",
       "#ERROR!",   "#FIELD!",  "#NV",     "#WERT!",   "#BEZUG!", "#ZAHL!",   "#NOM?",   "#NOMBRE!",
       "#VALEUR!",  "#NUL!",    "#N/D",    "#¡VALOR!", "#¡REF!",  "#¡NUM!",   "#VALOR!", "#NOME?",
       "#¿NOMBRE?", "#VALORE!", "#RIF!",   "#NÚM!",    "#N/B",    "#WAARDE!", "#GETAL!", "#NAAM?",
       "#Н/Д",      "#ЗНАЧ!",   "#ЧИСЛО!", "#ИМЯ?",    "#ССЫЛКА!"});
  return word.starts_with('#') && (word.ends_with("/0!") || std::ranges::find(known, word) != known.end());
}

/// Whether a word looks like a spreadsheet's error value in any language: `#` and capitals with a `!`, `?` or
/// `/`.
bool is_spreadsheet_error(std::string_view word) {
  return is_known_spreadsheet_error(word) ||
         (word.size() > 2 && word[0] == '#' && word.find_first_of("!?/") != word.npos &&
          std::ranges::none_of(word, [](char c) { return c >= 'a' && c <= 'z'; }));
}

/// Removes the comment from a line. A percentage, a spreadsheet's error value and the `1.#INF` of Windows are
/// kept, so that they are refused as cells: dropping them as comments would change the matrix.
std::string_view without_comment(std::string_view line) {
  constexpr std::string_view cell_edges = ",;|\"\t";
  const std::size_t mark = std::min(line.find('%'), line.find('#'));
  if (mark == line.npos) return line;
  const std::string_view before = line.substr(0, mark),
                         word = line.substr(mark, line.find_first_of(" ,;|\"\t", mark) - mark),
                         after = trimmed(line.substr(mark + word.size()), " ");
  const bool edge_follows = after.find_first_of(cell_edges) == 0;
  if (word == "%" && mark > 0 && is_digit(before.back()))
    return after.empty() || edge_follows || after.find('%') != after.npos ? line : before;
  if (before.ends_with("1.") && (word.starts_with("#IN") || word.starts_with("#QNAN"))) return line;
  if (after.empty() && is_known_spreadsheet_error(word)) return line;
  const bool stands_among_cells = edge_follows || (mark > 0 && cell_edges.find(before.back()) != line.npos) ||
                                  looks_like_number(after.substr(0, after.find(' ')));
  return is_spreadsheet_error(word) && stands_among_cells ? line : before;
}

/// The separator in a line such as `sep=;`, with which files meant for Excel begin, or 0 for any other line.
char separator_declared_by(std::string_view line) {
  constexpr std::string_view key = "sep=";
  line = trimmed(line, "\"");
  return line.size() == key.size() + 1 && line.starts_with(key) ? line.back() : '\0';
}

/// Whether `field` holds several numbers with blanks between them, as opposed to one complex number.
bool holds_several_numbers(std::string_view field) {
  Fields parts;
  split_fields(field, any_blanks, parts);
  return parts.size() > 1 && std::ranges::all_of(parts, looks_like_number);
}

/// Returns the closing quote or bracket of a field that opens with one, and otherwise the field's start. The
/// search for the next separator begins there.
const char* past_enclosure(const char* field, const char* end) {
  if (field == end || (*field != '"' && *field != '(')) return field;
  const char* closing = std::find(field + 1, end, *field == '"' ? '"' : ')');
  return closing == end ? field : closing;
}

std::string_view unquoted(const char* begin, const char* end) {
  const auto is_around = [](char c) { return is_blank(c) || c == '"'; };
  while (begin != end && is_around(*begin)) ++begin;
  while (begin != end && is_around(end[-1])) --end;
  return {begin, end};
}

/// Joins the fields into which blanks have split a complex number, as in `4.0 + 1.0im` and `4.0+1.0 i`.
void join_complex_parts(Fields& fields) {
  std::size_t kept = 0;
  for (std::size_t k = 0; k < fields.size(); ++k) {
    const bool is_sign = (fields[k] == "+" || fields[k] == "-") && k + 1 < fields.size() &&
                         (is_complex_field(fields[k + 1]) || (k + 2 < fields.size() && fields[k + 2] == "i"));
    if (kept > 0 && (is_sign || fields[k] == "i") && looks_like_number(fields[kept - 1])) {
      if (is_sign) ++k;
      fields[kept - 1] = {fields[kept - 1].begin(), fields[k].end()};
    } else {
      fields[kept++] = fields[k];
    }
  }
  fields.resize(kept);
}

}  // namespace

bool looks_like_number(std::string_view field) {
  if (is_spreadsheet_error(field) || field == "NA") return true;
  if (field.starts_with(typographic_minus)) field.remove_prefix(typographic_minus.size());
  const std::string start = lower_case(trimmed(field.substr(0, 8), "(+-."));
  return start == "nan" || start == "inf" || (!start.empty() && is_digit(start[0]));
}

char separator_in(std::string_view line) {
  Fields fields;
  for (const char separator : {';', ',', '|'}) {
    split_fields(line, separator, fields);
    // In `1,5 2,5` the commas are decimal ones, and in `(0,0) 5` the comma is inside a field.
    if (fields.size() > 1 && (separator == ';' || std::ranges::none_of(fields, holds_several_numbers)))
      return separator;
  }
  return any_blanks;
}

void split_fields(std::string_view line, char separator, Fields& fields) {
  fields.clear();
  const char *at = line.data(), *const end = at + line.size();
  bool may_have_parts = false;
  while (true) {
    while (at != end && is_blank(*at) && (separator == any_blanks || *at != separator)) ++at;
    if (at == end && separator == any_blanks) break;
    const char* stop = past_enclosure(at, end);
    if (separator == any_blanks) {
      while (stop != end && !is_blank(*stop)) ++stop;
      may_have_parts = may_have_parts || (stop == at + 1 && !is_digit(*at));
    } else {
      while (stop != end && *stop != separator) ++stop;
    }
    fields.push_back(unquoted(at, stop));
    if (stop == end) break;
    at = stop + 1;
  }
  if (may_have_parts) join_complex_parts(fields);
}

bool TableLines::next() {
  const bool is_first = untrimmed_end_ == nullptr;
  comment_above = {};
  while (lines.skip_blank_lines()) {
    const std::string_view whole = lines.rest_of_line();
    if (is_first && declared_separator == 0) {
      declared_separator = separator_declared_by(whole);
      if (declared_separator != 0) continue;
    }
    line = without_comment(whole);
    if (line.empty()) comment_above = whole.substr(1);
    untrimmed_end_ = line.data() + line.size();
    while (!line.empty() &&
           (is_blank(line.back()) || line.back() == ',' || line.back() == ';' || line.back() == '|'))
      line.remove_suffix(1);
    if (!line.empty()) return true;
  }
  return false;
}

std::string_view TableLines::untrimmed() const {
  const char* first = line.data();
  while (first != begin_ && is_blank(first[-1])) --first;
  return {first, untrimmed_end_};
}

}  // namespace splitlab
