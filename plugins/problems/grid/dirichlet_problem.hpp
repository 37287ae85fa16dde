#pragma once

#include <splitlab/capabilities/coefficients.hpp>
#include <splitlab/capabilities/parts.hpp>
#include <splitlab/grid/stencil.hpp>
#include <splitlab/problem.hpp>

#include "nodes.hpp"

namespace splitlab::grid_problems {

/// Widens `range` so that it holds `part`.
inline void extend(Bounds& range, const Bounds& part) {
  range.lower = std::min(range.lower, part.lower);
  range.upper = std::max(range.upper, part.upper);
}

/// The base of `poisson` and `elliptic` when the whole boundary has Dirichlet data. A is the stencil of a
/// Diffusion, which is not assembled.
///
/// A derived constructor passes the Diffusion to this one, completes its matrix if there are mixed terms, and
/// then calls read_data(), which calls add_boundary(). Splittings later ask for the coefficients and the
/// directions.
class DirichletProblem : public Problem<double>,
                         public HasGrid,
                         public HasCoefficients,
                         public HasDirections<double> {
 public:
  const Operator<double>& matrix() const override { return stencil_; }
  const Vector<double>& rhs() const override { return rhs_; }
  const Vector<double>* solution() const override { return manufactured_ ? &*exact_ : nullptr; }
  const Vector<double>* sampled_solution() const override {
    return exact_ && !manufactured_ ? &*exact_ : nullptr;
  }
  Vector<double> compute_solution() const override;
  std::optional<Bounds> bounds() const override { return diffusion_->bounds(); }
  Numbers variables() const override { return {{"h", grid().h(0)}}; }

  const Grid& grid() const override { return diffusion_->grid; }
  const Indices* active_nodes() const override {
    return diffusion_->fills_box() ? nullptr : &diffusion_->active;
  }
  const Diffusion& diffusion() const override { return *diffusion_; }
  bool has_mixed_terms() const override { return false; }
  Sparse<double> term(int i, int j) const override;
  Bounds ellipticity() const override;
  Parts<double> directions() const override;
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

 private:
  std::shared_ptr<const Diffusion> diffusion_;
  Stencil stencil_;
  Vector<double> rhs_;
  std::optional<Vector<double>> exact_;
  /// True if the right-hand side is A times `exact`, which is then the solution of the system.
  bool manufactured_ = false;
};

}  // namespace splitlab::grid_problems
