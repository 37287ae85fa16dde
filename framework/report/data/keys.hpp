#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "store/database.hpp"

// The terms in which an experiment file refers to its results (keys, quantities and selections), and their
// translation into SQL.
namespace splitlab::report {

/// The name of a property of a case, such as `method`, `iterations`, `problem.cells` or `metric.NAME`.
class Key {
 public:
  /// Throws InputError, which suggests the nearest valid name, if no case could have such a property.
  explicit Key(std::string_view name);

  const std::string& name() const { return name_; }
  /// The name without its prefix: `cells` for `problem.cells`.
  std::string label() const;

  /// An SQL expression for the value that the run used, which may have been tuned or derived.
  std::string used_sql() const;
  /// An SQL expression for the value as the file declared it, such as the formula "0.1*h". For a parameter
  /// that the file left out, it gives the value that was used.
  std::string declared_sql() const;

  bool is_parameter() const;
  bool is_metric() const { return name_.starts_with("metric."); }
  /// True for `method`, and for the name or a parameter of the splitting, the strategy or the solver.
  bool describes_method() const;
  /// True for the usual names of a problem's size, such as `problem.cells`. SizeKeys recognises other names.
  bool is_grid_size() const;
  /// True if the key's values are names, which a label shows without "key = " in front.
  bool is_name() const;

  /// Returns a copy whose `declared_sql` gives NULL for a parameter that the file left out.
  Key as_declared_only() const;

  bool operator==(const Key& other) const { return name_ == other.name_; }

 private:
  std::string name_;
  bool ignores_used_value_ = false;
};

using Keys = std::vector<Key>;

/// Returns the index of `text` in `list`, after appending it if it is not there yet.
int find_or_add(Names& list, const std::string& text);

/// The text by which a key's values are grouped, matched and shown. NULL gives the empty text.
std::string key_text(const SqlValue& value);

/// Returns the columns that an SQL expression over the cases reads, or none if it does not compile. It is
/// defined in results.cpp, since it needs the views that are created there.
Names columns_read_by(const std::string& expression);

/// A value that a table cell shows or a plot draws: a key, or an SQL expression over the cases.
struct Quantity {
  explicit Quantity(const Key& key);
  Quantity(std::string expression, std::string heading);

  std::string sql;
  std::string label;
  /// The label of the method by whose value this quantity is divided; empty if it is not a ratio.
  std::string relative_to;
  /// The number of significant digits to show.
  int digits = 3;
  /// True if the table shows the exponent p of the fit value ~ (1/h)^p, and not the value itself.
  bool is_order = false;
  /// True if the value is shown even for a case that did not converge.
  bool shown_if_failed = false;
  /// True for a count or a time, of which less is better.
  bool is_cost = false;
  bool is_time = false;

  bool measures_the_same_as(const Quantity& other) const {
    return sql == other.sql && relative_to == other.relative_to && is_order == other.is_order;
  }
};

/// The `where` of a table, plot, claim or published value. It selects the cases that pass every filter and
/// the SQL condition.
struct Selection {
  /// A case passes a filter if the text of its `key` is one of `any_of`.
  struct Filter {
    Key key;
    Names any_of;
  };

  std::vector<Filter> filters;
  std::string sql;
};

}  // namespace splitlab::report
