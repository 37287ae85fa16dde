#pragma once

#include "common/staggered.hpp"

namespace splitlab {

/// The capability of a problem that is an incompressible flow on a staggered grid. Splittings and solvers
/// query it during set-up.
///
/// The system is viscosity (L_0 + L_1) u + G p = f, G* u - epsilon p = g, where the L are the grid's second
/// differences and G is its gradient. The unknowns are (u, p) in the grid's order, and a moving wall is part
/// of f.
class HasFlow {
 public:
  virtual ~HasFlow() = default;
  virtual const StaggeredGrid& staggered_grid() const = 0;
  virtual double viscosity() const = 0;
  virtual double epsilon() const = 0;
  /// An estimate of the greatest speed in the flow, from which default steps are chosen.
  virtual double speed() const { return 1; }
};

}  // namespace splitlab
