#pragma once

#include <splitlab/linalg/sparse.hpp>

// Where no coarser box suits the operator, the coarse nodes are picked one by one along the strong couplings.
namespace splitlab::multigrid {

struct NodeSelection {
  /// The unknowns that the coarse level keeps, rising. There are none if relaxation alone is enough.
  Indices kept;
  Sparse<double> interpolation;
};

NodeSelection select_nodes(const Sparse<double>& a);

/// A plus the least diffusion that outweighs its skew-symmetric part on every edge. This turns central
/// differences, on which Gauss-Seidel diverges, into upwind ones.
Sparse<double> upwinded(const Sparse<double>& a);

}  // namespace splitlab::multigrid
