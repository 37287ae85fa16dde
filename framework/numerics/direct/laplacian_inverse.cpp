// The fast Poisson solver. Sine transforms diagonalise the operator along some axes, which leaves a
// tridiagonal system, or a division, for each harmonic.
#include <splitlab/grid/laplacian_inverse.hpp>

#include <cmath>
#include <limits>

#include <splitlab/core/errors.hpp>
#include <splitlab/grid/sweep_kernels.hpp>

namespace splitlab {

LaplacianInverse::LaplacianInverse(const Diffusion& diffusion)
    : grid_(diffusion.grid),
      eigenvalues_{diffusion.shift},
      last_weight_(diffusion.uniform_weight(grid_.dim - 1)) {
  if (!diffusion.is_uniform()) {
    throw Unsupported("the sine transform needs constant coefficients on a whole box");
  }
  const double noise = 8 * std::numeric_limits<double>::epsilon() * std::abs(diffusion.shift);
  const bool definite = diffusion.bounds().lower > noise;
  for (int axis = 0; axis < grid_.dim - (definite ? 1 : 0); ++axis) {
    transforms_.emplace_back(grid_, axis);
    std::vector<double> sums;
    sums.reserve(eigenvalues_.size() * grid_.nodes(axis));
    for (std::size_t harmonic = 1; harmonic <= grid_.nodes(axis); ++harmonic) {
      const double own = diffusion.k[axis].lower * second_difference_eigenvalue(grid_, axis, harmonic);
      for (const double others : eigenvalues_) sums.push_back(others + own);
    }
    eigenvalues_ = std::move(sums);
  }
  if (!definite && std::ranges::any_of(eigenvalues_, [=](double x) { return std::abs(x) <= noise; })) {
    throw Breakdown("the matrix is singular: the shift {} cancels an eigenvalue", diffusion.shift);
  }
}

/// Solves, in place, the tridiagonal system along the last axis for each harmonic of the other axes.
void LaplacianInverse::sweep_harmonics(double* y) const {
  const int last = grid_.dim - 1;
  Strips(rows(), grid_.nodes(last), grid_.stride(last)).for_each([this, y](const Strip& strip) {
    const auto row = [own = eigenvalues_.data() + strip.first, w = last_weight_](std::size_t, std::size_t j) {
      return SweepRow<double>{w, own[j] + 2 * w, w, 1};
    };
    sweep_strip(strip, row, y);
  });
}

void LaplacianInverse::apply(const Vector<double>& x, Vector<double>& y) const {
  if (transforms_.empty()) y = x;
  const double* source = x.memptr();
  for (const SineTransform& transform : transforms_) {
    transform.apply(source, y.memptr());
    source = y.memptr();
  }
  if (std::ssize(transforms_) < grid_.dim) {
    sweep_harmonics(y.memptr());
  } else {
    for (std::size_t i = 0; i < rows(); ++i) y[i] /= eigenvalues_[i];
  }
  for (const SineTransform& transform : transforms_) transform.apply(y.memptr(), y.memptr());
}

}  // namespace splitlab
