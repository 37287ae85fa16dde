// A table of numbers does not say what its lines mean. This file lists the readings that fit the whole table,
// makes the most likely one the default, and attaches to it a warning for each plausible alternative.
#include "readers/tables/readings.hpp"

#include <algorithm>

#include "readers/formats/formats.hpp"
#include "readers/tables/column_names.hpp"

namespace splitlab {
namespace {

/// Makes a reading in which each line, from `first_column` on, is a row of the matrix.
Reading row_reading(std::string name, std::string format, const SharedTable& table,
                    std::size_t first_column) {
  const auto rows = static_cast<double>(table->height()),
             columns = static_cast<double>(table->width - first_column);
  return reading_of(std::move(name), std::move(format), rows, columns, [=] {
    Triplets triplets(table->file, {rows, columns, table->is_complex(), true}, rows * columns);
    triplets.is_table = true;
    for (std::int32_t i = 0; i < triplets.rows; ++i) {
      for (std::int32_t j = 0; j < triplets.columns; ++j) triplets.add(i, j, table->at(i, first_column + j));
    }
    return triplets;
  });
}

bool has_triangular_rows(const NumberTable& table) {
  if (table.height() != table.width) return false;
  bool has_lower = false, has_upper = false;
  for (std::size_t i = 0; i < table.width; ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      has_lower = has_lower || table.at(i, j) != 0.0;
      has_upper = has_upper || table.at(j, i) != 0.0;
      if (has_lower && has_upper) return false;
    }
  }
  return true;
}

/// The reading `dense`, in which each line is a row. It fits every table whose lines are of equal length.
Reading dense_reading(const SharedTable& table, bool may_be_entries) {
  Reading reading = row_reading("dense", "dense rows", table, 0);
  std::set<Use>& uses = reading.variable.default_for;
  if (table->height() == 1) uses.insert(Use::vector);
  if (!may_be_entries || table->width == 2) uses.insert(Use::columns);
  if (has_triangular_rows(*table)) uses.insert(Use::triangle);
  if (table->height() == table->width && table->width > 2 && table->names.empty())
    reading.warning_if_passed_over = "the lines may also be the rows of a dense square matrix";
  return reading;
}

/// The reading `values`, in which each line is a row after its line number. It is offered only if the first
/// column is named or quoted as an index.
std::optional<Reading> numbered_rows_reading(const SharedTable& table) {
  const bool is_named = !table->names.empty() && role_of_column(table->names[0]) == ColumnRole::line_number;
  if (table->width < 2 || (!is_named && !table->has_quoted_first_column) || is_entry_header(table->names) ||
      !table->holds_line_numbers(0))
    return std::nullopt;
  Reading reading = row_reading("values", "dense rows, each after its number", table, 1);
  if (table->width == 2) reading.variable.default_for.insert(Use::vector);
  reading.warning_if_passed_over = "the first column was taken for data, but may only number the lines";
  // The shape decides, since a square matrix is more likely than one with a column more or fewer.
  if (table->height() == table->width - 1) {
    reading.evidence = Evidence::structure;
  } else if (table->height() == table->width || table->header_may_be_title) {
    reading.evidence = Evidence::chance;
  } else {
    reading.evidence = Evidence::shape;
    reading.variable.alternatives.push_back(
        {"the first column was taken to number the lines, but may be data", "dense"});
  }
  return reading;
}

/// Reads the table as a dense array, such as coordinates. A first column of node numbers is left out if its
/// name, or R's quotes, show what it is.
Variable array_reading(const SharedTable& table) {
  const std::string name = table->names.empty() ? "" : lower_case(table->names[0]);
  const bool counts_lines = table->width > 1 && table->holds_line_numbers(0);
  const bool is_named_as_label = table->width > 1 && !name.empty() && is_name_of_node_numbers(name);
  if (is_named_as_label) {
    for (std::size_t line = 1; line < table->height(); ++line) {
      if (table->at(line, 0).real() > table->at(line - 1, 0).real()) continue;
      throw InputError(
          "{}: the numbers in the column '{}' do not ascend; put the rows in the order of the unknowns, and "
          "remove that column",
          table->file, excerpt(name));
    }
  }
  const bool has_labels = is_named_as_label || (counts_lines && table->has_quoted_first_column);
  Variable array = row_reading("dense", has_labels ? "dense rows, each after its number" : "dense rows",
                               table, has_labels ? 1 : 0)
                       .variable;
  if (counts_lines && !has_labels && name.empty() && table->height() > 3) {
    array.warnings.push_back(
        fmt::format("{}: the first column was taken for data, but may only number the lines; add a header "
                    "such as `id,x,y` or `x,y,z`",
                    table->file));
  }
  return array;
}

/// The warnings that hold for every reading of the table.
Names warnings_of(const NumberTable& table) {
  Names warnings = table.warnings;
  // pandas writes the header 0,1,2 when it is told to leave out the index. It cannot be told from data.
  bool may_be_header =
      table.names.empty() && table.size_line.empty() && table.width > 1 && table.height() > table.width;
  for (std::size_t k = 0; k < table.width; ++k)
    may_be_header = may_be_header && table.at(0, k) == static_cast<double>(k);
  if (may_be_header) {
    warnings.push_back(fmt::format(
        "{}: the first line was taken for data; if it only numbers the columns, remove it", table.file));
  }
  return warnings;
}

Readings readings_that_fit(const SharedTable& table) {
  const auto hypre = hypre_reading({table});
  if (!table->size_line.empty()) {
    // hypre's line of ranges cannot be mistaken for CHOLMOD's sizes, except in a matrix of one column.
    if (hypre && table->size_line[3] >= table->size_line[2]) return {*hypre};
    Readings sized = entry_readings(table);
    if (sized.empty()) throw InputError("{}", table->uneven_lines_error);
    return sized;
  }
  Readings readings = entry_readings(table);
  readings.push_back(dense_reading(table, !readings.empty()));
  readings.back().variable.default_for.insert(Use::array);
  readings.back().variable.as_array = [table, hypre] {
    Variable array = hypre && table->width == 2 ? hypre->variable : array_reading(table);
    std::ranges::copy(warnings_of(*table), std::back_inserter(array.warnings));
    return array;
  };
  for (const auto& reading : {hypre, abaqus_reading(table), numbered_rows_reading(table)}) {
    if (reading) readings.push_back(*reading);
  }
  return readings;
}

}  // namespace

Reading reading_of(std::string name, std::string format, double rows, double columns,
                   std::function<Triplets()> read) {
  Reading reading{variable_of_size(std::move(name), rows, columns, std::move(read))};
  reading.variable.description += ", as " + format;
  reading.variable.format = std::move(format);
  return reading;
}

Variables table_variables(const Source& source) {
  const auto table = std::make_shared<const NumberTable>(source);
  const Readings readings = readings_that_fit(table);
  const Evidence most = std::ranges::max_element(readings, {}, &Reading::evidence)->evidence;
  const Names warnings = warnings_of(*table);
  Variables variables;
  for (const Reading& reading : readings) {
    Variable& variable = variables.emplace_back(reading.variable);
    variable.is_main = reading.evidence == most;
    // If there are several readings, one of them is not the file's vector merely because it has a single row
    // or column.
    variable.is_vector = variable.is_vector && readings.size() == 1;
    variable.warnings.insert(variable.warnings.end(), warnings.begin(), warnings.end());
    for (const Reading& rival : readings) {
      if (&rival != &reading && !rival.warning_if_passed_over.empty() && variable.is_main)
        variable.alternatives.push_back({rival.warning_if_passed_over, rival.variable.name});
    }
  }
  return variables;
}

}  // namespace splitlab
