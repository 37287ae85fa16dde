#include "report/data/varying_keys.hpp"

#include <algorithm>
#include <array>
#include <map>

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

void add_leaves(std::string_view object, const std::string& path, std::vector<Leaf>& leaves) {
  for (const std::string_view member : members_of(object)) {
    const std::size_t colon = member.find("\":");
    const std::string name(member.substr(1, colon - 1));
    const std::string_view value = member.substr(colon + 2);
    if (value.starts_with('{') && !value.starts_with(R"({"tune":[)")) {
      add_leaves(value, path + name + '.', leaves);
    } else {
      leaves.emplace_back(name == "name" ? path.substr(0, path.size() - 1) : path + name, value);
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

/// Notes, for each key, the first position at which it differs from the case that opens its group.
class Changes {
 public:
  void compare(std::size_t source, const std::string& first, const std::string& other,
               std::int64_t position) {
    if (first == other) return;
    const std::string key(sources[source].key);
    if (!key.ends_with('.')) return note(key, source, position);
    std::vector<Leaf> before, after;
    add_leaves(first, "", before);
    add_leaves(other, "", after);
    const auto note_missing = [&](const auto& leaves, const auto& others) {
      for (const Leaf& leaf : leaves) {
        if (std::ranges::find(others, leaf) == others.end()) note(key + leaf.first, source, position);
      }
    };
    note_missing(before, after);
    note_missing(after, before);
  }

  Keys slowest_first() const {
    std::vector<std::pair<Order, std::string>> sorted;
    sorted.reserve(changes_.size());
    for (const auto& [key, order] : changes_) sorted.emplace_back(order, key);
    std::ranges::sort(sorted);
    Keys keys;
    for (const auto& change : sorted) keys.emplace_back(change.second);
    return keys;
  }

 private:
  using Order = std::pair<std::size_t, std::int64_t>;

  void note(const std::string& key, std::size_t source, std::int64_t position) {
    changes_.try_emplace(key, source, -position);
  }

  std::map<std::string, Order> changes_;
};

}  // namespace

Keys find_varying_keys(Database& database) {
  std::string columns;
  for (const Source& source : sources) columns += std::string(source.column) + ", ";
  using Texts = std::array<std::string, sources.size()>;
  // The first case of each problem label and of each method.
  std::map<std::pair<std::size_t, std::string>, Texts> openers;
  Changes changes;
  Texts texts;
  for (auto row = database.prepare("SELECT " + columns + "position FROM declared ORDER BY position");
       row.step();) {
    for (std::size_t i = 0; i < sources.size(); ++i) texts[i] = row.text(static_cast<int>(i));
    const std::int64_t position = row.integer(sources.size());
    for (const std::size_t group : {problem_source, method_source}) {
      const Texts& opener = openers.try_emplace({group, texts[group]}, texts).first->second;
      const Texts& any = openers.lower_bound({group, ""})->second;
      for (std::size_t i = 0; i < sources.size(); ++i) {
        if (sources[i].within == group)
          changes.compare(i, (i == group ? any : opener)[i], texts[i], position);
      }
    }
  }
  return changes.slowest_first();
}

}  // namespace splitlab::report
