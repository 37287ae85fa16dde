// The readings of a table as a list of entries. Such a list may begin with the size line `rows columns
// entries`, to which CHOLMOD adds the stored triangle. If that line is as long as the others, only its values
// tell it from an entry.
#include "readers/symmetry.hpp"
#include "readers/tables/readings.hpp"

namespace splitlab {
namespace {

std::string format_of(const EntryList& list) {
  const EntryColumns& layout = list.layout;
  std::string line = layout.has_index_pair   ? "`(i,j) value` lines"
                     : layout.imaginary_part ? "`i j real imaginary` lines"
                                             : "`i j value` lines";
  return fmt::format("{} counted from {}", line, list.base);
}

/// A list of entries, together with what the size line above it declares.
struct SizedList {
  /// The result is empty unless `line` has the form of a size line and the entries lie inside the declared
  /// matrix.
  static std::optional<SizedList> of(const std::vector<double>& line, const EntryList& entries) {
    if (!is_nonnegative_integer(line[0]) || !is_nonnegative_integer(line[1]) ||
        !is_nonnegative_integer(line[2]) || line[2] == 0)
      return std::nullopt;
    if (line[0] < entries.rows || line[1] < entries.columns) return std::nullopt;
    SizedList sized{entries, line[2]};
    sized.list.rows = line[0];
    sized.list.columns = line[1];
    sized.list.has_declared_size = true;
    if (line.size() == 3) return sized;
    sized.triangle = line[3];
    if (line[3] == 0 || (std::abs(line[3]) == 1 && line[0] == line[1])) return sized;
    return std::nullopt;
  }

  bool count_fits() const { return declared_entries == static_cast<double>(list.size()); }
  bool triangle_fits() const { return triangle == 1 ? !list.has_lower : triangle != -1 || !list.has_upper; }

  /// Whether the entries agree with the size line. If it declares one triangle, the matrix is symmetric or
  /// Hermitian, so its diagonal must be real.
  bool agrees_with_size_line() const {
    for (std::size_t line = list.first_line; triangle.value_or(0) != 0 && line < list.table->height();
         ++line) {
      const auto [row, column] = list.indices_on(line);
      if (row == column && list.value_on(line).imag() != 0) return false;
    }
    return count_fits() && triangle_fits();
  }

  Triplets operator()() const {
    Triplets triplets = list();
    if (!triangle) {
      triplets.lacks_banner = true;
    } else if (*triangle == 0) {
      triplets.symmetry = Symmetry::general;
    } else if (triangle_fits()) {
      // CHOLMOD has no complex symmetric matrices.
      mirror_triangle(triplets, triplets.is_complex ? Symmetry::hermitian : Symmetry::symmetric);
    } else {
      throw InputError("{}: the first line says that the {} triangle is stored, but the other holds entries",
                       triplets.location, *triangle > 0 ? "upper" : "lower");
    }
    return triplets;
  }

  Reading reading(std::string name) const {
    return reading_of(
        std::move(name),
        fmt::format("{}, below {} line of sizes", format_of(list), triangle ? "CHOLMOD's" : "a"), list.rows,
        list.columns, *this);
  }

