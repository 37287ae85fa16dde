#include "experiment/named_files.hpp"

#include <glob.h>

#include <algorithm>
#include <iterator>
#include <set>

#include "base/mapped_file.hpp"
#include "experiment/partner_files.hpp"

namespace splitlab {
namespace {

/// Escapes `text` so that, as a pattern, it matches only itself.
std::string literal_pattern(const std::string& text) {
  std::string escaped;
  for (const char letter : text) {
    if (std::string_view("*?[]{}\\").find(letter) != std::string_view::npos) escaped += '\\';
    escaped += letter;
  }
  return escaped;
}

/// Returns the number of patterns that the braces in `pattern` stand for. The C library tries them one by
/// one, and 26 pairs of two alternatives already make 67 million. The count is infinite if there are more
/// pairs than it can safely nest.
double count_of_alternatives(std::string_view pattern) {
  constexpr std::ptrdiff_t most_braces = 1000;
  if (std::ranges::count(pattern, '{') > most_braces) return std::numeric_limits<double>::infinity();
  // For each open brace: the count of its finished alternatives, and that of the one being read.
  struct Group {
    double finished = 0, current = 1;
  };
  std::vector<Group> open(1);
  for (const char letter : pattern) {
    if (letter == '{') open.emplace_back();
    if (open.size() == 1 || (letter != ',' && letter != '}')) continue;
    const double count = open.back().finished + open.back().current;
    open.back() = {count, 1};
    if (letter == ',') continue;
    open.pop_back();
    open.back().current *= count;
  }
  return open[0].current;
}

Names matches_in(const std::filesystem::path& folder, std::string pattern) {
  // An experiment file that was written on Windows has backslashes in its paths.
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

using NodeVisitor = std::function<void(const Node& node, const std::string& key)>;

/// Calls `visit` for each glob and each text inside `node`, except labels. `key` is that of `node`, in the
/// form `problem.rhs` or `splitting.smoother.h0`.
void visit_globs_and_texts(const Node& node, const std::string& key, const NodeVisitor& visit) {
  if (lower_case(node.key) == "label") return;
  // A glob has no other key. A component may have a parameter called `glob`, but its table also has a name.
  const bool is_glob = node.is_table() && node.children.size() == 1 && node.find("glob") != nullptr;
  if (is_glob || node.is_text()) return visit(node, key);
  const std::string prefix = key == "method" ? "" : key + ".";
  for (const Node& child : node.children)
    visit_globs_and_texts(child, node.is_list() ? key : prefix + lower_case(child.key), visit);
}

void visit_case_values(const Document& document, const NodeVisitor& visit) {
  for (const char* key : {"problem", "method", "start"}) {
    if (const Node* part = document.root.find(key)) visit_globs_and_texts(*part, key, visit);
  }
}

/// Returns the files that a glob's patterns match. Unlike in a run, a pattern may match nothing.
Names matches_of_each_pattern(const Node& glob) {
  Names files, unreadable;
  Node single = glob;
  for (const Node& pattern : glob.items("glob")) {
    single.children = {pattern};
    try {
      std::ranges::copy(glob_matches(single, unreadable), std::back_inserter(files));
    } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): this pattern matches no file
    }
  }
  return files;
}

}  // namespace

Names glob_matches(const Node& table, Names& warnings) {
  table.allow_keys({"glob"});
  const Node& patterns = table.at("glob");
  const auto folder = std::filesystem::path(table.file ? *table.file : "").parent_path();
  std::set<std::string> sorted;
  double alternatives = 0;
  for (const Node& pattern : patterns.items()) {
    constexpr double most_alternatives = 100000;
    alternatives += count_of_alternatives(pattern.text());
    if (alternatives > most_alternatives) {
      throw pattern.error(
          fmt::format("the braces of the glob are over the limit of {} alternatives, or of 1000 pairs; use * "
                      "or ? instead",
                      most_alternatives));
    }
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

Names globbed_files(const Document& document) {
  std::set<std::string> files;
  visit_case_values(document, [&](const Node& node, const std::string& /*key*/) {
    if (node.is_table()) std::ranges::copy(matches_of_each_pattern(node), std::inserter(files, files.end()));
  });
  return {files.begin(), files.end()};
}

std::set<QuotingPath> quoting_paths(const Document& document) {
  std::set<QuotingPath> found;
  visit_case_values(document, [&](const Node& node, const std::string& key) {
    if (!node.is_text()) return;
    for (const std::string& path : split_list(node.text())) {
      if (quotes_parameter(path, document.path.parent_path())) found.insert({key, path});
    }
  });
  return found;
}

Names files_named_in(const Document& document) {
  std::set<std::string> files;
  visit_case_values(document, [&](const Node& node, const std::string& /*key*/) {
    Names paths = node.is_table() ? matches_of_each_pattern(node) : split_list(node.text());
    if (node.is_text()) paths.push_back(node.text());
    for (std::string& path : paths) {
      files.insert(path);
      std::ranges::replace(path, '\\', '/');
      files.insert(path);
    }
  });
  const auto is_absent = [&](const std::string& path) {
    std::error_code unreachable;
    return !std::filesystem::is_regular_file(document.path.parent_path() / path, unreachable);
  };
  std::erase_if(files, is_absent);
  // Without the plugins it is unknown which texts are files, so each placeholder is tried on every one. A
  // partner may be quoted in its turn.
  const std::set<QuotingPath> quoting = quoting_paths(document);
  Names all(files.begin(), files.end());
  for (std::size_t next = 0; next < all.size(); ++next) {
    for (const QuotingPath& each : quoting) {
      const std::string partner =
          std::filesystem::path(partner_beside(all[next], each.path)).lexically_normal();
      if (!is_absent(partner) && files.insert(partner).second) all.push_back(partner);
    }
  }
  return {files.begin(), files.end()};
}

}  // namespace splitlab
