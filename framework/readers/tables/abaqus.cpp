// Reads what Abaqus writes for *MATRIX OUTPUT, FORMAT=MATRIX INPUT. Each line has the row's node and degree
// of freedom, the column's node and degree of freedom, and the value. Only one triangle of a symmetric matrix
// is written. The internal nodes that Abaqus adds have negative numbers.
#include <algorithm>

#include "readers/symmetry.hpp"
#include "readers/tables/readings.hpp"

namespace splitlab {
namespace {

/// The entries of such a table, with the unknowns numbered in the order of node, then degree of freedom.
class AbaqusEntries {
 public:
  static bool fits(const NumberTable& table) {
    constexpr double largest_label = 2e9;
    if (table.width != 5 || table.is_complex() || table.height() < 2) return false;
    for (std::size_t line = 0; line < table.height(); ++line) {
      for (const std::size_t k : {0, 1, 2, 3}) {
        const double number = table.at(line, k).real(), label = k % 2 == 0 ? std::abs(number) : number;
        if (!is_nonnegative_integer(label) || label == 0 || label > largest_label) return false;
      }
    }
    return true;
  }

  explicit AbaqusEntries(SharedTable table) : table_(std::move(table)) {
    std::vector<std::int64_t> unknowns;
    for (std::size_t line = 0; line < table_->height(); ++line)
      unknowns.insert(unknowns.end(), {unknown_on(line, 0), unknown_on(line, 2)});
    std::ranges::sort(unknowns);
    unknowns.erase(std::ranges::unique(unknowns).begin(), unknowns.end());
    order = unknowns.size();
    const auto index_of = [&](std::int64_t unknown) {
      return std::ranges::lower_bound(unknowns, unknown) - unknowns.begin();
    };
    for (std::size_t line = 0; line < table_->height(); ++line)
      positions_.emplace_back(index_of(unknown_on(line, 0)), index_of(unknown_on(line, 2)));

    std::vector<Position> sorted = positions_;
    std::ranges::sort(sorted);
    repeats_a_position = std::ranges::adjacent_find(sorted) != sorted.end();
    for (const auto& [row, column] : sorted) {
      if (row == column) {
        ++diagonal_entries;
      } else if (!has_both_triangles) {
        has_both_triangles = std::ranges::binary_search(sorted, Position(column, row));
      }
    }
  }

  Triplets read() const {
    const auto size = static_cast<double>(order);
    Triplets triplets(table_->file, {size, size}, static_cast<double>(positions_.size()));
    for (std::size_t line = 0; line < positions_.size(); ++line) {
      auto [row, column] = positions_[line];
      // Abaqus writes a triangle in its internal order of the nodes, which need not be the order of their
      // labels.
      if (!has_both_triangles && row < column) std::swap(row, column);
      triplets.add(row, column, table_->at(line, 4));
    }
    if (!has_both_triangles) mirror_triangle(triplets, Symmetry::symmetric);
    return triplets;
  }

  std::size_t order = 0;
  std::size_t diagonal_entries = 0;
  bool repeats_a_position = false;
  bool has_both_triangles = false;

 private:
  using Position = std::pair<std::int64_t, std::int64_t>;

  /// Packs a node and a degree of freedom into one number that sorts as the pair does.
  std::int64_t unknown_on(std::size_t line, std::size_t node_column) const {
    return static_cast<std::int64_t>(table_->at(line, node_column).real()) * (std::int64_t{1} << 31) +
           static_cast<std::int64_t>(table_->at(line, node_column + 1).real());
  }

  SharedTable table_;
  std::vector<Position> positions_;
};

}  // namespace

std::optional<Reading> abaqus_reading(const SharedTable& table) {
  if (!AbaqusEntries::fits(*table)) return std::nullopt;
  const auto entries = std::make_shared<const AbaqusEntries>(table);
  const auto order = static_cast<double>(entries->order);
  Reading reading = reading_of("abaqus", "Abaqus's `node, dof, node, dof, value` lines", order, order,
                               [entries] { return entries->read(); });
  // In a diagonal entry the third and fourth numbers repeat the first two, which hardly ever happens in a
  // dense matrix's row. Most unknowns have such an entry: only Lagrange multipliers lack it.
  const bool is_long = table->height() > table->width;
  const bool has_diagonal =
      is_long ? 2 * entries->diagonal_entries > entries->order : entries->diagonal_entries == entries->order;
  reading.evidence = has_diagonal && !entries->repeats_a_position ? Evidence::structure : Evidence::chance;
  if (entries->has_both_triangles && is_long)
    reading.variable.alternatives.push_back(
        {"the lines were taken for Abaqus's entries, but may be rows", "dense"});
  if (entries->diagonal_entries > 1 && (is_long || !entries->repeats_a_position))
    reading.warning_if_passed_over =
        "the lines were taken for a dense matrix's rows, but may be " + reading.variable.format;
  return reading;
}

}  // namespace splitlab
