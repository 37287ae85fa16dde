#pragma once

#include <splitlab/linalg/row_builder.hpp>
#include <splitlab/linalg/triangular.hpp>

// What ilu and ilut share: the factors while an elimination builds them, and the checks that come before it.
namespace splitlab {

template <class T>
struct RowEntry {
  Index column;
  T value;
};

template <class T>
using RowEntries = std::vector<RowEntry<T>>;

/// A cheap necessary condition for A to be positive or negative definite: it is Hermitian, and all of its
/// diagonal has one sign.
template <class T>
bool may_be_definite(const Operator<T>& a) {
  if (!a.is_hermitian()) return false;
  const Vector<T> diagonal = a.diagonal();
  const double sign = std::copysign(1.0, std::real(diagonal[0]));
  return std::ranges::all_of(diagonal, [sign](T entry) { return sign * std::real(entry) > 0; });
}

/// Throws InputError unless factors of so many entries can be indexed and fit in memory.
inline void require_memory_for_factors(std::size_t order, std::size_t entries) {
  constexpr std::size_t always_fit = 1 << 20;
  constexpr double bytes_per_entry = 32;
  if (entries < always_fit) return;
  require_room("an incomplete factorisation", static_cast<double>(order),
               bytes_per_entry * checked_entry_count(entries));
}

/// B = (I + lower) D (I + upper), where the triangles are strict and D holds the pivots.
template <class T>
struct Factors {
  /// If true, `lower` is the adjoint of `upper`, and is not stored.
  bool is_hermitian = false;
  RowBuilder<T> lower;
  std::vector<T> inverse_pivots;
  RowBuilder<T> upper;
  /// The number of pivots that vanished and were replaced by 1.
  Index replaced_pivots = 0;

  std::size_t entries() const {
    return (is_hermitian ? upper : lower).values.size() + inverse_pivots.size() + upper.values.size();
  }

  /// Completes a row, after its entries have been added to the triangles.
  void end_row(T inverse_pivot) {
    inverse_pivots.push_back(inverse_pivot);
    require_memory_for_factors(inverse_pivots.size(), std::max(lower.values.size(), upper.values.size()));
    if (!is_hermitian) lower.end_row();
    upper.end_row();
  }

  /// Moves the arrays into the object that solves with B.
  TriangularProduct<T> finish() {
    const std::size_t order = inverse_pivots.size();
    return TriangularProduct<T>::from_unit_factors(
        is_hermitian ? std::nullopt : std::optional(lower.finish(order)), std::move(inverse_pivots),
        upper.finish(order));
  }
};

}  // namespace splitlab
