#include "common/neumann_inverse.hpp"

#include <numbers>

namespace splitlab {

NeumannInverse::NeumannInverse(const StaggeredGrid& grid) : cosines_(grid.cells[0], grid.cells[1]) {
  for (int axis = 0; axis < 2; ++axis) {
    eigenvalues_[axis].set_size(grid.cells[axis]);
    for (Index k = 0; k < grid.cells[axis]; ++k)
      eigenvalues_[axis][k] =
          std::pow(2 / grid.h(axis) * std::sin(std::numbers::pi * k / (2.0 * grid.cells[axis])), 2);
  }
}

void NeumannInverse::solve(double shift, Vector<double>& b) {
  cosines_.forward(b.memptr());
  const double normalisation = 4 * static_cast<double>(b.n_elem);
  double* harmonic = b.memptr();
  for (const double along_y : eigenvalues_[1]) {
    for (const double along_x : eigenvalues_[0]) {
      const double eigenvalue = along_x + along_y + shift;
      *harmonic = eigenvalue == 0 ? 0 : *harmonic / (normalisation * eigenvalue);
      ++harmonic;
    }
  }
  cosines_.backward(b.memptr());
}

}  // namespace splitlab
