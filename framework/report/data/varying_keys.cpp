#include <algorithm>
#include <array>
#include <map>
#include <set>

#include "report/data/results.hpp"

namespace splitlab::report {
namespace {

/// The `"name":value` members of a JSON object, undecoded: they are only compared, and there may be a
/// million.
std::vector<std::string_view> members_of(std::string_view object) {
  std::vector<std::string_view> members;
  int depth = 0;
  bool in_text = false;
  for (std::size_t i = 0, first = 1; i < object.size(); ++i) {
    const char letter = object[i];
    if (letter == '\\') ++i;
    if (letter == '"') in_text = !in_text;
    if (in_text) continue;
    depth +=
        static_cast<int>(letter == '{' || letter == '[') - static_cast<int>(letter == '}' || letter == ']');
    if (((letter == ',' && depth == 1) || depth == 0) && i > first) {
      members.push_back(object.substr(first, i - first));
      first = i + 1;
    }
  }
  return members;
}

/// A parameter's path and its undecoded value.
using Leaf = std::pair<std::string, std::string_view>;

void add_leaves(std::string_view object, const std::string& path, std::set<Leaf>& leaves) {
  for (const std::string_view member : members_of(object)) {
    const std::size_t colon = member.find("\":");
    const std::string name(member.substr(1, colon - 1));
    const std::string_view value = member.substr(colon + 2);
    if (value.starts_with('{') && !value.starts_with(R"({"tune":[)")) {
      add_leaves(value, path + name + '.', leaves);
    } else {
      leaves.emplace(name == "name" ? path.substr(0, path.size() - 1) : path + name, value);
    }
  }
}

struct Source {
  std::string_view column;
  /// The key, or for a JSON column the prefix of its keys.
  std::string_view key;
  /// The source within whose values this one must differ to count; itself if none.
  std::size_t within;
};

constexpr std::size_t problem_source = 0;
constexpr std::size_t method_source = 8;
constexpr std::array<Source, 15> sources = {{{"problem_label", "problem", problem_source},
                                             {"problem", "problem.name", problem_source},
                                             {"declared_problem", "problem.", problem_source},
                                             {"declared_tolerance", "tolerance", method_source},
                                             {"measure", "measure", method_source},
                                             {"max_iterations", "max_iterations", method_source},
                                             {"start", "start", method_source},
                                             {"threads", "threads", method_source},
                                             {"method", "method", method_source},
                                             {"solver", "solver", method_source},
                                             {"declared_solver", "solver.", method_source},
                                             {"splitting", "splitting", method_source},
                                             {"declared_splitting", "splitting.", method_source},
                                             {"strategy", "strategy", method_source},
                                             {"declared_strategy", "strategy.", method_source}}};

/// For each key that varies: the index of its source, and minus the position of the first case in which it
/// changes. Sorting by this pair puts the keys of each source with the slowest first.
using FirstChanges = std::map<std::string, std::pair<std::size_t, std::int64_t>>;

/// Records each key in which two values of a source differ, unless an earlier case has changed that key.
void note_changes(FirstChanges& changes, std::size_t source, const std::string& first,
                  const std::string& other, std::int64_t position) {
  if (first == other) return;
  const std::string key(sources[source].key);
  if (!key.ends_with('.')) {
    changes.try_emplace(key, source, -position);
    return;
  }
  std::set<Leaf> before, after;
  add_leaves(first, "", before);
  add_leaves(other, "", after);
  std::vector<Leaf> different;
  std::ranges::set_symmetric_difference(before, after, std::back_inserter(different));
  for (const Leaf& leaf : different) changes.try_emplace(key + leaf.first, source, -position);
}

}  // namespace

const Keys& Results::varying_keys() const {
  if (varying_keys_) return *varying_keys_;
  std::string columns;
  for (const Source& source : sources) columns += std::string(source.column) + ", ";
  using Texts = std::array<std::string, sources.size()>;
  // The first case of each problem label and of each method.
  std::map<std::pair<std::size_t, std::string>, Texts> openers;
  FirstChanges changes;
  Texts texts;
  for (auto row = database_.prepare("SELECT " + columns + "position FROM declared ORDER BY position");
       row.step();) {
    for (std::size_t i = 0; i < sources.size(); ++i) texts[i] = row.text(static_cast<int>(i));
    const std::int64_t position = row.integer(sources.size());
    for (const std::size_t group : {problem_source, method_source}) {
      const Texts& opener = openers.try_emplace({group, texts[group]}, texts).first->second;
      const Texts& any = openers.lower_bound({group, ""})->second;
      for (std::size_t i = 0; i < sources.size(); ++i) {
        if (sources[i].within == group)
          note_changes(changes, i, (i == group ? any : opener)[i], texts[i], position);
      }
    }
  }
  Names names;
  for (const auto& change : changes) names.push_back(change.first);
  std::ranges::stable_sort(names, {}, [&](const std::string& name) { return changes.at(name); });
  return varying_keys_.emplace(names.begin(), names.end());
}

}  // namespace splitlab::report
