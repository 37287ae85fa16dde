// What Octave's `save` writes by default: for each variable, lines of `# key: value` and then its numbers.
#include <map>

#include "readers/formats/fields.hpp"
#include "readers/formats/formats.hpp"
#include "readers/formats/matlab.hpp"

namespace splitlab {
namespace {

constexpr std::string_view octave_name_key = "# name: ";

struct OctaveVariable {
  /// `lines` stands at the end of the line with the name.
  explicit OctaveVariable(const NumberLines& lines) : body(lines) {
    for (NumberLines ahead = body; ahead.skip_blank_lines() && ahead.line_ended(); body = ahead) {
      const std::string_view line = ahead.rest_of_line();
      const std::size_t colon = line.find(':');
      if (line.starts_with(octave_name_key) || colon == line.npos) break;
      const std::string_view key = without_ends(line.substr(1, colon - 1)),
                             value = without_ends(line.substr(colon + 1));
      if (key == "type") type = value;
      if (key == "rows") rows = count(value, ahead);
      if (key == "columns") columns = count(value, ahead);
      if (key == "nnz") entries = count(value, ahead);
      if (key == "length") fields = count(value, ahead);
      if (key == "ndims") read_sizes(count(value, ahead), ahead);
    }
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

  bool is(std::string_view word) const { return type.find(word) != type.npos; }
  bool is_numeric() const {
    return (type.ends_with("matrix") || type.ends_with("scalar")) && !is("permutation") && axes <= 2 &&
           rows * columns > 0;
  }
  /// How many of the variables that follow lie directly inside this one.
  double children() const { return is("cell") ? rows * columns : is("struct") || is("class") ? fields : 0; }

  Triplets operator()() const {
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
  /// If they are given, the numbers run by columns.
  double axes = 0;
};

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
  struct Container {
    /// Empty unless its children are offered.
    std::string prefix;
    double children_left;
  };
  std::vector<Container> open;
  Variables variables;
  for (NumberLines lines(source.bytes, source.name); lines.skip_blank_lines();) {
    const std::string_view line = lines.rest_of_line();
    if (!line.starts_with(octave_name_key)) continue;
    while (!open.empty() && open.back().children_left == 0) open.pop_back();
    const bool offered = open.empty() || !open.back().prefix.empty();
    const std::string name = (open.empty() ? "" : open.back().prefix) +
                             std::string(without_ends(line.substr(octave_name_key.size())));
    if (!open.empty()) --open.back().children_left;

    const OctaveVariable variable(lines);
    if (offered && variable.is_numeric())
      variables.push_back(variable_of_size(name, variable.rows, variable.columns, variable));
    const bool opens = offered && variable.is("scalar struct") && open.size() < deepest_struct;
    open.push_back({opens ? name + '.' : "", variable.children()});
  }
  mark_collection_problem(variables);
  return variables;
}

}  // namespace splitlab