  EntryList list;
  double declared_entries = 0;
  /// CHOLMOD's fourth number: 1 if the upper triangle is stored, -1 if the lower, and 0 if both are.
  std::optional<double> triangle;
};

/// The only reading of a table whose first line differs in length from the others.
Readings readings_below_size_line(const EntryList& entries) {
  const auto sized = SizedList::of(entries.table->size_line, entries);
  if (!sized) return {};
  if (!sized->count_fits()) {
    throw InputError("{}; if the first line gives the sizes, it declares {} entries, and {} follow",
                     entries.table->uneven_lines_error, sized->declared_entries, entries.size());
  }
  Reading reading = sized->reading("triplets");
  reading.evidence = Evidence::structure;
  return {reading};
}

/// Reads the first line of a list of entries as "rows columns entries", in a file where that line has as many
/// numbers as an entry does. The result is empty if its numbers cannot be such sizes.
std::optional<SizedList> sized_by_first_line(const EntryList& all) {
  const NumberTable& table = *all.table;
  const EntryColumns& layout = all.layout;
  const Triplets::Number value = all.value_on(0);
  if (layout.has_index_pair || table.width != (layout.imaginary_part ? 4 : 3)) return std::nullopt;
  if (layout.imaginary_part ? layout.is_named : value.imag() != 0) return std::nullopt;
  const auto [rows, columns] = all.indices_on(0);
  // A size line must hold the largest indices, so most tables are ruled out here without a second pass.
  if (rows + 1 - all.base != all.rows || columns + 1 - all.base != all.columns) return std::nullopt;
  std::vector<double> line = {rows, columns, value.real()};
  if (layout.imaginary_part) line.push_back(value.imag());
  const auto below = EntryList::of(all.table, layout, 1);
  return below ? SizedList::of(line, *below) : std::nullopt;
}

/// The reading in which every line is an entry.
Reading plain_reading(std::string name, const EntryList& list) {
  const NumberTable& table = *list.table;
  Reading reading = reading_of(std::move(name), format_of(list), list.rows, list.columns, list);
  if (!list.layout.warning.empty()) reading.variable.warnings.push_back(list.layout.warning);
  const bool covers = list.fills_every_row_and_column(), is_long = table.height() > table.width;
  // Complex numbers are written as pairs too, but then in every column.
  const bool has_only_index_pairs =
      list.layout.has_index_pair && table.pairs_elsewhere == 0 && (covers || table.height() != 2);
  if (list.layout.is_named || has_only_index_pairs) {
    reading.evidence = Evidence::structure;
  } else if (is_long && (covers || (list.rows == list.columns && !list.layout.has_index_pair))) {
    reading.evidence = Evidence::shape;
    if (!covers) {
      reading.variable.alternatives.push_back(
          {"the lines were taken for entries, which leave a row or a column empty, but may be a dense "
           "matrix's rows",
           "dense"});
    }
  } else if (table.width != 3) {
    reading.evidence = Evidence::chance;
    // The first columns of a small banded matrix, taken for indices, often leave no row empty, but seldom
    // fill the diagonal.
    if (is_long || (covers && 2 * static_cast<double>(list.diagonal_entries) >= list.rows))
      reading.warning_if_passed_over =
          "the lines were taken for a dense matrix's rows, but may be " + format_of(list);
  }
  const bool only_dense_is_square = list.rows != list.columns && table.height() == table.width;
  if ((list.is_triangle() && !only_dense_is_square) || (!list.has_lower && covers))
    reading.variable.default_for.insert(Use::triangle);
  return reading;
}

/// The readings when the first line is three numbers that fit as sizes. They are taken for sizes, with a
/// warning that they may be an entry unless a later entry has the same indices.
Readings readings_with_fitting_sizes(const EntryList& all, const SizedList& sized) {
  Reading triplets = sized.reading("triplets"), entries = plain_reading("entries", all);
  triplets.evidence =
      all.table->height() > 3 || all.layout.is_named ? Evidence::structure : Evidence::neutral;
  triplets.variable.default_for = std::exchange(entries.variable.default_for, {});
  entries.evidence = Evidence::chance;
  if (!sized.list.has_entry_at(sized.list.rows, sized.list.columns))
    entries.warning_if_passed_over = "the first line was taken for the sizes, but may be an entry";
  return {triplets, entries};
}

/// The readings when the first line looks like sizes but has four numbers or a wrong count. It is taken for
/// an entry, unless two things hold: the entries below agree with it as CHOLMOD's size line; and as an entry
/// it would repeat a later one's indices, or lie outside a matrix that is counted from 0.
Readings readings_with_possible_sizes(const EntryList& all, const SizedList& sized) {
  Reading triplets = plain_reading("triplets", all), other = sized.reading("sized");
  const bool repeats_a_position = sized.list.has_entry_at(sized.list.rows, sized.list.columns);
  // Four lines of four numbers are more often a dense matrix, unless as entries they give a square matrix
  // without empty rows or columns.
  const bool could_be_dense =
      all.table->height() == all.table->width &&
      (sized.list.rows != sized.list.columns || !sized.list.fills_every_row_and_column());
  if (sized.agrees_with_size_line() && !could_be_dense && (repeats_a_position || sized.list.base == 0)) {
    other.evidence = Evidence::structure;
    triplets.variable.default_for.clear();
    triplets.warning_if_passed_over =
        repeats_a_position ? "" : "the first line was taken for the sizes, but may be an entry";
    return {triplets, other};
  }
  other.evidence = Evidence::chance;
  other.warning_if_passed_over = "the first line was taken for data, but may be the sizes";
  if (!sized.count_fits()) {
    other.warning_if_passed_over += fmt::format(", though it would declare {} entries where {} follow",
                                                sized.declared_entries, sized.list.size());
  }
  // A small dense matrix with a large first entry should not be warned of for that alone.
  if (triplets.evidence < Evidence::shape && !sized.count_fits() && !repeats_a_position)
    other.warning_if_passed_over.clear();
  return {triplets, other};
}

}  // namespace

Readings entry_readings(const SharedTable& table) {
  const auto layout = EntryColumns::of(*table);
  if (!layout) return {};
  const auto all = EntryList::of(table, *layout, 0);
  if (!all) return {};
  if (!table->size_line.empty()) return readings_below_size_line(*all);
  const auto sized = sized_by_first_line(*all);
  if (!sized) return {plain_reading("triplets", *all)};
  if (sized->count_fits() && !sized->triangle) return readings_with_fitting_sizes(*all, *sized);
  return readings_with_possible_sizes(*all, *sized);
}

}  // namespace splitlab
