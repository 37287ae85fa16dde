#pragma once

#include <functional>
#include <span>
#include <utility>

#include "factors.hpp"

namespace splitlab {

/// Hermitian elimination, which needs only U: each row is found from the rows above that reach its column.
/// The caller chooses which entries stay.
template <class T>
class UpperRows {
 public:
  UpperRows(std::size_t order, std::size_t expected_entries)
      : first_reaching_(order, -1), links_(order), updates_(order) {
    factors.is_hermitian = true;
    factors.inverse_pivots.reserve(order);
    factors.upper = {order, expected_entries};
  }

  /// The row in the making loses `multiplier` times the entries of U at the places from `begin` to `end`. The
  /// place before those lies in its own column.
  struct Update {
    T multiplier;
    Index begin;
    Index end;
  };

  /// Call once for each row. Lowers `pivot` by what elimination takes from the diagonal.
  std::span<const Update> updates_of(Index row, double& pivot) {
    const RowBuilder<T>& upper = factors.upper;
    std::size_t count = 0;
    double taken = 0;
    for (Index above = first_reaching_[row]; above >= 0;) {
      const Link link = links_[above];
      const T multiplier = conjugate(upper.values[link.place]) * link.pivot;
      taken += std::real(multiplier * upper.values[link.place]);
      updates_[count++] = {multiplier, link.place + 1, upper.starts[above + 1]};
      enlist(above, link.place + 1);
      above = link.next_row;
    }
    pivot -= taken;
    return {updates_.data(), count};
  }

  /// Stores the row, which has the entry entry_of(item) for each item, with columns rising.
  template <class Items, class EntryOf = std::identity>
  void keep(Index row, double pivot, const Items& items, EntryOf entry_of = {}) {
    const double inverse = 1 / pivot;
    for (const auto& item : items) {
      const RowEntry<T> entry = entry_of(item);
      factors.upper.add(entry.column, entry.value * inverse);
    }
    factors.end_row(inverse);
    links_[row].pivot = pivot;
    enlist(row, factors.upper.starts[row]);
  }

  Factors<T> factors;

 private:
  /// The rows whose next entries lie in one column form a list.
  struct Link {
    double pivot;
    Index place;
    Index next_row;
  };

  void enlist(Index row, Index place) {
    if (place == factors.upper.starts[row + 1]) return;
    links_[row].place = place;
    links_[row].next_row = std::exchange(first_reaching_[factors.upper.indices[place]], row);
  }

  Indices first_reaching_;
  std::vector<Link> links_;
  std::vector<Update> updates_;
};

}  // namespace splitlab
