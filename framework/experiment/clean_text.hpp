#pragma once

#include <string>
#include <string_view>

namespace splitlab {

/// How deep lists, tables and dotted keys may nest.
inline constexpr int deepest_brackets = 32;

/// TOML as people save it, made fit for the parser: Unix line ends, plain spaces, and `?` for the bytes of a
/// legacy code page in comments. Throws InputError, with the line, for such bytes anywhere else and for
/// nesting over the limit.
std::string clean_toml(std::string_view text, const std::string& file);

}  // namespace splitlab
