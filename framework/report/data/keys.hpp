#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "store/database.hpp"

namespace splitlab::report {

/// Something that is known of a case: `method`, `iterations`, `problem.cells`, `metric.NAME`.
class Key {
 public:
  /// Throws InputError, with the nearest valid name, if no case could have it.
  explicit Key(std::string_view name);

  const std::string& name() const { return name_; }
  /// The name without its prefix.
  std::string label() const;

  /// SQL for the value that was used, and for the one that the file declared.
  std::string used_sql() const;
  std::string declared_sql() const;

  bool is_parameter() const;
  bool is_metric() const { return name_.starts_with("metric."); }
  /// It tells methods apart, and not problems.
  bool describes_method() const;
  /// It has one of the usual names of a problem's size; SizeKeys finds the others.
  bool is_grid_size() const;
  /// Its values need no "key = " in front of them.
  bool is_name() const;

  /// The same key, for which a parameter that the file left out has no declared value.
  Key strictly_declared() const;

  bool operator==(const Key& other) const { return name_ == other.name_; }

 private:
  std::string name_;
  bool is_strict_ = false;
};

using Keys = std::vector<Key>;

/// The index of `text` in `list`, to whose end it is added if it is not there yet.
int find_or_add(Names& list, const std::string& text);

/// The text by which a key's values are grouped, matched and shown; empty for NULL.
std::string key_text(const SqlValue& value);

/// The columns that an SQL expression over the cases reads, as SQLite compiles it; none if it does not
/// compile.
Names columns_read_by(const std::string& expression);

/// What a cell shows or a plot draws.
struct Quantity {
  explicit Quantity(const Key& key);
  Quantity(std::string expression, std::string heading);

  std::string sql;
  std::string label;
  /// The label of the method that it is divided by, if any.
  std::string relative_to;
  int digits = 3;
  /// The exponent of its growth in 1/h is wanted.
  bool is_order = false;
  bool shown_if_failed = false;
  /// Less is better.
  bool is_cost = false;
  bool is_time = false;

  bool measures_the_same_as(const Quantity& other) const {
    return sql == other.sql && relative_to == other.relative_to && is_order == other.is_order;
  }
};

/// A `where`: the cases that pass every filter and the SQL condition.
struct Selection {
  struct Filter {
    Key key;
    Names any_of;
  };

  std::vector<Filter> filters;
  std::string sql;
};

}  // namespace splitlab::report
