#pragma once

#include <vector>

#include <splitlab/grid/diffusion.hpp>
#include <splitlab/grid/sweep_kernels.hpp>

namespace splitlab {

/// Solves with E + tau A_a, where E is the identity and A_a one direction of a Diffusion, by the Thomas
/// algorithm on each grid line. The arrays cover the whole box.
class LineSweeps {
 public:
  /// The object keeps a reference to `diffusion`.
  LineSweeps(const Diffusion& diffusion, int axis);

  /// Sets tau, and must be called before the first solve.
  void set_tau(double tau);
  /// Solves in place, or into `target`, on all threads. A target needs an axis other than 0.
  void solve(double* x, SweepTarget target = {}) const;
  /// Solves in place on the calling thread, and only within the lines along x that are numbered [begin, end).
  /// For a solve along y they must form whole planes.
  void solve_slab(std::size_t begin, std::size_t end, double* x) const;

 private:
  void solve_bundle(std::size_t first_line, std::size_t end_line, double* x) const;
  void solve_strip(const Strip& strip, double* x, SweepTarget target) const;

  const Diffusion& diffusion_;
  int axis_;
  std::size_t length_;
  Strips strips_;
  double tau_ = 0;
  /// The diagonal entry of E + tau A_a, less the weights of the two edges.
  double centre_ = 1;
  /// The factors of the Thomas algorithm, which all lines share if the coefficients are constant.
  std::vector<double> alphas_;
  std::vector<double> inverse_pivots_;
};

}  // namespace splitlab
