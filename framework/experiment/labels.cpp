#include "experiment/labels.hpp"

#include <algorithm>
#include <cctype>

#include "base/file_stem.hpp"

namespace splitlab {
namespace {

bool is_letter(char symbol) { return std::isalpha(static_cast<unsigned char>(symbol)) != 0; }

/// Returns the text for the placeholder `{key}`, or nothing if the key names no setting.
std::optional<std::string> placeholder_text(const Settings& settings, const std::string& key) {
  if (const Setting* setting = find_setting(settings, key)) return to_text(setting->value);
  const auto dot = key.rfind('.');
  const Setting* owner = dot == key.npos ? nullptr : find_setting(settings, key.substr(0, dot));
  if (owner != nullptr && key.ends_with(".name")) return to_text(owner->value);
  if (owner != nullptr && key.ends_with(".stem")) return std::string(file_stem(to_text(owner->value)));
  return std::nullopt;
}

/// Whether a brace that follows the text `before` opens a LaTeX group, as in x^{n} or \mathrm{opt}, and so is
/// no placeholder.
bool opens_latex_group(std::string_view before) {
  if (before.ends_with('^') || before.ends_with('}')) return true;
  if (before.ends_with('_')) return before.find('$') != before.npos;
  while (!before.empty() && is_letter(before.back())) before.remove_suffix(1);
  return before.ends_with('\\');
}

/// Warns of an unknown placeholder once for each label, however many combinations share the label.
void warn_of_placeholder(const Node& label, const std::string& key, const Settings& settings,
                         Names& warnings) {
  const std::string opening = fmt::format("{}: the label's {{{}}} is left as it is", label.place(), key);
  if (std::ranges::any_of(warnings, [&](const std::string& given) { return given.starts_with(opening); }))
    return;
  Names keys;
  for (const Setting& setting : settings) keys.push_back(setting.key);
  warnings.push_back(fmt::format("{}: {}", opening, unknown_name("placeholder", key, keys)));
}

}  // namespace

std::string label_of(const Node& block, const Settings& settings, const std::string& fallback,
                     Names& warnings) {
  const Node* given = block.find("label");
  if (given == nullptr) return fallback;
  std::string label = given->text();
  if (label.empty()) throw given->error("the label cannot be empty");
  for (auto open = label.find('{'); open != label.npos; open = label.find('{', open)) {
    const auto close = label.find_first_of("{}", ++open);
    if (close == label.npos || label[close] == '{') continue;
    const std::string key = label.substr(open, close - open);
    if (const auto text = placeholder_text(settings, key)) {
      label.replace(open - 1, key.size() + 2, *text);
      open += text->size() - 1;
    } else if (!key.empty() && is_letter(key[0]) && !opens_latex_group(label.substr(0, open - 1))) {
      warn_of_placeholder(*given, key, settings, warnings);
    }
  }
  return label;
}

}  // namespace splitlab
