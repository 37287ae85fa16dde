#include "experiment/exclusions.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "base/file_stem.hpp"

namespace splitlab {
namespace {

// These functions call `visit(key, value)` for each key that a condition can test in a problem or in a
// method.

template <class Visit>
void visit_choice(Kind kind, const Choice& choice, Visit& visit) {
  const std::string name(name_of(kind));
  visit(name, choice.name);
  visit(name + ".name", choice.name);
  for (const auto& [key, value] : choice.values) visit(name + "." + lower_case(key), value);
}

template <class Visit>
void visit_keys(const ProblemVariant& problem, Visit visit) {
  visit("problem", problem.label);
  visit_choice(Kind::problem, problem.choice, visit);
  if (const auto file = problem.choice.values.find("file"); file != problem.choice.values.end())
    visit("problem.file.stem", std::string(file_stem(to_text(file->second))));
}

template <class Visit>
void visit_keys(const MethodVariant& method, Visit visit) {
  const Request& request = method.request;
  visit("method", method.label);
  for (const Kind kind : {Kind::splitting, Kind::strategy, Kind::solver})
    visit_choice(kind, request.choice(kind), visit);
  visit("tolerance",
        request.tolerance_formula.empty() ? Value(request.stop.tolerance) : request.tolerance_formula);
  visit("measure", request.stop.measure);
  visit("max_iterations", request.stop.max_iterations);
  visit("start", request.start);
  visit("threads", std::int64_t{request.threads});
}

std::optional<double> number_in(const Value& value) {
  const auto* text = std::get_if<std::string>(&value);
  return text != nullptr ? parse_number(*text) : as_number(value);
}

bool same_value(const Value& left, const Value& right) {
  const auto number = number_in(left);
  return number ? number == number_in(right) : lower_case(to_text(left)) == lower_case(to_text(right));
}

/// Calls `action(key, node)` for each value or list in `table`, at any depth. A nested component's `name`
/// gets the key of its table.
template <class Action>
void for_each_leaf(const Node& table, const std::string& path, const Action& action) {
  for (const Node& member : table.members()) {
    const std::string key = lower_case(member.key),
                      whole = path.empty() ? key : fmt::format("{}.{}", path, key);
    if (member.is_table()) {
      for_each_leaf(member, whole == "stop" ? "" : whole, action);
    } else {
      action(key == "name" && path.find('.') != path.npos ? path : whole, member);
    }
  }
}

/// The keys that the cases have, each with those of its values that are not numbers.
using KnownNames = std::map<std::string, std::set<std::string>>;

void check_condition(const std::string& key, const Node& values, const KnownNames& known) {
  Names keys;
  for (const auto& entry : known) keys.push_back(entry.first);
  const auto& names = known.at(values.located([&] { return match_name("key", key, keys); }));
  for (const Node& item : values.items()) {
    if (number_in(item.value())) continue;
    if (names.empty()) throw item.error(fmt::format("{} is a number, not '{}'", key, item.text()));
    if (item.is_text())
      item.located([&] { return match_name(key, item.text(), {names.begin(), names.end()}); });
  }
}

}  // namespace

Exclusions::Exclusions(std::span<const Node> tables, const Problems& problems, const Methods& methods) {
  if (tables.empty()) return;
  KnownNames known;
  const auto add_known = [&](const std::string& key, const Value& value) {
    auto& names = known[key];
    if (!number_in(value)) names.insert(to_text(value));
  };
  for (const auto& problem : problems) visit_keys(*problem, add_known);
  for (const auto* method : methods) visit_keys(*method, add_known);
  for (const Node& table : tables) {
    auto& rule = rules_.emplace_back();
    for_each_leaf(table, "",
                  [&](const std::string& key, const Node& values) { rule.push_back({key, &values}); });
    if (rule.empty()) throw table.error("an [[exclude]] without a condition would leave out every case");
    for (const Condition& condition : rule) check_condition(condition.key, *condition.values, known);
  }
}

bool Exclusions::exclude(const ProblemVariant& problem, const MethodVariant& method) const {
  const auto holds = [&](const Condition& condition) {
    bool met = false;
    const auto compare = [&](const std::string& key, const Value& value) {
      if (key != condition.key) return;
      for (const Node& item : condition.values->items()) met = met || same_value(item.value(), value);
    };
    condition.key.starts_with("problem") ? visit_keys(problem, compare) : visit_keys(method, compare);
    return met;
  };
  return std::ranges::any_of(rules_, [&](const auto& rule) { return std::ranges::all_of(rule, holds); });
}

}  // namespace splitlab
