#pragma once

#include <splitlab/capabilities/saddle.hpp>

#include "common/flow.hpp"
#include "driving.hpp"

namespace splitlab {

/// Stokes flow in a rectangle on the MAC grid, and the linear part of other flows.
class Stokes : public SaddleProblem<double>, public HasFlow {
 public:
  /// The terms of the momentum equation beyond Stokes's, at a vector of all the unknowns; one for each
  /// velocity.
  using Force = std::function<Vector<double>(const StaggeredGrid& grid, const Vector<double>& y)>;

  static Description describe();
  static Description describe_flow(const std::string& summary, const std::string& default_flow);

  /// `further` enters the right-hand side of the manufactured flow, so that it stays the exact solution.
  explicit Stokes(Context& context, const Force& further = {});

  const StaggeredGrid& staggered_grid() const override { return grid_; }
  double viscosity() const override { return viscosity_; }
  double epsilon() const override { return epsilon_; }
  double speed() const override { return speed_; }

  const Vector<double>* sampled_solution() const override { return sampled_ ? &*sampled_ : nullptr; }
  Numbers variables() const override { return {{"h", grid_.h(0)}}; }
  std::vector<Field> fields(const Vector<double>& y, const Vector<double>* exact) const override;
  /// `least_centre_u`, the least u on the vertical centre line, by which cavity flows are compared, and
  /// the distances from an exact flow.
  void assess(const Vector<double>& y, Context& context) const override;

 private:
  Stokes(const StaggeredGrid& grid, Context& context, const Force& further);
  Stokes(const StaggeredGrid& grid, Driving driving, Context& context, const Force& further);

  StaggeredGrid grid_;
  double viscosity_;
  double epsilon_;
  double speed_;
  std::optional<Vector<double>> sampled_;
};

}  // namespace splitlab
