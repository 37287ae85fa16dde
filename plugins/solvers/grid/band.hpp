// The three diagonals of a matrix, as the tridiagonal solvers need them.
#pragma once

#include <splitlab/capabilities/diagonals.hpp>
#include <splitlab/plugin.hpp>

namespace splitlab::grid_solvers {

/// The diagonals that the problem offers, or else those copied from its entries. The result is null unless
/// the matrix is tridiagonal apart from its two corner entries.
template <class T>
std::shared_ptr<const Diagonals<T>> diagonals_of(const Problem<T>& problem) {
  if (const auto* own = capability<HasDiagonals<T>>(problem)) {
    // This pointer does not own the diagonals, since the problem outlives the solver.
    return {std::shared_ptr<void>(), &own->diagonals()};
  }
  const std::size_t order = problem.matrix().rows();
  const auto last = static_cast<Index>(order - 1);
  auto band = std::make_shared<Diagonals<T>>(Vector<T>(order), Vector<T>(order), Vector<T>(order), order);
  bool fits = true;
  problem.matrix().entries().for_each([&](Index row, Index column, const T& value) {
    const Index offset = column - row;
    if (std::abs(offset) <= 1) {
      (offset == 0 ? band->main : offset < 0 ? band->lower : band->upper)[row] = value;
    } else if (value != T{}) {
      fits = fits && std::abs(offset) == last;
      band->periodic = true;
      (offset > 0 ? band->lower : band->upper)[row] = value;
    }
  });
  return fits ? band : nullptr;
}

/// Counts the rows in [begin, end) that are not diagonally dominant, and so break the conditions (2.2), (2.3)
/// or (2.10) of "Methods for solving grid equations". If there is none, only a singular matrix has a zero
/// pivot, so the strict inequality of the theorems is not required.
template <class T>
std::size_t count_non_dominant_rows(const Diagonals<T>& band, std::size_t begin, std::size_t end) {
  const T* a = band.lower.memptr();
  const T* c = band.main.memptr();
  const T* b = band.upper.memptr();
  std::size_t count = 0;
#pragma omp simd reduction(+ : count)
  for (std::size_t i = begin; i < end; ++i) count += std::abs(c[i]) < std::abs(a[i]) + std::abs(b[i]) ? 1 : 0;
  return count;
}

}  // namespace splitlab::grid_solvers
