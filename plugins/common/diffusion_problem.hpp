#pragma once

#include <splitlab/capabilities/coefficients.hpp>
#include <splitlab/capabilities/parts.hpp>
#include <splitlab/grid/line_sweeps.hpp>
#include <splitlab/grid/stencil.hpp>

#include "common/grid_problem.hpp"

namespace splitlab {

/// The term A_a of a Diffusion, which acts along one axis. Its shifted systems are tridiagonal on each grid
/// line.
class DiffusionPart final : public Part<double> {
 public:
  DiffusionPart(const std::shared_ptr<const Diffusion>& diffusion, int axis)
      : diffusion_(*diffusion), axis_(axis), stencil_(diffusion, axis), sweeps_(*diffusion, axis) {}

  std::size_t rows() const override { return stencil_.rows(); }
  void apply(const Vector<double>& x, Vector<double>& y) const override { stencil_.apply(x, y); }
  bool is_hermitian() const override { return true; }
  const Sparse<double>& entries() const override { return stencil_.entries(); }
  std::optional<Bounds> bounds() const override { return diffusion_.bounds(axis_); }

  void solve_shifted(double tau, Vector<double>& x) const override {
    sweeps_.set_tau(tau);
    if (diffusion_.fills_box()) return sweeps_.solve(x.memptr());
    spread_over_box(diffusion_, x, box_);
    sweeps_.solve(box_.memptr());
    gather_from_box(diffusion_, box_, x);
  }

  void add_solved(double tau, Vector<double>& x, double weight, Vector<double>& y) const override {
    if (axis_ == 0 || !diffusion_.fills_box()) return Part::add_solved(tau, x, weight, y);
    sweeps_.set_tau(tau);
    sweeps_.solve(x.memptr(), {.sum = y.memptr(), .weight = weight});
  }

 private:
  const Diffusion& diffusion_;
  int axis_;
  Stencil stencil_;
  mutable LineSweeps sweeps_;
  mutable Vector<double> box_;
};

/// A base class for problems whose matrix is the stencil of a Diffusion, which is not assembled. Splittings
/// ask it for the coefficients and the directions during their set-up.
///
/// The derived class supplies the right-hand side. It overrides coefficient() if the coefficients vary, and
/// the other functions if it adds mixed terms.
class DiffusionProblem : public GridProblem<double>, public HasCoefficients, public HasDirections<double> {
 public:
  explicit DiffusionProblem(Diffusion diffusion)
      : diffusion_(std::make_shared<const Diffusion>(std::move(diffusion))), stencil_(diffusion_) {}

  const Operator<double>& matrix() const override { return stencil_; }
  std::optional<Bounds> bounds() const override { return diffusion_->bounds(); }
  const Grid& grid() const override { return diffusion_->grid; }
  const Indices* active_nodes() const override {
    return diffusion_->fills_box() ? nullptr : &diffusion_->active;
  }

  const Diffusion& diffusion() const override { return *diffusion_; }
  bool has_mixed_terms() const override { return false; }
  double coefficient(int i, int j, const std::array<double, 3>& /*point*/) const override {
    return i == j ? diffusion_->k[i].lower : 0;
  }
  Sparse<double> term(int i, int j) const override {
    if (i == j) return Stencil(diffusion_, i).entries();
    return {stencil_.rows(), stencil_.rows(), {}};
  }

  Parts<double> directions() const override {
    if (has_mixed_terms())
      throw Unsupported("with mixed derivatives the matrix is not a sum of operators along the axes");
    Parts<double> parts;
    for (int axis = 0; axis < grid().dim; ++axis)
      parts.push_back(std::make_unique<DiffusionPart>(diffusion_, axis));
    return parts;
  }

 protected:
  std::shared_ptr<const Diffusion> diffusion_;
  Stencil stencil_;
};

}  // namespace splitlab
