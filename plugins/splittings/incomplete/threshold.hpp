#pragma once

#include <algorithm>

#include "factors.hpp"

// What the two factorisations by threshold share.
namespace splitlab {

struct Thresholds {
  double drop;
  /// The factors' first rows hold at most this many times the entries of the matrix's same rows.
  double fill;

  /// The entries to reserve for one factor.
  template <class T>
  std::size_t likely_triangle(const Sparse<T>& a) const {
    constexpr double rarely_passed = 10;
    return static_cast<std::size_t>(std::min(fill, rarely_passed) / 2 * a.starts().back());
  }

  /// How many more entries the factors may hold by the end of a row, beside the diagonal.
  template <class T>
  std::size_t room(const Sparse<T>& a, Index row, const Factors<T>& so_far) const {
    constexpr double plenty = 1e15;
    return static_cast<std::size_t>(
        std::clamp(fill * a.starts()[row + 1] - static_cast<double>(so_far.entries() + 1), 0.0, plenty));
  }
};

template <class T>
constexpr auto squared_size = [](const RowEntry<T>& entry) { return squared_modulus(entry.value); };

/// Keeps the `count` entries of largest modulus, in no particular order, and calls drop(entry) for each other
/// one.
template <class T, class Drop = void (*)(RowEntry<T>)>
void keep_largest(RowEntries<T>& entries, std::size_t count, Drop drop = [](RowEntry<T>) {}) {
  if (count >= entries.size()) return;
  std::ranges::nth_element(entries, entries.begin() + count, std::greater(), squared_size<T>);
  std::for_each(entries.begin() + count, entries.end(), drop);
  entries.resize(count);
}

}  // namespace splitlab
