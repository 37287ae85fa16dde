#include "runner/processes/shell_words.hpp"

namespace splitlab {

std::string shell_line(const Names& words) {
  constexpr std::string_view plain =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=/.,:@%";
  Names quoted;
  for (const auto& word : words) {
    if (!word.empty() && word.find_first_not_of(plain) == word.npos) {
      quoted.push_back(word);
      continue;
    }
    std::string& text = quoted.emplace_back("'");
    for (const char letter : word) text += letter == '\'' ? "'\\''" : std::string(1, letter);
    text += '\'';
  }
  return join(quoted, " ");
}

}  // namespace splitlab
