#pragma once

#include <algorithm>

#include "factors.hpp"

// The rules for dropping entries, which the threshold LU and Cholesky factorisations share.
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
    constexpr double rarely_exceeded = 10;
    return static_cast<std::size_t>(std::min(fill, rarely_exceeded) / 2 * a.starts().back());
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

}  // namespace splitlab
