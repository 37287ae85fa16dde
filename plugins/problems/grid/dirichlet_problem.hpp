#pragma once

#include "common/diffusion_problem.hpp"
#include "nodes.hpp"

namespace splitlab::grid_problems {

/// Widens `range` so that it holds `part`.
inline void extend(Bounds& range, const Bounds& part) {
  range.lower = std::min(range.lower, part.lower);
  range.upper = std::max(range.upper, part.upper);
}

/// The base of `poisson` and `elliptic` when the whole boundary has Dirichlet data.
///
/// A derived constructor passes the Diffusion to the base constructor, completes its matrix if there are
/// mixed terms, and then calls read_data(), which calls add_boundary().
class DirichletProblem : public DiffusionProblem {
 public:
  Vector<double> compute_solution() const override;
  Bounds ellipticity() const override;
  SweptResidual<double> swept_residual() const override;

 protected:
  explicit DirichletProblem(Diffusion diffusion);

  /// The description of a problem whose parameters are those of the box, then `coefficients`, then the data
  /// and the boundary conditions.
  static Description description(const std::string& summary, const std::vector<Parameter>& coefficients);
  /// Reads `f`, `boundary` and `exact`. Call it once matrix() is ready.
  void read_data(Context& context);
  /// Adds to the right-hand side f the terms of the equations that hold boundary values.
  virtual void add_boundary(const Formula& boundary, Vector<double>& f) const;
};

}  // namespace splitlab::grid_problems
