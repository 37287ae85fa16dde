#include "experiment/named_files.hpp"

#include <algorithm>
#include <functional>
#include <iterator>
#include <set>

#include "experiment/glob.hpp"

namespace splitlab {
namespace {

using NodeVisitor = std::function<void(const Node&)>;

/// Calls `visit` for each glob and each text inside `node`, except labels.
void visit_globs_and_texts(const Node& node, const NodeVisitor& visit) {
  if (lower_case(node.key) == "label") return;
  // A glob has no other key. A component may have a parameter called `glob`, but its table also has a name.
  const bool is_glob = node.is_table() && node.children.size() == 1 && node.find("glob") != nullptr;
  if (is_glob || node.is_text()) return visit(node);
  for (const Node& child : node.children) visit_globs_and_texts(child, visit);
}

void visit_case_values(const Document& document, const NodeVisitor& visit) {
  for (const char* key : {"problem", "method", "start"}) {
    if (const Node* part = document.root.find(key)) visit_globs_and_texts(*part, visit);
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

Names globbed_files(const Document& document) {
  std::set<std::string> files;
  visit_case_values(document, [&](const Node& node) {
    if (node.is_table()) std::ranges::copy(matches_of_each_pattern(node), std::inserter(files, files.end()));
  });
  return {files.begin(), files.end()};
}

Names files_named_in(const Document& document) {
  std::set<std::string> files;
  visit_case_values(document, [&](const Node& node) {
    Names paths = node.is_table() ? matches_of_each_pattern(node) : split_list(node.text());
    if (node.is_text()) paths.push_back(node.text());
    for (std::string& path : paths) {
      files.insert(path);
      std::ranges::replace(path, '\\', '/');
      files.insert(path);
    }
  });
  std::erase_if(files, [&](const std::string& path) {
    std::error_code unreachable;
    return !std::filesystem::is_regular_file(document.path.parent_path() / path, unreachable);
  });
  return {files.begin(), files.end()};
}

}  // namespace splitlab
