#pragma once

#include <span>

#include "factors.hpp"

namespace splitlab {

/// The bookkeeping of a Hermitian factorisation B = (I + U*) D (I + U) in Crout's order, which needs only U:
/// row i is updated by the earlier rows of U that have an entry in column i.
/// For each row in turn, the caller calls updates_of(), subtracts those updates from the row of A, chooses
/// which entries to keep, and passes them to store_row().
template <class T>
class CroutCholesky {
 public:
  CroutCholesky(std::size_t order, std::size_t expected_entries)
      : first_row_in_column_(order, -1), links_(order), updates_(order) {
    factors.is_hermitian = true;
    factors.inverse_pivots.reserve(order);
    factors.upper = {order, expected_entries};
  }

  /// The current row loses `multiplier` times the entries of U at the positions [begin, end). The entry just
  /// before them lies in the column of the current pivot.
  struct Update {
    T multiplier;
    Index begin;
    Index end;
  };

  /// Returns the updates that the earlier rows make to this row, and subtracts their effect on the diagonal
  /// from `pivot`. Call it exactly once for each row.
  std::span<const Update> updates_of(Index row, double& pivot) {
    const RowBuilder<T>& upper = factors.upper;
    std::size_t count = 0;
    double decrease = 0;
    for (Index above = first_row_in_column_[row]; above >= 0;) {
      const Link link = links_[above];
      const T multiplier = conjugate(upper.values[link.position]) * link.pivot;
      decrease += std::real(multiplier * upper.values[link.position]);
      updates_[count++] = {multiplier, link.position + 1, upper.starts[above + 1]};
      link_to_column(above, link.position + 1);
      above = link.next_row;
    }
    pivot -= decrease;
    return {updates_.data(), count};
  }

  /// Divides the row by its pivot and appends it to U. It has the entry entry_of(item) for each item, in
  /// ascending order of columns.
  template <class Items, class EntryOf = std::identity>
  void store_row(Index row, double pivot, const Items& items, EntryOf entry_of = {}) {
    const double inverse = 1 / pivot;
    for (const auto& item : items) {
      const RowEntry<T> entry = entry_of(item);
      factors.upper.add(entry.column, entry.value * inverse);
    }
    factors.end_row(inverse);
    links_[row].pivot = pivot;
    link_to_column(row, factors.upper.starts[row]);
  }

  Factors<T> factors;

 private:
  /// U is stored by rows but needed by columns. So each row is in a linked list with the other rows whose
  /// first unused entries, at `position`, lie in the same column.
  struct Link {
    double pivot;
    Index position;
    Index next_row;
  };

  /// Puts a row into the list of the column of its entry at `position`, unless the row has ended.
  void link_to_column(Index row, Index position) {
    if (position == factors.upper.starts[row + 1]) return;
    links_[row].position = position;
    links_[row].next_row = std::exchange(first_row_in_column_[factors.upper.indices[position]], row);
  }

  Indices first_row_in_column_;
  std::vector<Link> links_;
  std::vector<Update> updates_;
};

}  // namespace splitlab
