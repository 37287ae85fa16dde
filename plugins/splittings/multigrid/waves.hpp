#pragma once

// A negative shift, as in Helmholtz's equation, makes the row sums negative, and four times more so on each
// coarser grid. Coarsening stops while the grid still carries the waves.
namespace splitlab::multigrid {

/// There are fewer than about twenty nodes in a wavelength.
inline bool is_short_wave(double row_sum_over_diagonal) { return row_sum_over_diagonal < -0.025; }

/// A level with more than this share of such nodes is the coarsest.
inline constexpr double most_short_waves = 0.3;

}  // namespace splitlab::multigrid
