#pragma once

#include "block_matrix.hpp"

// How far the values of a matrix have moved, in the ways that matter to its coarsening.
namespace splitlab::multigrid {

/// Strength and interpolation depend on each row only through its ratios to the diagonal entry. The drift of
/// a row is the sum of the moduli of the changes in those ratios. It is divided by the sum of the moduli of
/// the old ratios off the diagonal, if that exceeds 1. So scaling a row is no drift, and a row of a diffusion
/// matrix whose couplings all go to other neighbours has a drift of 2.
struct Drift {
  /// The mean and the greatest drift of the nodes; that of a node is the mean over its rows.
  double mean = 0;
  double greatest = 0;

  /// Whether an interpolation that was chosen for the old values would serve the new ones badly. A turning
  /// anisotropy or a vanishing mass term raises the mean, and a moving jump raises the greatest drift.
  /// The limits admit halving or doubling a mass term. That of the greatest drift is below 0.9, which is the
  /// least drift of a row that needed no coarse correction and has become one of pure diffusion.
  bool is_excessive() const { return !(mean <= 0.5 && greatest <= 0.85); }
};

/// The drift from one square matrix to another of the same shape. Their patterns may differ. A zero on a
/// diagonal gives a mean that is not finite.
template <class T>
Drift drift_between(const BlockMatrix<T>& before, const BlockMatrix<T>& after);

}  // namespace splitlab::multigrid
