#pragma once

#include "coarsening.hpp"
#include "slices.hpp"

namespace splitlab::multigrid {

/// Applies P and P* between two boxes, slice by slice in ascending order. It holds the workspace of one
/// thread.
template <class V>
class Transfer {
 public:
  /// Keeps references to the halvings and to the domain.
  Transfer(const Shape& fine, const Halvings& halvings, const Shape& coarse, const Domain& coarse_domain);

  /// Takes slice z of the residual. Once all the slices that make up a coarse slice have come, it writes
  /// `factor` times that coarse slice to `coarse_f`. `is_first` marks the first slice that a thread passes,
  /// which must be even.
  void restrict_slice(int z, bool is_first, const Slices<V>& r, double factor, double* coarse_f);
  /// Sets slice z of u to old + factor P coarse_u.
  void prolong_slice(int z, bool is_first, double factor, const double* coarse_u, const V* old, V* u);

 private:
  /// These transfer one slice along x and y.
  void restrict_within(int coarse_z, V* slice, double factor, double* coarse_f);
  void prolong_within(int coarse_z, double factor, const double* coarse_u);

  Shape fine_;
  Shape coarse_;
  const Halvings& halvings_;
  const Domain& coarse_domain_;
  /// The latest two coarse slices, already interpolated along x and y but not yet along z.
  Slices<V> half_prolonged_;
  std::vector<double> workspace_;
};

}  // namespace splitlab::multigrid
