#pragma once

#include <vector>

#include <splitlab/grid/diffusion.hpp>
#include <splitlab/grid/sweep_kernels.hpp>

namespace splitlab {

/// Solves with E + tau A_a, one direction of a Diffusion, on arrays that cover its whole box.
class LineSweeps {
 public:
  /// Keeps a reference.
  LineSweeps(const Diffusion& diffusion, int axis);

  /// Call it before solving.
  void set_tau(double tau);
  /// On all threads. A target needs an axis other than 0.
  void solve(double* x, SweepTarget target = {}) const;
  /// On this thread, and only within the lines along x numbered [begin, end). Along y they must be whole
  /// planes.
  void solve_slab(std::size_t begin, std::size_t end, double* x) const;

 private:
  void solve_bundle(std::size_t first_line, std::size_t end_line, double* x) const;
  void solve_strip(const Strip& strip, double* x, SweepTarget target) const;

  const Diffusion& diffusion_;
  int axis_;
  std::size_t length_;
  Strips strips_;
  double tau_ = 0;
  /// What the diagonal holds beside the weights.
  double centre_ = 1;
  /// With constant coefficients all lines share these.
  std::vector<double> alphas_;
  std::vector<double> inverse_pivots_;
};

}  // namespace splitlab
