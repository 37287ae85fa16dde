#include "readers/tables/entry_list.hpp"

#include <algorithm>

#include "readers/tables/column_names.hpp"

namespace splitlab {
namespace {

/// The columns that could hold the value, judging by their names. A first column that only numbers the lines
/// is left out.
std::vector<std::size_t> candidate_value_columns(const NumberTable& table) {
  std::vector<std::size_t> found;
  for (std::size_t k = 0; k < table.width; ++k) {
    const ColumnRole role = role_of_column(table.names[k]);
    if (role == ColumnRole::unknown || role == ColumnRole::value || role == ColumnRole::real_part)
      found.push_back(k);
  }
  if (found.size() > 1 && found[0] == 0 && role_of_column(table.names[0]) == ColumnRole::unknown &&
      table.holds_line_numbers(0))
    found.erase(found.begin());
  return found;
}

bool holds_indices(const NumberTable& table, std::size_t column) {
  for (std::size_t line = 0; line < table.height(); ++line) {
    if (!is_nonnegative_integer(table.at(line, column))) return false;
  }
  return true;
}

/// The column of the values, or of their real parts, if the header leaves only one choice.
std::optional<std::size_t> value_column(const NumberTable& table, bool has_imaginary_part) {
  const auto value = only_column(table.names, ColumnRole::value),
             real_part = only_column(table.names, ColumnRole::real_part);
  if (real_part && (has_imaginary_part || !value)) return real_part;
  if (value) return value;
  const std::vector<std::size_t> others = candidate_value_columns(table);
  return others.size() == 1 ? std::optional(others[0]) : std::nullopt;
}

std::optional<EntryColumns> columns_by_name(const NumberTable& table) {
  const auto& names = table.names;
  EntryColumns columns{.row = *only_column(names, ColumnRole::row),
                       .column = *only_column(names, ColumnRole::column)};
  // The letters i and j may be just two of a dense table's names.
  const bool has_letters = names[columns.row].size() == 1,
             names_value = only_column(names, ColumnRole::value) || only_column(names, ColumnRole::real_part);
  if (!holds_indices(table, columns.row) || !holds_indices(table, columns.column)) {
    if (has_letters || !names_value) return std::nullopt;
    throw InputError("{}: the columns '{}' and '{}' must hold whole numbers from 0 or 1", table.file,
                     excerpt(names[columns.row]), excerpt(names[columns.column]));
  }
  columns.is_named = names_value || !has_letters;
  if (table.width == 3) {
    columns.value = 3 - columns.row - columns.column;
    return columns;
  }
  columns.imaginary_part = only_column(names, ColumnRole::imaginary_part);
  std::vector<std::size_t> others = candidate_value_columns(table);
  if (const auto value = value_column(table, columns.imaginary_part.has_value())) {
    columns.value = *value;
    std::erase(others, *value);
    if (!others.empty()) {
      columns.warning = fmt::format(
          "{}: the values were taken from the column '{}', and the column '{}' was left out; an imaginary "
          "part must be named `imag`",
          table.file, excerpt(names[*value]), excerpt(names[others[0]]));
    }
    return columns;
  }
  if (table.width == 4 && others.size() == 2 && !table.is_complex()) {
    columns.value = others[0];
    columns.imaginary_part = others[1];
    columns.warning = fmt::format(
        "{}: the columns '{}' and '{}' were taken for the real and imaginary parts; name them `real` and "
        "`imag`, or one of them `value`",
        table.file, excerpt(names[others[0]]), excerpt(names[others[1]]));
    return columns;
  }
  if (has_letters) return std::nullopt;
  throw InputError("{}: the header names the row and the column, but not one value; name that column `value`",
                   table.file);
}

}  // namespace

std::optional<EntryColumns> EntryColumns::of(const NumberTable& table) {
  if (is_entry_header(table.names)) return columns_by_name(table);
  if (table.width == 2 && table.pairs_in_first_column == table.height())
    return EntryColumns{.value = 1, .has_index_pair = true};
  if (table.width == 3) return EntryColumns{};
  if (table.width != 4 || table.is_complex()) return std::nullopt;
  const bool parts_are_swapped = only_column(table.names, ColumnRole::imaginary_part) == 2;
  return EntryColumns{.value = parts_are_swapped ? 3U : 2U, .imaginary_part = parts_are_swapped ? 2 : 3};
}

std::optional<EntryList> EntryList::of(SharedTable table, const EntryColumns& columns,
                                       std::size_t first_line) {
  EntryList list{.table = std::move(table), .layout = columns, .first_line = first_line};
  const NumberTable& numbers = *list.table;
  if (first_line >= numbers.height()) return std::nullopt;
  for (std::size_t line = first_line, end = numbers.height(); line < end; ++line) {
    const auto [row, column] = list.indices_on(line);
    if (!is_nonnegative_integer(row) || !is_nonnegative_integer(column)) return std::nullopt;
    if (numbers.is_complex() && !columns.has_index_pair &&
        (numbers.at(line, columns.row).imag() != 0 || numbers.at(line, columns.column).imag() != 0))
      return std::nullopt;
    if (row == 0 || column == 0) list.base = 0;
    list.rows = std::max(list.rows, row);
    list.columns = std::max(list.columns, column);
    list.has_lower = list.has_lower || row > column;
    list.has_upper = list.has_upper || row < column;
    if (row == column) ++list.diagonal_entries;
  }
  list.rows += 1 - list.base;
  list.columns += 1 - list.base;
  return list;
}

std::pair<double, double> EntryList::indices_on(std::size_t line) const {
  const std::complex<double> first = table->at(line, layout.row);
  return {first.real(), layout.has_index_pair ? first.imag() : table->at(line, layout.column).real()};
}

Triplets::Number EntryList::value_on(std::size_t line) const {
  const Triplets::Number value = table->at(line, layout.value);
  return layout.imaginary_part
             ? Triplets::Number(value.real(), table->at(line, *layout.imaginary_part).real())
             : value;
}

bool EntryList::has_entry_at(double row, double column) const {
  for (std::size_t line = table->height(); line-- > first_line;) {
    if (indices_on(line) == std::pair(row, column)) return true;
  }
  return false;
}

bool EntryList::fills_every_row_and_column() const {
  if (std::min(rows, columns) < 2 || std::max(rows, columns) > static_cast<double>(size())) return false;
  std::vector<char> has_row(static_cast<std::size_t>(rows)), has_column(static_cast<std::size_t>(columns));
  for (std::size_t line = first_line, end = table->height(); line < end; ++line) {
    const auto [row, column] = indices_on(line);
    has_row[static_cast<std::size_t>(row - base)] = has_column[static_cast<std::size_t>(column - base)] = 1;
  }
  return std::ranges::count(has_row, 0) == 0 && std::ranges::count(has_column, 0) == 0;
}

Triplets EntryList::operator()() const {
  bool is_complex = layout.imaginary_part || table->is_complex();
  if (layout.has_index_pair) {
    // The index pairs were parsed as complex numbers, so only the values show whether the matrix is complex.
    is_complex = table->pairs_elsewhere > 0;
    for (std::size_t line = 0; line < table->height(); ++line)
      is_complex = is_complex || value_on(line).imag() != 0;
  }
  Triplets triplets(table->file, {rows, columns, is_complex}, static_cast<double>(size()));
  triplets.has_declared_size = has_declared_size;
  for (std::size_t line = first_line, end = table->height(); line < end; ++line) {
    const auto [row, column] = indices_on(line);
    triplets.add(static_cast<std::int64_t>(row - base), static_cast<std::int64_t>(column - base),
                 value_on(line));
  }
  return triplets;
}

}  // namespace splitlab
