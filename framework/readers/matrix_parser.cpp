#include "readers/matrix_parser.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>
#include <sstream>

#include <splitlab/core/names.hpp>

namespace splitlab {
namespace {

constexpr std::int32_t largest_count = std::numeric_limits<std::int32_t>::max();
constexpr std::string_view sample_banner = "%%MatrixMarket matrix coordinate real general";

bool is_banner(std::string_view line) {
  const std::size_t word = line.find_first_not_of("% \t");
  if (word == line.npos) return false;
  constexpr std::string_view name = "matrixmarket";
  return lower_case(line.substr(word, name.size())) == name;
}

/// Skips the comments at the top, and returns the banner or else the first line of data. `lines` must be at a
/// line that is not blank.
std::string_view banner_or_first_data(NumberLines& lines) {
  std::string_view line = lines.rest_of_line();
  while (!is_banner(line) && (line[0] == '%' || line[0] == '#') && lines.skip_blank_lines())
    line = lines.rest_of_line();
  return line;
}

}  // namespace

bool MatrixParser::has_banner(std::string_view text) {
  NumberLines lines(text, "");
  return lines.skip_blank_lines() && is_banner(banner_or_first_data(lines));
}

MatrixParser::MatrixParser(std::string_view text, std::string name, Banner banner)
    : lines_(text, std::move(name)), body_(lines_) {
  if (!lines_.skip_blank_lines()) lines_.fail("the file is empty");
  const std::string_view line = banner_or_first_data(lines_);
  if (is_banner(line)) {
    read_banner(line);
    read_sizes();
    body_ = lines_;
  } else if (banner == Banner::optional) {
    count_rows_without_banner();
  } else {
    lines_.fail("not a Matrix Market file: expected a banner such as '{}', found '{}'", sample_banner,
                excerpt(line));
  }
}

void MatrixParser::read_banner(std::string_view line) {
  std::istringstream words(lower_case(line.substr(line.find_first_not_of("% \t"))));
  std::string word;
  words >> word;
  const auto choose = [&](std::string_view what, const Names& valid) {
    if (!(words >> word)) lines_.fail("the banner lacks its {}; a whole one is '{}'", what, sample_banner);
    std::ranges::replace(word, '_', '-');
    if (std::ranges::find(valid, word) == valid.end())
      lines_.fail("{}", unknown_name(what, excerpt(word), valid));
    return word;
  };
  is_vector_ = choose("object", {"matrix", "vector"}) == "vector";
  is_array_ = choose("format", {"coordinate", "array"}) == "array";
  const std::string field =
      choose("field", {"real", "double", "integer", "unsigned-integer", "complex", "pattern"});
  const std::string symmetry = choose("symmetry", {"general", "symmetric", "skew-symmetric", "hermitian"});
  if (words >> word && word[0] != '%') lines_.fail("'{}' follows the end of the banner", excerpt(word));

  if (field == "complex") field_ = Field::complex;
  if (field == "pattern") field_ = Field::pattern;
  if (symmetry == "symmetric") symmetry_ = Symmetry::symmetric;
  if (symmetry == "skew-symmetric") symmetry_ = Symmetry::skew;
  if (symmetry == "hermitian") symmetry_ = Symmetry::hermitian;
  if (is_array_ && field_ == Field::pattern) lines_.fail("an array cannot be a pattern");
}

std::int32_t MatrixParser::read_size(std::string_view what) {
  const double size = lines_.count(what);
  if (size < 0 || size != std::floor(size)) lines_.fail("the {}, {}, is not a count", what, size);
  if (size > largest_count) lines_.fail("the {}, {}, is over the limit of {}", what, size, largest_count);
  return static_cast<std::int32_t>(size);
}

void MatrixParser::read_sizes() {
  if (!lines_.find_data()) lines_.fail("the file ends before its size line");
  size_place_ = lines_.place();
  rows_ = read_size("number of rows");
  if (!is_vector_) columns_ = read_size("number of columns");
  if (!is_array_) declared_entries_ = read_size("number of entries");
  if (!lines_.line_ended()) lines_.fail("'{}' follows the sizes", excerpt(lines_.rest_of_line()));
  if (rows_ == 0 || columns_ == 0) lines_.fail("the matrix is empty: {} x {}", rows_, columns_);
  if (symmetry_ != Symmetry::general && rows_ != columns_)
    lines_.fail("a matrix with a symmetry must be square, but this is {} x {}", rows_, columns_);
  if (!is_array_) return;

  const std::int64_t positions = std::int64_t{rows_} * columns_;
  if (positions > largest_count)
    lines_.fail("the number of entries, {}, is over the limit of {}", positions, largest_count);
  const bool skew = symmetry_ == Symmetry::skew;
  declared_entries_ = symmetry_ == Symmetry::general ? positions : (positions + (skew ? -rows_ : rows_)) / 2;
  array_position_.row = skew ? 1 : 0;
}

void MatrixParser::count_rows_without_banner() {
  for (lines_ = body_; lines_.find_data(); lines_.rest_of_line()) {
    if (++declared_entries_ > largest_count)
      lines_.fail("the number of rows is over the limit of {}", largest_count);
  }
  if (declared_entries_ == 0) lines_.fail("the file holds no numbers");
  rows_ = static_cast<std::int32_t>(declared_entries_);
  lines_ = body_;
  size_place_ = lines_.place();
}

std::size_t MatrixParser::most_elements() const {
  // An entry takes at least a digit and a line's end.
  const std::size_t stored =
      std::min(static_cast<std::size_t>(declared_entries_), body_.bytes_left() / 2 + 1);
  return symmetry_ == Symmetry::general ? stored : 2 * stored;
}

std::int32_t MatrixParser::read_index(std::string_view what, std::int32_t size) {
  const double index = lines_.count(what);
  if (index < 1 || index > size) {
    lines_.fail("the {} {} is out of the range 1 to {}{}", what, index, size,
                index == 0 ? "; Matrix Market counts from 1" : "");
  }
  const auto whole = static_cast<std::int32_t>(index);
  if (whole != index) lines_.fail("the {} {} is not a whole number", what, index);
  return whole - 1;
}

MatrixParser::Element MatrixParser::read_stored_entry() {
  Element element = array_position_;
  if (double value = 0; !is_array_ && !is_vector_ && field_ == Field::real &&
                        lines_.plain_entry(rows_, columns_, element.row, element.column, value)) {
    element.value = value;
    return element;
  }
  if (!is_array_) {
    element.row = read_index("row index", rows_);
    element.column = is_vector_ ? 0 : read_index("column index", columns_);
  } else if (++array_position_.row == rows_) {
    ++array_position_.column;
    array_position_.row =
        symmetry_ == Symmetry::general ? 0 : array_position_.column + (symmetry_ == Symmetry::skew ? 1 : 0);
  }
  element.value = field_ == Field::pattern ? 1 : lines_.number("value");
  if (field_ == Field::complex) element.value.imag(lines_.number("imaginary part"));
  if (!lines_.line_ended()) {
    lines_.fail("'{}' follows the entry; a line holds one entry, with the fields that the banner declares",
                excerpt(lines_.rest_of_line()));
  }
  return element;
}

void MatrixParser::mirror(const Element& element) {
  std::complex<double> value = element.value;
  if (symmetry_ == Symmetry::skew) value = -value;
  if (symmetry_ == Symmetry::hermitian) value = std::conj(value);
  if (element.row != element.column) {
    (element.row > element.column ? has_lower_ : has_upper_) = true;
    mirrored_ = Element{element.column, element.row, value};
    return;
  }
  constexpr double rounding = 1e-12;
  if (std::abs(value - element.value) > rounding * std::abs(value)) {
    lines_.fail("{}", symmetry_ == Symmetry::skew ? "the diagonal of a skew-symmetric matrix must be zero"
                                                  : "the diagonal of a Hermitian matrix must be real");
  }
}

bool MatrixParser::next(Element& element) {
  if (mirrored_) {
    element = *mirrored_;
    mirrored_.reset();
    return true;
  }
  if (entries_read_ == declared_entries_) {
    if (lines_.find_data()) lines_.fail("more entries than the {} declared", declared_entries_);
    if (has_lower_ && has_upper_) refuse_mirrored_pairs();
    return false;
  }
  if (!lines_.find_data())
    lines_.fail("fewer entries than declared: the file ends after {} of {}", entries_read_,
                declared_entries_);
  element = read_stored_entry();
  ++entries_read_;
  if (symmetry_ != Symmetry::general) mirror(element);
  return true;
}

/// Refuses a file with a symmetric banner that stores both (i, j) and (j, i), which would double those
/// entries.
void MatrixParser::refuse_mirrored_pairs() {
  std::set<std::pair<std::int32_t, std::int32_t>> seen;
  for (lines_ = body_; lines_.find_data();) {
    const Element element = read_stored_entry();
    if (element.row != element.column && seen.contains({element.column, element.row})) {
      lines_.fail("both ({0}, {1}) and ({1}, {0}) are stored; keep one triangle, or declare the file general",
                  element.row + 1, element.column + 1);
    }
    seen.emplace(element.row, element.column);
  }
}

}  // namespace splitlab
