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

/// `lines` stands at a line that is not blank.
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
    measure_bare_column();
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
  vector_ = choose("object", {"matrix", "vector"}) == "vector";
  array_ = choose("format", {"coordinate", "array"}) == "array";
  const std::string field =
      choose("field", {"real", "double", "integer", "unsigned-integer", "complex", "pattern"});
  const std::string symmetry = choose("symmetry", {"general", "symmetric", "skew-symmetric", "hermitian"});
  if (words >> word && word[0] != '%') lines_.fail("'{}' follows the end of the banner", excerpt(word));

  if (field == "complex") field_ = Field::complex;
  if (field == "pattern") field_ = Field::pattern;
  if (symmetry == "symmetric") symmetry_ = Symmetry::symmetric;
  if (symmetry == "skew-symmetric") symmetry_ = Symmetry::skew;
  if (symmetry == "hermitian") symmetry_ = Symmetry::hermitian;
  if (array_ && field_ == Field::pattern) lines_.fail("an array cannot be a pattern");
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
  if (!vector_) columns_ = read_size("number of columns");
  if (!array_) declared_ = read_size("number of entries");
  if (!lines_.line_ended()) lines_.fail("'{}' follows the sizes", excerpt(lines_.rest_of_line()));
  if (rows_ == 0 || columns_ == 0) lines_.fail("the matrix is empty: {} x {}", rows_, columns_);
  if (symmetry_ != Symmetry::general && rows_ != columns_)
    lines_.fail("a matrix with a symmetry must be square, but this is {} x {}", rows_, columns_);
  if (!array_) return;

  const std::int64_t places = std::int64_t{rows_} * columns_;
  if (places > largest_count)
    lines_.fail("the number of entries, {}, is over the limit of {}", places, largest_count);
  const bool skew = symmetry_ == Symmetry::skew;
  declared_ = symmetry_ == Symmetry::general ? places : (places + (skew ? -rows_ : rows_)) / 2;
  cursor_.row = skew ? 1 : 0;
}

void MatrixParser::measure_bare_column() {
  for (lines_ = body_; lines_.find_data(); lines_.rest_of_line()) {
    if (++declared_ > largest_count) lines_.fail("the number of rows is over the limit of {}", largest_count);
  }
  if (declared_ == 0) lines_.fail("the file holds no numbers");
  rows_ = static_cast<std::int32_t>(declared_);
  lines_ = body_;
  size_place_ = lines_.place();
}

std::size_t MatrixParser::most_elements() const {
  // An entry takes at least a digit and a line's end.
  const std::size_t stored = std::min(static_cast<std::size_t>(declared_), body_.bytes_left() / 2 + 1);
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

MatrixParser::Element MatrixParser::read_stored() {
  Element element = cursor_;
  if (double value = 0; !array_ && !vector_ && field_ == Field::real &&
                        lines_.plain_entry(rows_, columns_, element.row, element.column, value)) {
    element.value = value;
    return element;
  }
  if (!array_) {
    element.row = read_index("row index", rows_);
    element.column = vector_ ? 0 : read_index("column index", columns_);
  } else if (++cursor_.row == rows_) {
    ++cursor_.column;
    cursor_.row = symmetry_ == Symmetry::general ? 0 : cursor_.column + (symmetry_ == Symmetry::skew ? 1 : 0);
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
  if (stored_ == declared_) {
    finish();
    return false;
  }
  if (!lines_.find_data())
    lines_.fail("fewer entries than declared: the file ends after {} of {}", stored_, declared_);
  element = read_stored();
  ++stored_;
  if (symmetry_ != Symmetry::general) mirror(element);
  return true;
}

void MatrixParser::finish() {
  if (lines_.find_data()) lines_.fail("more entries than the {} declared", declared_);
  if (has_lower_ && has_upper_) refuse_mirrored_pairs();
}

/// A whole matrix under a symmetric banner would otherwise be read with its off-diagonal entries doubled.
void MatrixParser::refuse_mirrored_pairs() {
  std::set<std::pair<std::int32_t, std::int32_t>> seen;
  for (lines_ = body_; lines_.find_data();) {
    const Element element = read_stored();
    if (element.row != element.column && seen.contains({element.column, element.row})) {
      lines_.fail("both ({0}, {1}) and ({1}, {0}) are stored; keep one triangle, or declare the file general",
                  element.row + 1, element.column + 1);
    }
    seen.emplace(element.row, element.column);
  }
}

}  // namespace splitlab
