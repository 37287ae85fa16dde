// Reads the text that Octave's `save` writes by default. Each variable has lines of `# key: value`, and then
// its numbers.
#include <limits>

#include "readers/formats/fields.hpp"
#include "readers/formats/formats.hpp"
#include "readers/formats/matlab.hpp"

namespace splitlab {
namespace {

constexpr std::string_view octave_name_key = "# name: ";

/// One variable of the file, of any type. Calling a numeric one reads its numbers.
struct OctaveVariable {
  /// Parses the variable's `# key: value` lines. `lines` must be at the end of the line with its name.
  explicit OctaveVariable(const NumberLines& lines) : body(lines) {
    for (NumberLines ahead = body; ahead.skip_blank_lines() && ahead.line_ended(); body = ahead) {
      const std::string_view line = ahead.rest_of_line();
      const std::size_t colon = line.find(':');
      if (line.starts_with(octave_name_key) || colon == line.npos) break;
      const std::string_view key = trimmed(line.substr(1, colon - 1)),
                             value = trimmed(line.substr(colon + 1));
      if (key == "type") type = value;
      if (key == "rows") rows = count(value, ahead);
      if (key == "columns") columns = count(value, ahead);
      if (key == "nnz") entries = count(value, ahead);
      if (key == "length") fields = count(value, ahead);
      if (key == "ndims") read_sizes(count(value, ahead), ahead);
      if (key == "type" && (is("string") || is("function handle"))) break;
    }
    if (is("function handle")) count_captured_variables();
    if (is("range")) read_range();
  }

  /// Finds how many variables an anonymous function has captured. Copies of them follow the function, and
  /// their count comes after its text.
  void count_captured_variables() {
    constexpr std::string_view key = "# length: ";
    for (NumberLines ahead = body; ahead.skip_blank_lines();) {
      const std::string_view line = ahead.rest_of_line();
      if (line.starts_with(octave_name_key)) break;
      if (line.starts_with(key)) fields = count(trimmed(line.substr(key.size())), ahead);
    }
  }

  /// A range is saved as its first value, its limit and its step; with a step of 0, the limit is its length.
  void read_range() {
    NumberLines lines = body;
    std::array<double, 3> numbers{};
    lines.find_data();
    for (double& number : numbers) {
      // An endless range is a valid variable, though it is no vector.
      const std::string_view field = lines.field();
      const bool is_finite = !field.ends_with("Inf") && !field.starts_with("N");
      number = is_finite ? lines.value_of(field, "range") : std::numeric_limits<double>::quiet_NaN();
    }
    range = {numbers[0], numbers[1], numbers[2]};
    // The last value may pass the limit by a rounding error, as in 0:0.1:0.3.
    const double slack =
        3 * std::numeric_limits<double>::epsilon() * std::max(std::abs(range.first), std::abs(range.limit));
    columns = range.step == 0 ? std::floor(range.limit)
                              : std::floor((range.limit - range.first) / range.step +
                                           std::min(0.5, slack / std::abs(range.step))) +
                                    1;
  }

  Triplets range_values() const {
    Triplets triplets(body.place(), {1, columns, false, true}, columns);
    for (std::int32_t k = 0; k < triplets.columns; ++k) {
      const double value = range.first + k * range.step;
      triplets.add(0, k, (value - range.limit) * range.step > 0 ? range.limit : value);
    }
    return triplets;
  }

  static double count(std::string_view field, const NumberLines& lines) {
    return checked_count(lines.value_of(field, "size"), "size", lines);
  }

  void read_sizes(double count_of_axes, NumberLines& lines) {
    axes = count_of_axes;
    lines.skip_blank_lines();
    rows = count(lines.field(), lines);
    for (columns = 1; !lines.line_ended();) columns *= count(lines.field(), lines);
  }

  /// Whether the type, such as `sparse complex matrix`, contains this word.
  bool is(std::string_view word) const { return type.find(word) != type.npos; }
  bool is_numeric() const {
    return (type.ends_with("matrix") || type.ends_with("scalar") || is("range")) && !is("permutation") &&
           axes <= 2 && rows * columns > 0;
  }
  /// How many of the following variables are cells, fields or captured variables of this one.
  double children() const {
    return is("cell") ? rows * columns : is("struct") || is("class") || is("function handle") ? fields : 0;
  }

