#include "cli/installation.hpp"

#include <algorithm>
#include <iostream>

#include "runner/console.hpp"
#include "runner/machine.hpp"

namespace splitlab {

std::filesystem::path data_folder() { return installation_prefix() / "share" / "splitlab"; }

Names bundled_experiments() {
  const auto folder = data_folder() / "experiments";
  Names names;
  std::error_code absent;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder, absent)) {
    if (entry.path().extension() == ".toml")
      names.push_back(entry.path().lexically_relative(folder).replace_extension());
  }
  std::ranges::sort(names);
  return names;
}

Document read_experiment_file(const std::string& name) {
  if (name == "-" && !std::filesystem::exists(name)) {
    // One byte more than the limit is read, so that the parser refuses a stream that is too long or endless.
    std::string text(Document::most_bytes + 1, '\0');
    text.resize(static_cast<std::size_t>(std::cin.read(text.data(), std::ssize(text)).gcount()));
    return parse_document(text, "<stdin>");
  }
  std::error_code unreachable;
  if (std::filesystem::exists(name, unreachable) || unreachable) return read_document(name);
  constexpr std::string_view folder = "experiments/", suffix = ".toml";
  std::string stem = name;
  if (stem.starts_with(folder)) stem.erase(0, folder.size());
  if (stem.ends_with(suffix)) stem.resize(stem.size() - suffix.size());
  if (!std::ranges::binary_search(bundled_experiments(), stem)) return read_document(name);
  const auto file = data_folder() / folder / (stem + ".toml");
  say("using the bundled experiment " + file.string());
  return read_document(file);
}

}  // namespace splitlab
