#pragma once

#include <splitlab/layout.hpp>

#include "matrix/galerkin_product.hpp"

namespace splitlab::multigrid {

/// What the coarseners chose for one matrix. HierarchyBuilder fills it in during build(), and rebuild() makes
/// from it the hierarchy of a similar matrix.
template <class T>
struct KeptCoarsening {
  /// The step from one level to the next coarser one.
  struct Step {
    Transfers<T> transfers;
    Layout<T> coarse_layout;
    /// The Galerkin product of the matrix for which the coarsening was chosen. Drift is measured from it.
    BlockMatrix<T> coarse_matrix;
  };

  /// The order in which the finest nodes were renumbered; empty if they were not.
  Indices node_order;
  std::vector<Step> steps;
};

}  // namespace splitlab::multigrid
