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

/// What `poisson` and `elliptic` share: a Diffusion with its right-hand side and Dirichlet data.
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

  /// With `dim`, the grid's parameters, `coefficients`, and the data.
  static Description description(const std::string& summary, const std::vector<Parameter>& coefficients);
  /// Reads `f`, `boundary` and `exact`. Call it once matrix() is ready.
  void read_data(Context& context);
  /// Moves the boundary values' terms to the right-hand side f.
  virtual void add_boundary(const Formula& boundary, Vector<double>& f) const;

 private:
  std::shared_ptr<const Diffusion> diffusion_;
  Stencil stencil_;
  Vector<double> rhs_;
  std::optional<Vector<double>> exact_;
  bool manufactured_ = false;
};

}  // namespace splitlab::grid_problems
