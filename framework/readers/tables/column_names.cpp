#include "readers/tables/column_names.hpp"

#include <algorithm>
#include <cctype>

#include <splitlab/core/names.hpp>

namespace splitlab {
namespace {

/// Splits a name into lower-case words. `Im(A)`, `value_im` and `valueIm` all contain the word `im`.
Names words_of_name(std::string_view name) {
  Names words(1);
  for (std::size_t k = 0; k < name.size(); ++k) {
    const auto letter = static_cast<unsigned char>(name[k]);
    const bool begins_word = k > 0 && std::isupper(letter) != 0 && name[k - 1] >= 'a' && name[k - 1] <= 'z';
    if ((std::isalpha(letter) == 0 || begins_word) && !words.back().empty()) words.emplace_back();
    if (std::isalpha(letter) != 0) words.back() += static_cast<char>(std::tolower(letter));
  }
  return words;
}

}  // namespace

ColumnRole role_of_column(std::string_view name) {
  const std::string whole = lower_case(name);
  const Names words = words_of_name(name);
  const auto is = [&](std::initializer_list<std::string_view> list) {
    return std::ranges::find(list, whole) != list.end();
  };
  const auto has_word = [&](std::initializer_list<std::string_view> list) {
    return std::ranges::find_first_of(words, list) != words.end();
  };
  if (is({"i", "irow", "i_row", "irn"}) || whole.starts_with("row")) return ColumnRole::row;
  if (is({"j", "icol", "jcol", "j_col", "jcn"}) || whole.starts_with("col")) return ColumnRole::column;
  // These words take precedence over the others in a name, as in `value_err`.
  if (has_word({"err", "error", "std", "stddev", "uncertainty"})) return ColumnRole::derived;
  if (has_word({"im", "imag", "imaginary"}) || (whole.starts_with("imag") && !whole.starts_with("image")))
    return ColumnRole::imaginary_part;
  if (has_word({"re", "real"}) || whole.starts_with("real")) return ColumnRole::real_part;
  if (has_word({"abs", "absolute", "mod", "modulus", "mag", "magnitude", "norm", "arg", "angle", "phase"}))
    return ColumnRole::derived;
  if (is({"", "index", "idx", "id", "level_0"}) || whole.starts_with("unnamed"))
    return ColumnRole::line_number;
  if (is({"v", "x", "aij", "a_ij"}) ||
      has_word({"value", "values", "val", "vals", "data", "entry", "coef", "coeff", "coefficient", "weight"}))
    return ColumnRole::value;
  return ColumnRole::unknown;
}

std::optional<std::size_t> only_column(const std::vector<std::string_view>& names, ColumnRole role) {
  if (std::ranges::count(names, role, role_of_column) != 1) return std::nullopt;
  return std::ranges::find(names, role, role_of_column) - names.begin();
}

bool is_entry_header(const std::vector<std::string_view>& names) {
  return names.size() > 2 && only_column(names, ColumnRole::row) && only_column(names, ColumnRole::column);
}

bool is_name_of_node_numbers(std::string_view name) {
  const Names labels = {"node", "nodeid", "nid", "vertex", "point", "dof", "id", "label", "number", "no"};
  Names words = words_of_name(name);
  std::erase(words, "");
  const auto is_label = [&](const std::string& word) { return std::ranges::count(labels, word) > 0; };
  return role_of_column(name) == ColumnRole::line_number ||
         (!words.empty() && std::ranges::all_of(words, is_label));
}

}  // namespace splitlab
