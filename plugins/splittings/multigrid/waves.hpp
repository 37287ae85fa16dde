#pragma once

#include "coarse_matrix.hpp"

// A negative shift, as in Helmholtz's equation, makes the row sums negative, and four times more so on each
// coarser grid. Coarsening stops while the grid still resolves the waves.
namespace splitlab::multigrid {

/// True at a node where a wavelength has fewer than about twenty nodes.
inline bool is_short_wave(double row_sum_over_diagonal) { return row_sum_over_diagonal < -0.025; }

/// A level with more than this share of such nodes is the coarsest.
inline constexpr double most_short_waves = 0.3;

template <class T>
bool has_short_waves(const Sparse<T>& a) {
  const arma::vec ratios = arma::real(row_sums(a) / a.diagonal());
  const auto count = static_cast<double>(std::ranges::count_if(ratios, is_short_wave));
  return count > most_short_waves * static_cast<double>(a.rows());
}

}  // namespace splitlab::multigrid
