#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace splitlab {

using Names = std::vector<std::string>;

std::string lower_case(std::string_view text);
std::string join(const Names& names, std::string_view separator = ", ");

/// The comma-separated items of `list`, trimmed, without the empty ones.
Names split_list(std::string_view list);

/// The message "unknown WHAT 'WORD'; did you mean 'NEAREST'? (choices: ...)".
std::string unknown_name(std::string_view what, std::string_view word, const Names& valid);

/// The member of `valid` that `word` spells in any letter case. Throws InputError with `unknown_name`
/// otherwise.
std::string match_name(std::string_view what, std::string_view word, const Names& valid);

}  // namespace splitlab
