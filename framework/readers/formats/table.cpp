// A table of numbers is either a matrix's rows or its entries, and nothing but the numbers tells which.
#include <algorithm>
#include <memory>
#include <optional>

#include "readers/formats/formats.hpp"
#include "readers/formats/number_table.hpp"

namespace splitlab {
namespace {

/// The reading as lines of `i j value`, or of `i j real imaginary`.
struct EntryLines {
  /// None unless the first two columns are counts.
  static std::optional<EntryLines> of(const NumberTable& table) {
    if (table.width != 3 && (table.width != 4 || table.is_complex())) return std::nullopt;
    EntryLines reading;
    double last_row = 0, last_column = 0;
    for (std::size_t k = table.height(); k-- > 0;) {
      for (const auto index : {table.at(k, 0), table.at(k, 1)}) {
        if (index.real() < 0 || index != std::floor(index.real())) return std::nullopt;
        if (index == 0.0) reading.base = 0;
      }
      const double row = table.at(k, 0).real(), column = table.at(k, 1).real();
      reading.has_sizes = k == 0 && table.width == 3 && table.height() > 1 && row >= last_row &&
                          column >= last_column && table.at(0, 2) == static_cast<double>(table.height() - 1);
      if (!reading.has_sizes) reading.sides |= (row > column ? 1 : 0) | (row < column ? 2 : 0);
      last_row = std::max(last_row, row);
      last_column = std::max(last_column, column);
    }
    const double extra = reading.has_sizes ? 0 : 1 - reading.base;
    reading.rows = last_row + extra;
    reading.columns = last_column + extra;
    return reading;
  }

  /// Whether no row and no column is empty, as hardly happens by chance in a dense matrix's first columns.
  bool covers_its_matrix(const NumberTable& table) const {
    if (std::min(rows, columns) < 2 || std::max(rows, columns) > static_cast<double>(table.height()))
      return false;
    for (const std::size_t axis : {0, 1}) {
      std::vector<bool> used(static_cast<std::size_t>(axis == 0 ? rows : columns) + 1);
      for (std::size_t k = 0; k < table.height(); ++k)
        used[static_cast<std::size_t>(table.at(k, axis).real() - base)] = true;
      if (std::find(used.begin(), used.end() - 1, false) != used.end() - 1) return false;
    }
    return true;
  }

  Triplets read(const NumberTable& table, const std::string& name) const {
    if (has_sizes && (sides == 1 || sides == 2)) {
      throw InputError(
          "{}: this looks like a Matrix Market file without its banner, and holds one triangle; add the "
          "banner, "
          "which says whether it is symmetric",
          name);
    }
    Triplets triplets(name, {rows, columns, table.width == 4 || table.is_complex()},
                      static_cast<double>(table.height()));
    for (std::size_t k = has_sizes ? 1 : 0; k < table.height(); ++k) {
      const auto index = [&](std::size_t axis) {
        return static_cast<std::int64_t>(table.at(k, axis).real() - base);
      };
      triplets.add(
          index(0), index(1),
          table.width == 4 ? Triplets::Number(table.at(k, 2).real(), table.at(k, 3).real()) : table.at(k, 2));
    }
    return triplets;
  }

  double rows = 0;
  double columns = 0;
  double base = 1;
  /// The first line is `rows columns entries`.
  bool has_sizes = false;
  /// Bit 0: there are entries below the diagonal. Bit 1: above it.
  int sides = 0;
};

Triplets dense_rows(const NumberTable& table, const std::string& name) {
  const auto rows = static_cast<double>(table.height()), columns = static_cast<double>(table.width);
  Triplets triplets(name, {rows, columns, table.is_complex(), true}, rows * columns);
  triplets.is_table = true;
  for (std::int32_t i = 0; i < triplets.rows; ++i) {
    for (std::int32_t j = 0; j < triplets.columns; ++j) triplets.add(i, j, table.at(i, j));
  }
  return triplets;
}

}  // namespace

Variables table_variables(const Source& source) {
  const auto table = std::make_shared<const NumberTable>(source);
  const std::size_t height = table->height(), width = table->width;
  Variable dense = variable_of_size("dense", static_cast<double>(height), static_cast<double>(width),
                                    [table, name = source.name] { return dense_rows(*table, name); });
  const auto lines = EntryLines::of(*table);
  if (!lines) return {dense};
  Variable entries =
      variable_of_size("triplets", lines->rows, lines->columns,
                       [table, lines, name = source.name] { return lines->read(*table, name); });
  dense.description += ", a row on each line";
  entries.description += ", `i j value` on each line";
  dense.is_vector = entries.is_vector = false;
  entries.is_main = height > width &&
                    (lines->rows == lines->columns || lines->has_sizes || lines->covers_its_matrix(*table));
  dense.is_main = width == 4 && !entries.is_main;
  return {entries, dense};
}

}  // namespace splitlab
