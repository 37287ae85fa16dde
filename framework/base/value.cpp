// Converts the values of parameters between text and numbers.
#include <splitlab/core/value.hpp>

#include <fmt/core.h>

#include <charconv>
#include <cmath>

namespace splitlab {

std::string to_text(const Value& value) {
  return std::visit([](const auto& held) { return fmt::format("{}", held); }, value);
}

std::optional<double> as_number(const Value& value) {
  if (const auto* integer = std::get_if<std::int64_t>(&value)) return static_cast<double>(*integer);
  if (const auto* real = std::get_if<double>(&value)) return *real;
  return std::nullopt;
}

std::optional<double> parse_number(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  double number = 0;
  const char *first = std::to_address(text.begin()), *last = std::to_address(text.end());
  const auto [end, error] = std::from_chars(first, last, number);
  if (error != std::errc() || end != last || !std::isfinite(number)) return std::nullopt;
  return number;
}

Numbers numbers_among(const Values& values) {
  Numbers numbers;
  for (const auto& [name, value] : values) {
    if (const auto number = as_number(value)) numbers[name] = *number;
  }
  return numbers;
}

}  // namespace splitlab
