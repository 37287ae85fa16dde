#pragma once

#include <splitlab/capabilities/coefficients.hpp>
#include <splitlab/capabilities/parts.hpp>
#include <splitlab/grid/line_sweeps.hpp>
#include <splitlab/grid/stencil.hpp>
#include <splitlab/plugin.hpp>

namespace splitlab {

/// The term of a constant-coefficient R that acts along one axis, on a whole box.
class UniformDirection final : public Part<double> {
 public:
  UniformDirection(const std::shared_ptr<const Diffusion>& r, int axis)
      : bounds_(r->bounds(axis)), stencil_(r, axis), sweeps_(*r, axis) {}

  std::size_t rows() const override { return stencil_.rows(); }
  void apply(const Vector<double>& x, Vector<double>& y) const override { stencil_.apply(x, y); }
  bool is_hermitian() const override { return true; }
  std::optional<Bounds> bounds() const override { return bounds_; }

  void solve_shifted(double tau, Vector<double>& x) const override {
    sweeps_.set_tau(tau);
    sweeps_.solve(x.memptr());
  }

 private:
  Bounds bounds_;
  Stencil stencil_;
  mutable LineSweeps sweeps_;
};

/// The Laplacian on another problem's nodes, as a problem for which any splitting can be built.
class LaplacianProblem final : public Problem<double>,
                               public HasGrid,
                               public HasCoefficients,
                               public HasDirections<double> {
 public:
  explicit LaplacianProblem(const GridRegion& region)
      : diffusion_(diffusion_on(region)), stencil_(diffusion_) {}

  const Operator<double>& matrix() const override { return stencil_; }
  const Vector<double>& rhs() const override {
    if (rhs_.is_empty()) rhs_.zeros(stencil_.rows());
    return rhs_;
  }
  std::optional<Bounds> bounds() const override { return diffusion_->bounds(); }

  const Grid& grid() const override { return diffusion_->grid; }
  const Indices* active_nodes() const override {
    return diffusion_->fills_box() ? nullptr : &diffusion_->active;
  }

  double coefficient(int i, int j, const std::array<double, 3>& /*point*/) const override {
    return i == j ? 1 : 0;
  }
  bool has_mixed_terms() const override { return false; }
  const Diffusion& diffusion() const override { return *diffusion_; }
  Bounds ellipticity() const override { return {1, 1, true}; }
  Sparse<double> term(int i, int j) const override {
    if (i == j) return Stencil(diffusion_, i).entries();
    return {stencil_.rows(), stencil_.rows(), {}};
  }

  Parts<double> directions() const override {
    if (!diffusion_->fills_box())
      throw Unsupported("the directions commute only on a whole box; try alternating-triangular");
    Parts<double> parts;
    for (int axis = 0; axis < grid().dim; ++axis)
      parts.push_back(std::make_unique<UniformDirection>(diffusion_, axis));
    return parts;
  }

 private:
  static std::shared_ptr<const Diffusion> diffusion_on(const GridRegion& region) {
    auto diffusion = std::make_shared<Diffusion>(Diffusion{.grid = region.grid});
    if (!region.fills_box()) diffusion->restrict_to(region.active_nodes);
    return diffusion;
  }

  std::shared_ptr<const Diffusion> diffusion_;
  Stencil stencil_;
  /// The right-hand side is zero. It is allocated on demand, since few splittings ask for it.
  mutable Vector<double> rhs_;
};

}  // namespace splitlab
