#pragma once

#include <optional>
#include <string_view>
#include <vector>

namespace splitlab {

/// What the name of a table's column says about its numbers.
enum class ColumnRole {
  row,
  column,
  value,
  real_part,
  imaginary_part,
  /// The number of the line, such as the index that pandas writes.
  line_number,
  /// A quantity computed from the value, such as its modulus or its error.
  derived,
  unknown
};

ColumnRole role_of_column(std::string_view name);

/// The index of the column whose name has this role. The result is empty unless there is exactly one.
std::optional<std::size_t> only_column(const std::vector<std::string_view>& names, ColumnRole role);

/// Whether the header describes a list of entries: one column for the row index, one for the column index,
/// and at least one more.
bool is_entry_header(const std::vector<std::string_view>& names);

/// Whether a column of this name, such as `id` or `Node Label`, holds the numbers of a mesh's nodes.
bool is_name_of_node_numbers(std::string_view name);

}  // namespace splitlab
