#pragma once

#include <splitlab/capabilities/grid.hpp>
#include <splitlab/problem.hpp>

namespace splitlab {

/// A base class for problems on a grid, which holds the right-hand side and the exact solution. The
/// constructor of the derived class sets the protected members. That class also defines matrix() and grid().
template <class T>
class GridProblem : public Problem<T>, public HasGrid {
 public:
  const Vector<T>& rhs() const override { return rhs_; }
  const Vector<T>* solution() const override { return manufactured_ ? &*exact_ : nullptr; }
  const Vector<T>* sampled_solution() const override { return exact_ && !manufactured_ ? &*exact_ : nullptr; }
  Numbers variables() const override { return {{"h", grid().h(0)}}; }

 protected:
  Vector<T> rhs_;
  /// The exact solution at the unknowns, if one is known.
  std::optional<Vector<T>> exact_;
  /// True if the right-hand side is A times `exact_`, which then solves the discrete system. Otherwise
  /// `exact_` solves the differential equation.
  bool manufactured_ = false;
};

}  // namespace splitlab
