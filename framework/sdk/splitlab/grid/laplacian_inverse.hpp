#pragma once

#include <vector>

#include <splitlab/grid/diffusion.hpp>
#include <splitlab/grid/sine_transform.hpp>

namespace splitlab {

/// The inverse of a uniform Diffusion, such as the Laplacian `Diffusion{.grid = grid}`, in O(n log n)
/// operations. It takes sine transforms along all axes but the last, and tridiagonal solves along that.
/// Elimination without pivoting is unstable for an indefinite operator, so such a one is transformed along
/// the last axis too.
class LaplacianInverse final : public Operator<double> {
 public:
  /// Throws Unsupported unless `diffusion` is uniform, and Breakdown if its shift makes it singular.
  explicit LaplacianInverse(const Diffusion& diffusion);

  std::size_t rows() const override { return grid_.size(); }
  void apply(const Vector<double>& x, Vector<double>& y) const override;
  bool is_hermitian() const override { return true; }

 private:
  void sweep_harmonics(double* y) const;

  Grid grid_;
  std::vector<SineTransform> transforms_;
  /// The shift plus the eigenvalues along the transformed axes, one for each of their harmonics.
  std::vector<double> eigenvalues_;
  /// k/h^2 along the last axis.
  double last_weight_;
};

}  // namespace splitlab
