#pragma once

#include "factors.hpp"
#include "index_queue.hpp"

// What the threshold LU and Cholesky factorisations share: the rules for dropping entries, and the working
// row.
namespace splitlab {

struct Thresholds {
  /// Entries below this fraction of their pivot are dropped.
  double drop;
  /// For every k, the first k rows of the factors hold at most this many times the entries of the first k
  /// rows of A.
  double fill;

  /// An estimate of the entries of one triangular factor, for reserving memory.
  template <class T>
  std::size_t expected_entries_per_factor(const Sparse<T>& a) const {
    constexpr double greatest_usual_fill = 10;
    return static_cast<std::size_t>(std::min(fill, greatest_usual_fill) / 2 * a.starts().back());
  }

  /// The number of off-diagonal entries that this row may add to the factors without exceeding `fill`.
  template <class T>
  std::size_t capacity(const Sparse<T>& a, Index row, const Factors<T>& so_far) const {
    constexpr double unlimited = 1e15;
    return static_cast<std::size_t>(
        std::clamp(fill * a.starts()[row + 1] - static_cast<double>(so_far.entries() + 1), 0.0, unlimited));
  }
};

template <class T>
constexpr auto entry_squared_modulus = [](const RowEntry<T>& entry) { return squared_modulus(entry.value); };

/// Keeps the `count` entries of largest modulus, in no particular order, and calls drop(entry) for each other
/// one.
template <class T, class Drop = void (*)(RowEntry<T>)>
void keep_largest(RowEntries<T>& entries, std::size_t count, Drop drop = [](RowEntry<T>) {}) {
  if (count >= entries.size()) return;
  std::ranges::nth_element(entries, entries.begin() + count, std::greater(), entry_squared_modulus<T>);
  std::for_each(entries.begin() + count, entries.end(), drop);
  entries.resize(count);
}

/// The row that an elimination is working on, as a sum of sparse rows. The values are kept in a dense array,
/// by column. The queue `pending` has the positions of the nonzero ones, where the position of a column is
/// its number after any pivoting.
template <class T>
class SparseAccumulator {
 public:
  explicit SparseAccumulator(std::size_t order) : pending(order), values_(order) {}

  /// Adds `factor` times another row.
  template <class PositionOf = std::identity>
  void add(T factor, RowView<T> other, PositionOf position_of = {}) {
    T* const values = values_.data();
    for (std::ptrdiff_t k = 0; k < other.size; ++k) {
      const Index column = other.columns[k];
      const T before = values[column];
      values[column] = before + factor * other.values[k];
      if (before == T(0)) [[unlikely]]
        pending.insert(position_of(column));
    }
  }

  /// Returns the value in a column and clears it. Call it for each position that is taken from `pending`.
  T take(Index column) { return std::exchange(values_[column], T(0)); }

  IndexQueue pending;

 private:
  std::vector<T> values_;
};

}  // namespace splitlab
