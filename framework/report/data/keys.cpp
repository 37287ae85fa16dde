#include "report/data/keys.hpp"

#include <algorithm>
#include <cmath>

namespace splitlab::report {
namespace {

const Names component_kinds = {"problem", "splitting", "strategy", "solver"};
const Names time_columns = {"seconds", "setup_seconds", "solve_seconds"};
const Names count_columns = {"iterations",         "cycles", "products", "solves", "peak_memory_bytes",
                             "method_memory_bytes"};

bool is_among(const Names& names, std::string_view name) { return std::ranges::count(names, name) > 0; }

std::string prefix_of(const std::string& name) { return name.substr(0, name.find('.')); }

/// An SQL expression for the parameter at a path, such as `smoother.omega`, in a JSON column. For a nested
/// component it gives the component's name. Booleans are spelled out, since SQLite would read them as 1 and
/// 0.
std::string json_member(const std::string& column, const std::string& path) {
  if (path.ends_with(".stem"))
    return fmt::format("file_stem({})", json_member(column, path.substr(0, path.rfind('.'))));
  std::string steps;
  for (const char character : path) steps += character == '.' ? R"(".")" : std::string(1, character);
  // A path with dots may also be stored as one member whose name contains the dots.
  const std::string flat_member = steps == path ? "NULL" : fmt::format(R"({}->>'$."{}"')", column, path);
  return fmt::format(
      R"(CASE coalesce(json_type({0}, '$."{1}"'), '') WHEN 'true' THEN 'true' WHEN 'false' THEN 'false' )"
      R"(WHEN 'object' THEN coalesce({0}->>'$."{1}".name', {0}->>'$."{1}"') WHEN '' THEN {2} ELSE {0}->>'$."{1}"' END)",
      column, steps, flat_member);
}

}  // namespace

Key::Key(std::string_view name) {
  if (lower_case(name).starts_with("stop.")) name.remove_prefix(name.find('.') + 1);
  const auto dot = name.find('.');
  Names valid = component_kinds;
  if (dot == name.npos) {
    valid.insert(valid.end(), {"method", "tolerance", "measure", "max_iterations", "start", "rebuild",
                               "threads", "status", "message", "residual", "error", "unknowns", "h"});
    valid.insert(valid.end(), count_columns.begin(), count_columns.end());
    valid.insert(valid.end(), time_columns.begin(), time_columns.end());
    try {
      name_ = match_name("key", name, valid);
    } catch (const InputError& error) {
      throw InputError("{}; a parameter is written as problem.{}", error.what(), name);
    }
    return;
  }
  valid.emplace_back("metric");
  const std::string prefix = match_name("prefix", name.substr(0, dot), valid);
  const std::string_view member = name.substr(dot + 1);
  if (member.empty() || member.find_first_of("'\"\\") != member.npos)
    throw InputError("'{}' is not a key", name);
  name_ = prefix + '.' + (prefix == "metric" ? std::string(member) : lower_case(member));
  if (name_.ends_with(".name") && name_ != "problem.name" && prefix != "metric")
    name_.erase(name_.rfind('.'));
}

std::string Key::label() const { return name_.substr(name_.find('.') + 1); }

bool Key::is_parameter() const { return name_ != label() && !is_metric() && name_ != "problem.name"; }

bool Key::describes_method() const {
  return name_ == "method" || (is_among(component_kinds, prefix_of(name_)) && prefix_of(name_) != "problem");
}

bool Key::is_name() const {
  return name_ == "method" || name_ == "problem.name" || is_among(component_kinds, name_);
}

bool Key::is_grid_size() const {
  return is_among({"problem.cells", "problem.cells_y", "problem.cells_z", "problem.size", "unknowns", "h"},
                  name_);
}

std::string Key::used_sql() const {
  if (name_ == "problem") return "problem_label";
  if (name_ == "problem.name") return "problem";
  if (is_metric()) {
    return fmt::format("(SELECT m.value FROM metrics m WHERE m.run_id = current.run_id AND m.name = '{}')",
                       label());
  }
  return is_parameter() ? json_member(prefix_of(name_) + "_params", label()) : name_;
}

std::string Key::declared_sql() const {
  if (name_ == "tolerance") return "declared_tolerance";
  if (!is_parameter()) return used_sql();
  const std::string declared = json_member("declared_" + prefix_of(name_), label());
  return ignores_used_value_ ? declared : fmt::format("coalesce({}, {})", declared, used_sql());
}

Key Key::as_declared_only() const {
  Key strict = *this;
  strict.ignores_used_value_ = true;
  return strict;
}

int find_or_add(Names& list, const std::string& text) {
  const auto index = std::ranges::find(list, text) - list.begin();
  if (index == std::ssize(list)) list.push_back(text);
  return static_cast<int>(index);
}

std::string key_text(const SqlValue& value) {
  if (!value) return "";
  const auto* real = std::get_if<double>(&*value);
  if (real == nullptr) {
    std::string text = to_text(*value);
    return text.starts_with(R"({"tune":)") ? "tuned" : text;
  }
  // Two parsers may read one decimal number differently in its last bit. Rounding to ten digits hides that.
  return std::abs(*real) < 1e15 && *real == std::round(*real)
             ? std::to_string(static_cast<std::int64_t>(*real))
             : fmt::format("{:.10g}", *real);
}

Quantity::Quantity(const Key& key)
    : sql(key.used_sql()), label(key.label()), is_time(is_among(time_columns, key.name())) {
  is_cost = is_time || is_among(count_columns, key.name());
  shown_if_failed = !is_cost && key.name() != "residual" && key.name() != "error";
}

Quantity::Quantity(std::string expression, std::string heading)
    : sql(std::move(expression)),
      label(std::move(heading)),
      is_time(std::ranges::any_of(
          columns_read_by(sql), [](const std::string& column) { return is_among(time_columns, column); })) {}

}  // namespace splitlab::report
