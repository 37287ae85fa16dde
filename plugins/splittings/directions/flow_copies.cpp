#include <splitlab/capabilities/saddle.hpp>

#include "common/convection.hpp"
#include "common/flow_tau.hpp"
#include "common/line_matrix.hpp"
#include "common/neumann_inverse.hpp"
#include "copies.hpp"

// The decomposition of a Stokes or Navier-Stokes flow by directions. See copies.hpp for the source of the
// equation numbers.
namespace splitlab {
namespace {

/// A copy of the velocity whose term is the viscous one along one axis, and in a nonlinear flow also the
/// convective one.
class VelocityCopy final : public Copy<double> {
 public:
  VelocityCopy(const HasFlow& flow, int axis, bool convected)
      : Copy(flow.staggered_grid().velocities()),
        grid_(flow.staggered_grid()),
        axis_(axis),
        lines_(scaled(flow.viscosity(), grid_.second_difference(axis))),
        skew_(convected ? value.n_elem : 0) {}

  void evaluate() override { lines_.apply(value, term); }

  void solve(double tau, const Vector<double>& x) override {
    lines_.solve_shifted(tau, x, value);
    recover_term(tau, x, *this);
  }

  void linearise(const Vector<double>& answer) override {
    if (skew_.is_empty()) return;
    for_each_link(grid_, axis_, [&](const FaceLink& link) { skew_[link.from] = link.entry(answer); });
    lines_.set_skew(skew_);
    evaluate();
  }

 private:
  const StaggeredGrid& grid_;
  int axis_;
  LineMatrix lines_;
  /// The entries of the convective term along the axis. It is empty for a linear flow.
  Vector<double> skew_;
};

/// A copy of the velocity that satisfies the constraint (3.10), together with the pressure. Its term is F =
/// (G p, sign (G* u - epsilon p)).
class PressureCopy final : public Copy<double> {
 public:
  PressureCopy(const HasFlow& flow, double sign)
      : Copy(flow.staggered_grid().velocities() + flow.staggered_grid().pressures()),
        gradient_(flow.staggered_grid().gradient()),
        adjoint_(gradient_.adjoint()),
        epsilon_(flow.epsilon()),
        sign_(sign),
        inverse_(flow.staggered_grid()),
        u_(gradient_.rows()),
        p_(gradient_.columns()),
        constraint_(p_.n_elem) {}

  void evaluate() override {
    std::copy_n(value.begin(), u_.n_elem, u_.begin());
    std::copy_n(value.begin() + u_.n_elem, p_.n_elem, p_.begin());
    adjoint_.apply(u_, constraint_);
    axpby(-sign_ * epsilon_, p_, sign_, constraint_);
    store_term();
  }

  // The constraint has no time derivative, so in its rows the equation is tau F = x - (the old pressure).
  void solve(double tau, const Vector<double>& x) override {
    const std::size_t velocities = u_.n_elem;
    for (std::size_t k = 0; k < p_.n_elem; ++k)
      constraint_[k] = (x[velocities + k] - value[velocities + k]) / tau;
    std::copy_n(x.begin(), velocities, u_.begin());
    adjoint_.apply(u_, p_);
    axpby(-sign_ / tau, constraint_, 1 / tau, p_);
    inverse_.solve(epsilon_ / tau, p_);
    store_term();
    for (std::size_t k = 0; k < velocities; ++k) value[k] = x[k] - tau * term[k];
    std::ranges::copy(p_, value.begin() + velocities);
  }

 private:
  void store_term() {
    gradient_.apply(p_, u_);
    std::ranges::copy(constraint_, std::ranges::copy(u_, term.begin()).out);
  }

  Sparse<double> gradient_;
  Sparse<double> adjoint_;
  double epsilon_;
  double sign_;
  NeumannInverse inverse_;
  Vector<double> u_;
  Vector<double> p_;
  Vector<double> constraint_;
};

}  // namespace

Decomposition<double> decompose_flow(const Problem<double>& problem, const HasFlow& flow) {
  if (problem.is_transformed())
    throw Unsupported("the augmented form of a flow does not split by directions");
  const double sign = saddle_of(problem).sign;
  const bool convected = !problem.is_linear();
  Decomposition<double> result{.reported = convected ? 2 : 0};
  auto& copies = result.copies;
  for (const int axis : {0, 1}) copies.push_back(std::make_unique<VelocityCopy>(flow, axis, convected));
  // The pressure comes first in (3.9) and last in (3.11).
  copies.insert(convected ? copies.end() : copies.begin(), std::make_unique<PressureCopy>(flow, sign));
  result.good_tau = [&flow, convected](bool /*parallel*/) { return flow_tau(flow, 0.03, convected); };
  return result;
}

}  // namespace splitlab
