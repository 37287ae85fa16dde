#include "readers/number_lines.hpp"

#include <cmath>
#include <limits>

#include "readers/formats/fields.hpp"

namespace splitlab {
namespace {

bool is_line_end(char c) { return c == '\n' || c == '\r'; }
bool is_comment_mark(char c) { return c == '%' || c == '#'; }

/// Rewrites a number so that from_chars can parse it. Fortran may write a leading plus sign, D or Q for E,
/// and no letter at all before an exponent of three digits.
std::string in_c_notation(std::string_view field) {
  if (field.size() > 1 && field[0] == '+' && field[1] != '-') field.remove_prefix(1);
  std::string text(field);
  std::ranges::replace_if(text, [](char c) { return c == 'D' || c == 'd' || c == 'Q' || c == 'q'; }, 'e');
  if (text.size() > 5 && text.find('.') != text.npos) {
    const std::size_t sign = text.size() - 4;
    if ((text[sign] == '+' || text[sign] == '-') && is_digit(text[sign - 1])) text.insert(sign, 1, 'e');
  }
  return text;
}

}  // namespace

std::string excerpt(std::string_view text) {
  constexpr std::size_t longest = 40;
  std::string shown;
  for (const char c : text.substr(0, longest))
    shown +=
        c >= ' ' && c <= '~' ? std::string(1, c) : fmt::format("\\x{:02x}", static_cast<unsigned char>(c));
  return text.size() > longest ? shown + "..." : shown;
}

NumberLines::NumberLines(std::string_view text, std::string name)
    : at_(text.data()), end_(text.data() + text.size()), name_(std::move(name)) {
  constexpr char dos_end_of_file = '\x1a';
  if (text.ends_with(dos_end_of_file)) --end_;
}

std::string NumberLines::place() const { return fmt::format("{}:{}", name_, line_); }

bool NumberLines::skip_blank_lines() {
  std::size_t line = line_;
  for (; at_ != end_; ++at_) {
    if (*at_ == '\n') {
      ++line;
    } else if (*at_ == '\r') {
      if (at_ + 1 != end_ && !is_line_end(at_[1])) ++line;
    } else if (!is_blank(*at_)) {
      // The line number is updated only here, so that an error at the end of the file names a line that
      // exists.
      line_ = line;
      return true;
    }
  }
  return false;
}

bool NumberLines::find_data() {
  while (skip_blank_lines()) {
    if (!is_comment_mark(*at_)) return true;
    rest_of_line();
  }
  return false;
}

std::string_view NumberLines::rest_of_line() {
  const char* begin = at_;
  at_ = std::find_if(at_, end_, is_line_end);
  return {begin, at_};
}

void NumberLines::skip_bytes(std::size_t count) {
  const char* const stop = at_ + std::min(count, bytes_left());
  line_ += std::count(at_, stop, '\n');
  at_ = stop;
}

bool NumberLines::line_ended() {
  while (at_ != end_ && is_blank(*at_)) ++at_;
  return ends_field(at_);
}

bool NumberLines::ends_field(const char* position) const {
  return position == end_ || is_line_end(*position) || is_blank(*position) || is_comment_mark(*position);
}

double NumberLines::number(std::string_view what) {
  if (line_ended()) fail("the line ends before its {}", what);
  double value = 0;
  const auto [stop, error] = std::from_chars(at_, end_, value);
  if (error != std::errc() || !ends_field(stop) || !std::isfinite(value)) return value_of(field(), what);
  at_ = stop;
  return value;
}

double NumberLines::count(std::string_view what) {
  if (line_ended()) return number(what);
  const char* stop = at_;
  const char* limit = at_ + std::min<std::size_t>(bytes_left(), std::numeric_limits<double>::digits10);
  std::int64_t value = 0;
  for (; stop != limit && is_digit(*stop); ++stop) value = 10 * value + (*stop - '0');
  if (!ends_field(stop)) return number(what);
  at_ = stop;
  return static_cast<double>(value);
}

bool NumberLines::plain_entry(std::int32_t rows, std::int32_t columns, std::int32_t& row,
                              std::int32_t& column, double& value) {
  constexpr std::ptrdiff_t max_digits = 9, lookahead = 64;
  if (end_ - at_ < lookahead) return false;
  const char* at = at_;
  const auto digits = [&at] {
    std::int32_t number = 0;
    for (const char* limit = at + max_digits; at != limit && is_digit(*at); ++at)
      number = 10 * number + (*at - '0');
    return number;
  };
  row = digits() - 1;
  if (*at++ != ' ' || row < 0 || row >= rows) return false;
  column = digits() - 1;
  if (*at++ != ' ' || column < 0 || column >= columns) return false;
  const char* const first = at;
  if (*at == '-') ++at;
  value = digits();
  if (value != 0 && is_line_end(*at)) {
    value = *first == '-' ? -value : value;
  } else {
    const auto [stop, error] = std::from_chars(first, end_, value);
    if (error != std::errc() || stop == end_ || !is_line_end(*stop) || !std::isfinite(value)) return false;
    at = stop;
  }
  at_ = at;
  return true;
}

std::string_view NumberLines::field() {
  if (line_ended()) return {};
  const char* begin = at_;
  while (!ends_field(at_)) ++at_;
  return {begin, at_};
}

double NumberLines::value_of(std::string_view field, std::string_view what) const {
  double value = 0;
  if (parse_plain_number(field, value) && std::isfinite(value)) return value;

  const std::string text = in_c_notation(field);
  const char* text_end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), text_end, value);
  if (stop != text_end || text.empty()) {
    std::string_view advice;
    if (field.find(',') != field.npos) {
      advice = field.find('.') != field.npos
                   ? "; write no separator of thousands, and put spaces between fields"
                   : "; write a decimal point, not a decimal comma, and put spaces between fields";
    }
    fail("the {} '{}' is not a number{}", what, excerpt(field), advice);
  }
  if (error == std::errc::result_out_of_range) {
    // The wider type tells a number that rounds to zero from one that is too large.
    long double wide = 0;
    if (std::from_chars(text.data(), text_end, wide).ec == std::errc() && std::abs(wide) < 1)
      return static_cast<double>(wide);
    fail("the {} '{}' is outside the range of double precision", what, excerpt(field));
  }
  if (!std::isfinite(value))
    fail("the {} '{}' is not a finite number; NaN and infinity are not allowed", what, excerpt(field));
  return value;
}

}  // namespace splitlab
