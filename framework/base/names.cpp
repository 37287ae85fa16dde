// Matches the names that users type, and suggests the nearest valid one for a misspelling.
#include <splitlab/core/names.hpp>

#include <algorithm>
#include <numeric>

#include <splitlab/core/errors.hpp>

namespace splitlab {
namespace {

/// Counts the insertions, deletions and replacements that turn one word into the other. Swapping two
/// neighbouring letters counts as one edit.
std::size_t edit_distance(const std::string& from, const std::string& to) {
  std::vector<std::size_t> older(to.size() + 1), old(to.size() + 1), row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (std::size_t i = 1; i <= from.size(); ++i) {
    older.swap(old);
    old.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= to.size(); ++j) {
      row[j] = std::min({old[j] + 1, row[j - 1] + 1, old[j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1]) {
        row[j] = std::min(row[j], older[j - 2] + 1);
      }
    }
  }
  return row.back();
}

}  // namespace

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return lower;
}

std::string join(const Names& names, std::string_view separator) {
  std::string joined;
  for (const auto& name : names) {
    if (&name != &names.front()) joined += separator;
    joined += name;
  }
  return joined;
}

Names split_list(std::string_view list) {
  Names items;
  while (!list.empty()) {
    const std::string_view item = list.substr(0, list.find(','));
    list.remove_prefix(std::min(list.size(), item.size() + 1));
    const auto first = item.find_first_not_of(" \t");
    if (first != item.npos) items.emplace_back(item.substr(first, item.find_last_not_of(" \t") - first + 1));
  }
  return items;
}

std::string unknown_name(std::string_view what, std::string_view word, const Names& valid) {
  constexpr std::size_t longest_shown = 80;
  word = word.substr(0, longest_shown);
  if (valid.empty()) return fmt::format("unknown {} '{}'; there are none", what, word);
  const std::string typed = lower_case(word);
  // A word that is part of a name is taken to be nearer to it than to an unrelated short name.
  const auto distance_to = [&](const std::string& name) {
    const std::string candidate = lower_case(name);
    const std::size_t edits = 2 * edit_distance(typed, candidate);
    return typed.size() >= 3 && candidate.find(typed) != candidate.npos ? std::min<std::size_t>(edits, 3)
                                                                        : edits;
  };
  return fmt::format("unknown {} '{}'; did you mean '{}'? (choices: {})", what, word,
                     *std::ranges::min_element(valid, {}, distance_to), join(valid));
}

std::string match_name(std::string_view what, std::string_view word, const Names& valid) {
  if (std::ranges::find(valid, word) != valid.end()) return std::string(word);
  const std::string lower = lower_case(word);
  for (const auto& name : valid) {
    if (lower_case(name) == lower) return name;
  }
  throw InputError("{}", unknown_name(what, word, valid));
}

}  // namespace splitlab
