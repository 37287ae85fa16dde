#pragma once

#include "coarsening.hpp"
#include "slices.hpp"

namespace splitlab::multigrid {

/// P and P* between two boxes, slice by slice in rising order. It has the room that one thread needs.
template <class V>
class Transfer {
 public:
  /// Keeps references.
  Transfer(const Shape& fine, const Halvings& halvings, const Shape& coarse, const Domain& coarse_domain);

  /// Takes a slice of the residual. Once all of a coarse slice has come, it writes `factor` times that into
  /// `coarse_f`. The first slice taken must be even, and is `opening`.
  void restrict_slice(int z, bool opening, const Slices<V>& r, double factor, double* coarse_f);
  /// Sets a slice: u = old + factor P coarse_u.
  void prolong_slice(int z, bool opening, double factor, const double* coarse_u, const V* old, V* u);

 private:
  void restrict_within(int coarse_z, V* slice, double factor, double* coarse_f);
  void prolong_within(int coarse_z, double factor, const double* coarse_u);

  Shape fine_;
  Shape coarse_;
  const Halvings& halvings_;
  const Domain& coarse_domain_;
  /// Slices that are coarse along z and fine along the other axes.
  Slices<V> between_;
  std::vector<double> room_;
};

}  // namespace splitlab::multigrid
