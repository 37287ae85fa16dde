#pragma once

#include <string>
#include <string_view>

namespace splitlab {

/// How deep lists, tables and dotted keys may nest.
inline constexpr int deepest_toml_nesting = 32;

/// Prepares the text of a TOML file for the parser: line ends become Unix ones, typographic spaces and minus
/// signs outside quotes become plain, and bytes of a legacy code page in comments become `?`. Throws
/// InputError, with the line, for such bytes anywhere else and for nesting over the limit.
std::string clean_toml(std::string_view text, const std::string& file);

}  // namespace splitlab
