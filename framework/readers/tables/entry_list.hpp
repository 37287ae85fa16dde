#pragma once

#include <memory>
#include <optional>

#include "readers/tables/number_table.hpp"

namespace splitlab {

using SharedTable = std::shared_ptr<const NumberTable>;

inline bool is_nonnegative_integer(std::complex<double> number) {
  return number.imag() == 0 && number.real() >= 0 && number.real() == std::floor(number.real());
}

/// The columns of a table that hold the row index, the column index and the value of each entry.
struct EntryColumns {
  /// Finds the columns by the header's names, or else by their order. The result is empty if the table cannot
  /// be a list of entries. Throws InputError if the header says that it is one, but its indices or values are
  /// unusable.
  static std::optional<EntryColumns> of(const NumberTable& table);

  std::size_t row = 0;
  std::size_t column = 1;
  std::size_t value = 2;
  std::optional<std::size_t> imaginary_part;
  /// True if both indices are in the first field, as in deal.II's `(i,j) value`.
  bool has_index_pair = false;
  /// True if the header leaves no doubt that the lines are entries.
  bool is_named = false;
  /// A warning, if a column was interpreted or left out although its name does not say what it holds.
  std::string warning;
};

/// A table read with one entry of the matrix on each line.
struct EntryList {
  /// Takes the lines from `first_line` on as the entries of a matrix just large enough for them. The result
  /// is empty unless all their indices are non-negative integers.
  static std::optional<EntryList> of(SharedTable table, const EntryColumns& columns, std::size_t first_line);

  std::size_t size() const { return table->height() - first_line; }
  /// The row and column index on a line of the table, as they are written there.
  std::pair<double, double> indices_on(std::size_t line) const;
  Triplets::Number value_on(std::size_t line) const;
  bool has_entry_at(double row, double column) const;
  /// Whether every row and every column has an entry. That is unlikely if the supposed indices are really a
  /// dense matrix's first columns.
  bool fills_every_row_and_column() const;
  bool is_triangle() const { return has_lower != has_upper; }

  Triplets operator()() const;

  SharedTable table;
  EntryColumns layout;
  std::size_t first_line = 0;
  /// The index of the first row and column: 0 if any index in the table is 0, else 1.
  double base = 1;
  double rows = 0;
  double columns = 0;
  bool has_declared_size = false;
  bool has_lower = false;
  bool has_upper = false;
  std::size_t diagonal_entries = 0;
};

}  // namespace splitlab