  Triplets operator()() const {
    if (is("range")) return range_values();
    NumberLines lines = body;
    const bool sparse = is("sparse"), diagonal = is("diagonal");
    const double total = sparse ? entries : diagonal ? std::min(rows, columns) : rows * columns;
    Triplets triplets(lines.place(), {rows, columns, is("complex"), !sparse},
                      std::min(total, static_cast<double>(lines.bytes_left())));
    for (std::int64_t k = 0; static_cast<double>(k) < total; ++k) {
      if (!lines.skip_blank_lines() || lines.line_ended())
        lines.fail("fewer entries than declared: they end after {} of {}", k, total);
      std::int64_t row = k, column = k;
      if (sparse) {
        row = checked_index(lines.count("row index"), "row index", triplets.rows, lines);
        column = checked_index(lines.count("column index"), "column index", triplets.columns, lines);
      } else if (!diagonal) {
        row = axes > 0 ? k % triplets.rows : k / triplets.columns;
        column = axes > 0 ? k / triplets.rows : k % triplets.columns;
      }
      const std::string_view field = lines.field();
      triplets.add(row, column,
                   triplets.is_complex ? complex_value_of(field, lines) : lines.value_of(field, "value"));
    }
    if (lines.skip_blank_lines() && !lines.line_ended())
      lines.fail("more entries than the {} declared", total);
    return triplets;
  }

  NumberLines body;
  std::string_view type;
  double rows = 1, columns = 1, entries = 0, fields = 0;
  /// The value of `# ndims`, or 0 without it. With it the numbers are listed by columns, and without it by
  /// rows.
  double axes = 0;
  struct {
    double first = 0, limit = 0, step = 0;
  } range;
};

/// Moves past the rows of a string, each of which follows its length and may hold anything, even `# name: `.
void skip_string_rows(NumberLines& lines) {
  constexpr std::string_view key = "# length: ";
  for (NumberLines ahead = lines; ahead.skip_blank_lines(); lines = ahead) {
    const std::string_view line = ahead.rest_of_line();
    if (line.starts_with(octave_name_key)) return;
    if (!line.starts_with(key)) continue;
    const double length = OctaveVariable::count(trimmed(line.substr(key.size())), ahead);
    ahead.skip_bytes(1 + static_cast<std::size_t>(std::min(length, static_cast<double>(ahead.bytes_left()))));
  }
}

}  // namespace

bool is_octave(std::string_view text) {
  NumberLines lines(text, "");
  while (lines.skip_blank_lines() && lines.line_ended()) {
    if (lines.rest_of_line().starts_with(octave_name_key))
      return lines.skip_blank_lines() && lines.rest_of_line().starts_with("# type: ");
  }
  return false;
}

Variables octave_variables(const Source& source) {
  /// A struct, cell array or function whose children are being read.
  struct Container {
    /// The prefix of its children's names, such as `Problem.`. It is empty if the children are not listed as
    /// variables.
    std::string prefix;
    double children_left;
  };
  std::vector<Container> containers;
  SavedWorkspace workspace;
  for (NumberLines lines(source.bytes, source.name); lines.skip_blank_lines();) {
    const std::string_view line = lines.rest_of_line();
    if (!line.starts_with(octave_name_key)) continue;
    while (!containers.empty() && containers.back().children_left == 0) containers.pop_back();
    const bool is_listed = containers.empty() || !containers.back().prefix.empty();
    const std::string name = (containers.empty() ? "" : containers.back().prefix) +
                             std::string(trimmed(line.substr(octave_name_key.size())));
    if (containers.empty()) {
      workspace.begin_variable(name);
    } else {
      --containers.back().children_left;
    }

    const OctaveVariable variable(lines);
    if (variable.is("string")) skip_string_rows(lines);
    if (is_listed && variable.is_numeric()) {
      Variable found = variable_of_size(name, variable.rows, variable.columns, variable);
      found.needs_explicit_name = variable.is("range");
      workspace.add(std::move(found));
    }
    const bool lists_fields =
        is_listed && variable.is("scalar struct") && containers.size() < max_struct_depth;
    containers.push_back({lists_fields ? name + '.' : "", variable.children()});
  }
  Variables variables = std::move(workspace).variables();
  // Beside another vector, a range is more likely a list of indices or times than the right-hand side.
  if (std::ranges::none_of(variables,
                           [](const Variable& v) { return v.is_vector && !v.needs_explicit_name; })) {
    for (Variable& variable : variables) variable.needs_explicit_name = false;
  }
  mark_collection_problem(variables);
  return variables;
}

}  // namespace splitlab
