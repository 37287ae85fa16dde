#pragma once

#include <splitlab/capabilities/saddle.hpp>

#include "common/flow.hpp"
#include "driving.hpp"

namespace splitlab {

/// Stokes flow in a rectangle on the MAC (staggered) grid. It is also the base of `navier-stokes`, which
/// passes its convective term to the constructor, and overrides the residual and the exact solution.
class Stokes : public SaddleProblem<double>, public HasFlow {
 public:
  /// Computes the terms of the momentum equation that Stokes flow lacks. It takes a vector of all the
  /// unknowns, and returns a value for each velocity unknown.
  using Force = std::function<Vector<double>(const StaggeredGrid& grid, const Vector<double>& y)>;

  static Description describe() {
    return describe_flow("Stokes flow in a rectangle with no-slip walls, on the MAC grid", "manufactured");
  }
  static Description describe_flow(const std::string& summary, const std::string& default_flow);

  /// `nonlinear_term` is added to the right-hand side of the manufactured flow, so that this flow stays the
  /// exact solution.
  explicit Stokes(Context& context, const Force& nonlinear_term = {});

  const StaggeredGrid& staggered_grid() const override { return grid_; }
  double viscosity() const override { return viscosity_; }
  double epsilon() const override { return epsilon_; }
  double speed() const override { return speed_; }

  const Vector<double>* sampled_solution() const override { return sampled_ ? &*sampled_ : nullptr; }
  Numbers variables() const override { return {{"h", grid_.h(0)}}; }
  std::vector<Field> fields(const Vector<double>& y, const Vector<double>* exact) const override;
  /// Reports `least_centre_u`, the least u on the vertical centre line, by which cavity flows are compared.
  /// It also reports the errors, if the user gave an exact flow.
  void assess(const Vector<double>& y, Context& context) const override;

 private:
  Stokes(const StaggeredGrid& grid, Context& context, const Force& nonlinear_term);
  Stokes(const StaggeredGrid& grid, Driving driving, Context& context, const Force& nonlinear_term);

  StaggeredGrid grid_;
  double viscosity_;
  double epsilon_;
  double speed_;
  std::optional<Vector<double>> sampled_;
};

}  // namespace splitlab
