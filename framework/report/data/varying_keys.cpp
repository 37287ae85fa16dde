// Results::varying_keys: finds the keys that differ among the cases of an experiment. They are the default
// rows of a table, and the labels of a plot's curves.
#include <algorithm>
#include <set>

#include "report/data/results.hpp"

namespace splitlab::report {
namespace {

/// Splits a JSON object into its `"name":value` members. They are not decoded, since they are only compared
/// and an experiment may have a million cases.
std::vector<std::string_view> members_of(std::string_view object) {
  std::vector<std::string_view> members;
  int depth = 0;
  bool in_string = false;
  for (std::size_t i = 0, first = 1; i < object.size(); ++i) {
    const char character = object[i];
    if (character == '\\') ++i;
    if (character == '"') in_string = !in_string;
    if (in_string) continue;
    depth += static_cast<int>(character == '{' || character == '[') -
             static_cast<int>(character == '}' || character == ']');
    if (((character == ',' && depth == 1) || depth == 0) && i > first) {
      members.push_back(object.substr(first, i - first));
      first = i + 1;
    }
  }
  return members;
}

/// A parameter's path and its undecoded value.
using Leaf = std::pair<std::string, std::string_view>;

/// Adds the parameters of a JSON object to `leaves`, with those of its nested components.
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

/// A column of the view `declared`, from which one key or several come.
struct KeySource {
  std::string_view column;
  /// The name of the key. For a column of JSON parameters it is the prefix of their keys, and ends in a dot.
  std::string_view key;
  /// The index of the source that groups the cases: the problem's label or the method's. A key counts as
  /// varying only if it differs within a group. The two labels themselves are compared across groups.
  std::size_t group_source;
};

constexpr std::size_t problem_source = 0;
constexpr std::size_t method_source = 9;
constexpr std::array<KeySource, 16> sources = {{{"problem_label", "problem", problem_source},
                                                {"problem", "problem.name", problem_source},
                                                {"declared_problem", "problem.", problem_source},
                                                {"declared_tolerance", "tolerance", method_source},
                                                {"measure", "measure", method_source},
                                                {"max_iterations", "max_iterations", method_source},
                                                {"start", "start", method_source},
                                                {"rebuild", "rebuild", method_source},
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

/// The number of different combinations of the keys' values among the cases.
SqlValue count_combinations(Database& database, const Names& keys) {
  std::string columns = "1";
  for (const std::string& key : keys) columns += ", " + Key(key).as_declared_only().declared_sql();
  return database.prepare("SELECT count(*) FROM (SELECT DISTINCT " + columns + " FROM declared AS current)")
      .single();
}

/// Removes the keys of the partner files that merely follow other keys, as "{file.stem}_b.npy" follows
/// `file`. Such a key stays if it tells cases apart that the others do not.
void remove_partners(Names& keys, const Names& partner_keys, Database& database) {
  for (const std::string& partner : partner_keys) {
    Names others = keys;
    if (std::erase(others, partner) > 0 &&
        count_combinations(database, others) == count_combinations(database, keys))
      keys = std::move(others);
  }
}

}  // namespace

const Keys& Results::varying_keys() const {
  if (varying_keys_) return *varying_keys_;
  std::string columns;
  for (const KeySource& source : sources) columns += std::string(source.column) + ", ";
  using Texts = std::array<std::string, sources.size()>;
  // The first case of each problem label and of each method. Every later case of the group is compared with
  // it.
  std::map<std::pair<std::size_t, std::string>, Texts> first_cases;
  FirstChanges changes;
  Texts texts;
  for (auto row = database.prepare("SELECT " + columns + "position FROM declared ORDER BY position");
       row.step();) {
    for (std::size_t i = 0; i < sources.size(); ++i) texts[i] = row.text(static_cast<int>(i));
    const std::int64_t position = row.integer(sources.size());
    for (const std::size_t group : {problem_source, method_source}) {
      const Texts& first_of_group = first_cases.try_emplace({group, texts[group]}, texts).first->second;
      const Texts& first_group = first_cases.lower_bound({group, ""})->second;
      for (std::size_t i = 0; i < sources.size(); ++i) {
        if (sources[i].group_source == group)
          note_changes(changes, i, (i == group ? first_group : first_of_group)[i], texts[i], position);
      }
    }
  }
  Names names;
  for (const auto& change : changes) names.push_back(change.first);
  std::ranges::stable_sort(names, {}, [&](const std::string& name) { return changes.at(name); });
  remove_partners(names, sections.partner_keys, database);
  return varying_keys_.emplace(names.begin(), names.end());
}

}  // namespace splitlab::report
