#pragma once

#include <array>

#include <splitlab/grid/sine_transform.hpp>

#include "common/staggered.hpp"

namespace splitlab {

/// Solves (G* G + shift E) p = b by cosine transforms, where G is a staggered grid's gradient, so that G* G
/// is the Laplacian on its cells with Neumann conditions.
class NeumannInverse {
 public:
  explicit NeumannInverse(const StaggeredGrid& grid);

  /// Replaces b by p. With no shift the mean of b is ignored, and that of p is zero.
  void solve(double shift, Vector<double>& b);

 private:
  std::array<Vector<double>, 2> eigenvalues_;
  CosineTransform cosines_;
};

}  // namespace splitlab
