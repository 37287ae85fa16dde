#pragma once

#include <memory>
#include <optional>

#include "readers/tables/number_table.hpp"

namespace splitlab {

using SharedTable = std::shared_ptr<const NumberTable>;

inline bool is_nonnegative_integer(std::complex<double> number) {
  return number.imag() == 0 && number.real() >= 0 && number.real() == std::floor(number.real());
}

/// Where the parts of an entry stand on each line of a table.
struct EntryColumns {
  /// By the header's names, else by position. None if the table has too few or too many columns. Throws
  /// InputError if the names say that the lines are entries, but not which column has the values.
  static std::optional<EntryColumns> of(const NumberTable& table);

  std::size_t row = 0;
  std::size_t column = 1;
  std::size_t value = 2;
  std::optional<std::size_t> imaginary_part;
  /// Both indices are in the first field, as in deal.II's `(i,j) value`.
  bool has_index_pair = false;
  /// The header leaves no doubt that the lines are entries.
  bool is_named = false;
  /// Set if a column was given a meaning, or left out, without the header's word for it.
  std::string warning;
};

/// A table read with one entry of the matrix on each line.
struct EntryList {
  /// The lines from `first_line` on, in a matrix just large enough. None unless all their indices are counts.
  static std::optional<EntryList> of(SharedTable table, const EntryColumns& columns, std::size_t first_line);

  /// The same entries in a matrix of a declared size. None if they do not lie inside it.
  std::optional<EntryList> with_size(double declared_rows, double declared_columns) const;

  std::size_t size() const { return table->height() - first_line; }
  /// The indices on a line of the table, as they are written.
  std::pair<double, double> place_on(std::size_t line) const;
  Triplets::Number value_on(std::size_t line) const;
  bool has_entry_at(double row, double column) const;
  /// Whether no row and no column is empty, as hardly happens by chance in a dense matrix's first columns.
  bool covers_its_matrix() const;
  bool is_triangle() const { return has_lower != has_upper; }

  Triplets operator()() const;

  SharedTable table;
  EntryColumns layout;
  std::size_t first_line = 0;
  /// The first index: 0 if any index is 0, else 1.
  double base = 1;
  double rows = 0;
  double columns = 0;
  bool has_declared_size = false;
  bool has_lower = false;
  bool has_upper = false;
  std::size_t diagonal_entries = 0;
};

}  // namespace splitlab
