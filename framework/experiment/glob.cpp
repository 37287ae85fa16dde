#include "experiment/glob.hpp"

#include <glob.h>

#include <algorithm>
#include <set>

#include "base/mapped_file.hpp"

namespace splitlab {
namespace {

std::string literal_pattern(const std::string& text) {
  std::string escaped;
  for (const char letter : text) {
    if (std::string_view("*?[]{}\\").find(letter) != std::string_view::npos) escaped += '\\';
    escaped += letter;
  }
  return escaped;
}

Names matches_in(const std::filesystem::path& folder, std::string pattern) {
  // A file written on Windows.
  std::ranges::replace(pattern, '\\', '/');
  const std::string base = pattern.starts_with('/') ? "" : (folder / "").string();
  glob_t found{};
  const std::unique_ptr<glob_t, decltype(&globfree)> owner(&found, globfree);
  Names matches;
  if (glob((literal_pattern(base) + pattern).c_str(), GLOB_BRACE | GLOB_NOSORT, nullptr, &found) != 0)
    return matches;
  for (const char* path : std::span(found.gl_pathv, found.gl_pathc)) {
    std::error_code unreachable;
    if (!std::filesystem::is_directory(path, unreachable)) matches.emplace_back(path + base.size());
  }
  return matches;
}

}  // namespace

Names glob_matches(const Node& table, Names& warnings) {
  table.allow_keys({"glob"});
  const Node& patterns = table.at("glob");
  const auto folder = std::filesystem::path(table.file ? *table.file : "").parent_path();
  std::set<std::string> sorted;
  for (const Node& pattern : patterns.items()) {
    const Names matches = matches_in(folder, pattern.text());
    if (matches.empty()) {
      throw pattern.error(fmt::format("the glob '{}' matches no file in {}", pattern.text(),
                                      folder.empty() ? "." : folder.string()));
    }
    sorted.insert(matches.begin(), matches.end());
  }
  Names readable;
  for (const std::string& path : sorted) {
    try {
      const MappedFile opened(folder / path);
      readable.push_back(path);
    } catch (const InputError& error) {
      warnings.push_back(fmt::format("{}: {}; it is left out", patterns.place(), error.what()));
    }
  }
  if (readable.empty()) throw patterns.error("the glob matches no file that can be read");
  return readable;
}

}  // namespace splitlab
