#include "experiment/axes.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "experiment/named_files.hpp"

namespace splitlab {
namespace {

/// Rounds to 14 digits, so that 0.1 + 2 * 0.1 becomes the 0.3 that the user would type, and so gives the same
/// case.
double rounded_as_typed(double value) { return parse_number(fmt::format("{:.14g}", value)).value_or(value); }

struct Progression {
  bool geometric = false;
  /// The difference of neighbouring values or, in a geometric progression, their ratio.
  double stride = 1;
  double count = 0;
};

Progression progression_of(const Node& range, double from, double to) {
  const Node *step = range.find("step"), *times = range.find("times"), *count = range.find("count");
  const Node* scale = range.find("scale");
  if (int{step != nullptr} + int{times != nullptr} + int{count != nullptr} > 1) {
    throw range.error("a range takes one of step, times and count");
  }
  if (scale != nullptr && count == nullptr) throw scale->error("scale goes with count");
  Progression result{.geometric =
                         times != nullptr || (scale != nullptr && scale->choice({"linear", "log"}) == "log")};
  if (result.geometric && !(to / from > 0 && std::isfinite(to / from))) {
    throw range.error("the ends of a geometric range must have one sign, and neither can be 0");
  }
  if (count != nullptr) {
    result.count = static_cast<double>(count->integer(2));
    result.stride =
        result.geometric ? std::pow(to / from, 1 / (result.count - 1)) : (to - from) / (result.count - 1);
    return result;
  }
  if (const Node* given = result.geometric ? times : step) result.stride = given->number();
  const double strides =
      result.geometric ? std::log(to / from) / std::log(result.stride) : (to - from) / result.stride;
  if (!std::isfinite(strides) || strides < 0 || (result.geometric && result.stride <= 0)) {
    throw range.error(fmt::format("a range with {} = {} never gets from {} to {}",
                                  result.geometric ? "times" : "step", result.stride, from, to));
  }
  constexpr double rounding = 1e-9;
  result.count = std::floor(strides + rounding) + 1;
  return result;
}

/// Expands a range `{from, to, step | times | count, scale}` into its values. `to` is included if a step
/// lands on it.
std::vector<double> range_values(const Node& range) {
  const double from = range.at("from").number(), to = range.at("to").number();
  const auto [geometric, stride, count] = progression_of(range, from, to);
  check_case_count(count, range);
  std::vector<double> values = {from};
  while (static_cast<double>(values.size()) < count) {
    const auto k = static_cast<double>(values.size());
    const double value = geometric ? from * std::pow(stride, k) : from + k * stride;
    const bool is_rounded_zero = !geometric && std::abs(value) < 1e-9 * std::abs(stride);
    values.push_back(is_rounded_zero ? 0 : rounded_as_typed(value));
  }
  if (range.find("count") != nullptr) values.back() = to;
  return values;
}

std::span<const Node> axis_items(const Node& member) {
  if (member.items().empty()) throw member.error(fmt::format("the list of {} is empty", member.key));
  return member.items();
}

const Names value_table_keys = {"from", "to", "step", "times", "count", "scale", "tune", "minimise", "glob"};

/// Whether a table holds a nested component's settings, and not a range, a glob or a tuning range. It may
/// leave the component's name to a default.
bool is_nested_component(const Node& item) {
  if (!item.is_table() || item.members().empty()) return false;
  return item.find("name") != nullptr || std::ranges::none_of(value_table_keys, [&](const std::string& key) {
           return item.find(key) != nullptr;
         });
}

/// Returns the key of a setting. A nested component's name gets the key of the parameter that holds it, so
/// `splitting.smoother.name` becomes `splitting.smoother`.
std::string setting_key(const std::string& prefix, const std::string& name) {
  std::string key = prefix + lower_case(name);
  const bool is_top = key == "solver.name" || key == "splitting.name" || key == "strategy.name";
  return key.ends_with(".name") && !is_top ? key.substr(0, key.rfind('.')) : key;
}

}  // namespace

void check_case_count(double count, const Node& where) {
  if (count <= most_cases) return;
  throw where.error(
      fmt::format("{:.6g} cases or more are over the limit of {} cases in a file", count, most_cases));
}

const Setting* find_setting(const Settings& settings, std::string_view key) {
  const auto found = std::ranges::find(settings, key, &Setting::key);
  return found == settings.end() ? nullptr : &*found;
}

void Axes::set_axis(Axis axis, const Node& where) {
  // Zipped axes add no cases, so the limit on cases would not stop many long ranges from filling the memory.
  // The total number of values is limited too.
  constexpr double most_zipped = 4;
  for (Settings& alternative : axis.alternatives) {
    for (Setting& setting : alternative) setting.varies = axis.alternatives.size() > 1;
  }
  std::erase_if(axes_, [&](const Axis& other) { return other.key == axis.key; });
  axes_.push_back(std::move(axis));
  double values = 0;
  for (const Axis& each : axes_) values += static_cast<double>(each.alternatives.size());
  check_case_count(values / most_zipped, where);
}

void Axes::add(const Node& member, const std::string& prefix) {
  if (lower_case(member.key) == "zip") {
    const auto keys = axis_items(member);
    if (!keys[0].is_list()) return zips_.push_back({&member, prefix});
    for (const Node& group : keys) zips_.push_back({&group, prefix});
    return;
  }
  if (is_nested_component(member)) return add_group(member, prefix);
  Axis axis{.key = setting_key(prefix, member.key)};
  for (const Node& item : axis_items(member)) {
    add_values(item, prefix, axis);
    check_case_count(static_cast<double>(axis.alternatives.size()), member);
  }
  set_axis(std::move(axis), member);
}

void Axes::add_values(const Node& item, const std::string& prefix, Axis& axis) {
  const auto add_value = [&](const Value& value) { axis.alternatives.push_back({{axis.key, &item, value}}); };
  if (!item.is_table()) return add_value(item.value());
  if (is_nested_component(item)) return add_combinations(item, prefix, axis);
  item.allow_keys(value_table_keys);
  if (item.find("tune") != nullptr) {
    item.allow_keys({"tune", "minimise"});
    add_value("tuned");
  } else if (item.find("glob") != nullptr) {
    std::ranges::for_each(glob_matches(item, *warnings_), add_value);
  } else {
    item.allow_keys({"from", "to", "step", "times", "count", "scale"});
    std::ranges::for_each(range_values(item), add_value);
  }
}

void Axes::add_combinations(const Node& table, const std::string& prefix, Axis& axis) {
  Axes inner(*warnings_);
  inner.add_group(table, prefix);
  check_case_count(static_cast<double>(axis.alternatives.size()) + inner.count(), table);
  std::ranges::move(inner.combinations(), std::back_inserter(axis.alternatives));
}

void Axes::add_group(const Node& group, const std::string& prefix) {
  for (const Node& member : group.members()) add(member, prefix + lower_case(group.key) + ".");
}

void Axes::add_component(const Node& component) {
  if (component.is_table()) {
    component.at("name");
    return add_group(component);
  }
  Axis axis{.key = lower_case(component.key)};
  for (const Node& item : axis_items(component)) {
    if (!item.is_table()) {
      axis.alternatives.push_back({{axis.key + ".name", &item, item.value()}});
      continue;
    }
    item.at("name");
    add_combinations(item, "", axis);
  }
  set_axis(std::move(axis), component);
}

std::vector<std::size_t> Axes::zip_leaders() const {
  std::vector<std::size_t> leader(axes_.size());
  std::iota(leader.begin(), leader.end(), 0);
  Names keys;
  for (const Axis& axis : axes_) keys.push_back(axis.key);
  std::vector<bool> zipped(axes_.size());
  for (const Zip& zip : zips_) {
    std::vector<std::size_t> members;
    for (const Node& item : axis_items(*zip.keys)) {
      const std::string key =
          item.located([&] { return match_name("key to zip", setting_key(zip.prefix, item.text()), keys); });
      const auto index = static_cast<std::size_t>(std::ranges::find(keys, key) - keys.begin());
      if (zipped[index]) throw item.error(fmt::format("{} is zipped twice", key));
      zipped[index] = true;
      members.push_back(index);
      const Axis &first = axes_[members[0]], &axis = axes_[index];
      if (axis.alternatives.size() != first.alternatives.size()) {
        throw item.error(fmt::format("zipped lists must be of one length, but {} has {} values and {} has {}",
                                     first.key, first.alternatives.size(), key, axis.alternatives.size()));
      }
    }
    for (const std::size_t index : members) leader[index] = std::ranges::min(members);
  }
  return leader;
}

double Axes::count() const {
  const auto leader = zip_leaders();
  double product = 1;
  for (std::size_t i = 0; i < axes_.size(); ++i) {
    if (leader[i] == i) product *= static_cast<double>(axes_[i].alternatives.size());
  }
  return product;
}

std::vector<Settings> Axes::combinations() const {
  const auto leader = zip_leaders();
  std::vector<Settings> all(static_cast<std::size_t>(count()));
  // The position on each axis. They are advanced like the digits of a counter, the last one first.
  std::vector<std::size_t> position(axes_.size());
  for (Settings& combination : all) {
    for (std::size_t i = 0; i < axes_.size(); ++i) {
      const Settings& chosen = axes_[i].alternatives[position[leader[i]]];
      combination.insert(combination.end(), chosen.begin(), chosen.end());
    }
    for (std::size_t i = axes_.size(); i-- > 0;) {
      if (leader[i] != i) continue;
      if (++position[i] < axes_[i].alternatives.size()) break;
      position[i] = 0;
    }
  }
  return all;
}

}  // namespace splitlab
