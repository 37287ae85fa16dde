// Reads what HYPRE_IJMatrixPrint and HYPRE_IJVectorPrint write, in one file for each rank. A matrix's file
// begins with the rank's first and last row and its first and last column, followed by `i j value` lines. A
// vector's file begins with the first and last index, followed by `i value` lines.

#include "readers/formats/formats.hpp"
#include "readers/tables/readings.hpp"

namespace splitlab {
namespace {

/// The file of one rank.
struct IjPart {
  static std::optional<IjPart> of(const SharedTable& table) {
    if (table->is_complex()) return std::nullopt;
    IjPart part{.table = table, .ranges = table->size_line};
    if (part.ranges.empty()) {
      // The first line of a vector is as long as the others, and a rank without rows writes only that line.
      if (table->width != 2 && (table->width != 4 || table->height() > 1)) return std::nullopt;
      for (std::size_t k = 0; k < table->width; ++k) part.ranges.push_back(table->at(0, k).real());
      part.first_line = 1;
    } else if (part.ranges.size() != 4) {
      return std::nullopt;
    }
    for (std::size_t k = 0; k < part.ranges.size(); k += 2) {
      if (!is_nonnegative_integer(part.ranges[k]) ||
          !is_nonnegative_integer(part.ranges[k + 1] + 1 - part.ranges[k]))
        return std::nullopt;
    }
    return (part.is_vector() ? part.lists_each_index() : part.lists_own_rows()) ? std::optional(part)
                                                                                : std::nullopt;
  }

  bool is_vector() const { return ranges.size() == 2; }

  bool lists_each_index() const {
    if (static_cast<double>(table->height() - 1) != ranges[1] + 1 - ranges[0]) return false;
    for (std::size_t line = 1; line < table->height(); ++line) {
      if (table->at(line, 0) != ranges[0] + static_cast<double>(line - 1)) return false;
    }
    return true;
  }

  bool lists_own_rows() const {
    for (std::size_t line = first_line; line < table->height(); ++line) {
      const double row = table->at(line, 0).real();
      if (!is_nonnegative_integer(row) || row < ranges[0] || row > ranges[1] ||
          !is_nonnegative_integer(table->at(line, 1)))
        return false;
    }
    return true;
  }

  SharedTable table;
  /// The first and last row, then for a matrix the first and last column.
  std::vector<double> ranges;
  std::size_t first_line = 0;
};

/// The files of all ranks, whose ranges of rows must follow one another. Calling the object reads the
/// entries.
struct IjParts {
  void append(const SharedTable& table) {
    const auto part = IjPart::of(table);
    const IjPart& last = parts.back();
    if (!part || part->is_vector() != last.is_vector()) {
      throw InputError("{}: it is not a whole part of the hypre {} that {} begins", table->file,
                       last.is_vector() ? "vector" : "matrix", parts[0].table->file);
    }
    if (part->ranges[0] != last.ranges[1] + 1) {
      throw InputError(
          "{}: its rows begin at {}, but those of {} end at {}; a part is missing, or is left from another "
          "run",
          table->file, part->ranges[0], last.table->file, last.ranges[1]);
    }
    parts.push_back(*part);
  }

  double first(std::size_t axis) const { return parts.front().ranges[2 * axis]; }
  double size(std::size_t axis) const {
    return axis == 1 && parts[0].is_vector() ? 1 : parts.back().ranges[2 * axis + 1] + 1 - first(axis);
  }

  /// Throws InputError if an entry lies outside the columns of the parts, which shows that a part is missing.
  void require_all_parts() const {
    for (const IjPart& part : parts) {
      for (std::size_t line = part.first_line; !part.is_vector() && line < part.table->height(); ++line) {
        const double column = part.table->at(line, 1).real();
        if (column >= first(1) && column < first(1) + size(1)) continue;
        throw InputError(
            "{}: it has an entry in column {}, outside the columns {} to {} that were read, so a part of "
            "this hypre matrix is missing; name the file that ends in .00000, with those of all ranks beside "
            "it",
            part.table->file, column, first(1), first(1) + size(1) - 1);
      }
    }
  }

  Triplets operator()() const {
    require_all_parts();
    const bool is_vector = parts[0].is_vector();
    std::size_t entries = 0;
    for (const IjPart& part : parts) entries += part.table->height() - part.first_line;
    Triplets triplets(parts[0].table->file, {size(0), size(1), false, is_vector},
                      static_cast<double>(entries));
    for (const IjPart& part : parts) {
      const NumberTable& table = *part.table;
      for (std::size_t line = part.first_line; line < table.height(); ++line) {
        const auto index = [&](std::size_t axis) {
          return static_cast<std::int64_t>(table.at(line, axis).real() - first(axis));
        };
        triplets.add(index(0), is_vector ? 0 : index(1), table.at(line, table.width - 1));
      }
    }
    return triplets;
  }

  std::vector<IjPart> parts;
};

}  // namespace

std::optional<Reading> hypre_reading(const std::vector<SharedTable>& parts) {
  const auto first = IjPart::of(parts[0]);
  // A file with just one line of two or four numbers is taken for a row of a table.
  if (!first || (parts.size() == 1 && parts[0]->height() == first->first_line)) return std::nullopt;
  IjParts whole{{*first}};
  for (std::size_t k = 1; k < parts.size(); ++k) whole.append(parts[k]);
  Reading reading = reading_of(
      "hypre",
      parts.size() == 1 ? "hypre's IJ text" : fmt::format("hypre's IJ text in {} parts", parts.size()),
      whole.size(0), whole.size(1), whole);
  if (whole.first(0) > 1) {
    reading.variable.warnings.push_back(
        fmt::format("{}: its rows begin at {}; if it is one rank's part, name the file that ends in .00000",
                    parts[0]->file, whole.first(0)));
  }
  if (first->is_vector()) {
    // If a matrix is wanted, these lines are more likely a dense matrix of two columns.
    reading.evidence = Evidence::chance;
    reading.variable.default_for.insert(Use::vector);
  } else {
    reading.evidence = Evidence::shape;
  }
  return reading;
}

Variables hypre_variables(const std::vector<Source>& parts) {
  std::vector<SharedTable> tables;
  try {
    tables.push_back(std::make_shared<const NumberTable>(parts[0]));
  } catch (const InputError&) {
    return {};
  }
  // A series of small dense matrices may be numbered in the same way; hypre's first part begins at row 0
  // or 1.
  const auto first = IjPart::of(tables[0]);
  if (!first || first->ranges[0] > 1) return {};
  for (std::size_t k = 1; k < parts.size(); ++k)
    tables.push_back(std::make_shared<const NumberTable>(parts[k]));
  return {hypre_reading(tables)->variable};
}

}  // namespace splitlab
