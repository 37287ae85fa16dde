#pragma once

#include <splitlab/grid/sine_transform.hpp>

#include "common/staggered.hpp"

namespace splitlab {

/// Solves (G* G + shift E) p = b by cosine transforms, where G is a staggered grid's gradient, so that G* G
/// is the Laplacian on its cells with Neumann conditions.
class NeumannInverse {
 public:
  explicit NeumannInverse(const StaggeredGrid& grid);

  /// Replaces b by the solution p. If the shift is 0, the mean of b is ignored, and p has mean zero.
  void solve(double shift, Vector<double>& b);

 private:
  /// The eigenvalues of the one-dimensional Laplacian along each axis.
  std::array<Vector<double>, 2> eigenvalues_;
  CosineTransform cosines_;
};

}  // namespace splitlab
