#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "experiment/document.hpp"

// Expands the lists, ranges and zips of one [[problem]] or [[method]] into every combination of their values.
namespace splitlab {

inline constexpr std::size_t most_cases = 500'000;

/// Throws, at `where`, if `count` is over `most_cases`.
void check_case_count(double count, const Node& where);

/// One value of one key.
struct Setting {
  /// The key in lower case, with its group: `cells`, `solver.name`, `splitting.smoother.omega`,
  /// `stop.tolerance`.
  std::string key;
  /// The place in the file that gave the value: a scalar, a range, or a `tune` or `glob` table.
  const Node* node = nullptr;
  Value value;
  /// Whether the key takes other values in other combinations.
  bool varies = false;

  bool is_tuned() const { return node->is_table() && node->find("tune") != nullptr; }
  bool is_globbed() const { return node->is_table() && node->find("glob") != nullptr; }
};

using Settings = std::vector<Setting>;

/// The setting of `key`, or null.
const Setting* find_setting(const Settings& settings, std::string_view key);

/// The grid of one block. Each key is an axis with a list of values. The combinations are the product of the
/// axes, except that zipped axes advance together.
class Axes {
 public:
  /// Warnings are appended to `warnings`, which must outlive this object.
  explicit Axes(Names& warnings) : warnings_(&warnings) {}

  /// Adds the values of one key, or the keys of a nested component; they replace those that the key had. A
  /// `zip` is applied in `combinations`.
  void add(const Node& member, const std::string& prefix = "");
  /// Adds a table of keys, such as `stop`.
  void add_group(const Node& group, const std::string& prefix = "");
  /// Adds a method's splitting, strategy or solver: a name, a table with a name, or a list of those.
  void add_component(const Node& component);

  /// Returns the number of combinations, without making them.
  double count() const;
  /// Returns every combination. The key that was written first changes slowest.
  std::vector<Settings> combinations() const;

 private:
  struct Axis {
    std::string key;
    /// The points of the axis. A point has several settings if it is a nested component with its parameters.
    std::vector<Settings> alternatives;
  };
  struct Zip {
    const Node* keys;
    std::string prefix;
  };

  void add_values(const Node& item, const std::string& prefix, Axis& axis);
  void add_combinations(const Node& table, const std::string& prefix, Axis& axis);
  void set_axis(Axis axis, const Node& where);
  /// Returns, for each axis, the index of the first axis that it is zipped with, or its own index if it is
  /// not zipped.
  std::vector<std::size_t> zip_leaders() const;

  Names* warnings_;
  std::vector<Axis> axes_;
  std::vector<Zip> zips_;
};

}  // namespace splitlab
