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
  /// The number of the line, as pandas writes it.
  line_number,
  /// Something computed from the value, such as its modulus.
  derived,
  unknown
};

ColumnRole role_of_column(std::string_view name);

/// The place of the one name that has this role. None if no name has it, or several do.
std::optional<std::size_t> only_column(const std::vector<std::string_view>& names, ColumnRole role);

/// Whether one name means the row's index and one the column's, with at least one more for the values.
bool names_entries(const std::vector<std::string_view>& names);

/// Whether a column of this name, such as `id` or `Node Label`, holds the numbers of a mesh's nodes.
bool names_node_numbers(std::string_view name);

}  // namespace splitlab
