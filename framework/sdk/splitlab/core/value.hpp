#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <variant>

namespace splitlab {

using Value = std::variant<bool, std::int64_t, double, std::string>;
using Values = std::map<std::string, Value, std::less<>>;
using Numbers = std::map<std::string, double, std::less<>>;

/// The shortest text that reads back as the same value.
std::string to_text(const Value& value);

/// The value of an integer or a real.
std::optional<double> as_number(const Value& value);

/// The finite number that the whole of `text` spells, in any locale.
std::optional<double> parse_number(std::string_view text);

/// The integers and reals among `values`.
Numbers numbers_among(const Values& values);

}  // namespace splitlab
