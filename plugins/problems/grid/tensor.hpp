#pragma once

#include <numbers>

#include "nodes.hpp"

namespace splitlab::grid_problems {

using Symmetric = std::array<std::array<double, 3>, 3>;

/// The extreme eigenvalues of the leading block of order 2 or 3, in closed form.
inline Bounds extreme_eigenvalues(Symmetric a, int order) {
  if (order == 2) {
    const double radius = std::hypot((a[0][0] - a[1][1]) / 2, a[0][1]);
    return {(a[0][0] + a[1][1]) / 2 - radius, (a[0][0] + a[1][1]) / 2 + radius};
  }
  const double mean = (a[0][0] + a[1][1] + a[2][2]) / 3;
  for (int i = 0; i < 3; ++i) a[i][i] -= mean;
  const auto length = [](const std::array<double, 3>& row) { return std::hypot(row[0], row[1], row[2]); };
  const double spread = length({length(a[0]), length(a[1]), length(a[2])}) / std::sqrt(6.0);
  if (spread == 0) return {mean, mean};
  for (auto& row : a) {
    for (double& entry : row) entry /= spread;
  }
  const double determinant = a[0][0] * (a[1][1] * a[2][2] - a[1][2] * a[1][2]) -
                             a[0][1] * (a[0][1] * a[2][2] - a[1][2] * a[0][2]) +
                             a[0][2] * (a[0][1] * a[1][2] - a[1][1] * a[0][2]);
  const double angle = std::acos(std::clamp(determinant / 2, -1.0, 1.0)) / 3;
  return {mean + 2 * spread * std::cos(angle + 2 * std::numbers::pi / 3),
          mean + 2 * spread * std::cos(angle)};
}

/// The coefficient tensor k_ij of `elliptic`. Each component is a constant or a formula, and the axes are
/// counted from 0.
class Tensor {
 public:
  static std::vector<Parameter> parameters() {
    std::vector<Parameter> list = {param::formula("k", "coefficient along every axis").by_default("1")};
    for (int i = 0; i < 3; ++i) {
      for (int j = 0; j < 3; ++j) {
        const std::string help =
            fmt::format("coefficient in -(k u_{})_{}; by default {}", "xyz"[j], "xyz"[i], i == j ? "k" : "0");
        list.push_back(param::formula(component_name(i, j), help));
      }
    }
    return list;
  }

  explicit Tensor(const Context& context) {
    const auto dim = context.integer("dim");
    for (int i = 0; i < 3; ++i) {
      for (int j = 0; j < 3; ++j) {
        Component& k = components_[i][j];
        k.name = component_name(i, j);
        if (!context.has(k.name)) {
          if (i != j) continue;
          k.name = "k";
        } else if (std::max(i, j) >= dim) {
          throw InputError("{} needs dim = {}, but dim is {}", k.name, std::max(i, j) + 1, dim);
        }
        k.formula = context.formula(k.name);
        if (k.formula->is_constant()) {
          k.constant = (*k.formula)();
          k.formula.reset();
        }
        mixed_ = mixed_ || (i != j && (k.formula || k.constant != 0));
      }
    }
  }

  double operator()(int i, int j, const Point& point) const {
    const Component& k = components_[i][j];
    return k.formula ? value_at(*k.formula, point) : k.constant;
  }
  /// The symmetric part (k_ij + k_ji)/2.
  double symmetric(int i, int j, const Point& point) const {
    return ((*this)(i, j, point) + (*this)(j, i, point)) / 2;
  }

  /// The diagonal component k_ii along `axis`. Throws InputError unless it is positive.
  double positive(int axis, const Grid& grid, const Point& point) const {
    const double k = (*this)(axis, axis, point);
    if (k > 0) return k;
    throw InputError("the coefficient {} must be positive, but it is {}{}", components_[axis][axis].name, k,
                     is_constant(axis, axis) ? "" : " at " + coordinates(grid, point));
  }

  /// The least and the greatest eigenvalue of the symmetric part. Throws InputError unless they are positive.
  Bounds eigenvalue_range(const Grid& grid, const Point& point) const {
    Symmetric a{};
    for (int i = 0; i < grid.dim; ++i) {
      a[i][i] = (*this)(i, i, point);
      for (int j = 0; j < i; ++j) a[i][j] = a[j][i] = symmetric(i, j, point);
    }
    const Bounds range = extreme_eigenvalues(a, grid.dim);
    if (range.lower > 0) return range;
    throw InputError(
        "the equation is not elliptic: (k_ij + k_ji)/2 must be positive definite, but has the eigenvalue {} "
        "at "
        "{}",
        range.lower, coordinates(grid, point));
  }

  bool is_constant(int i, int j) const { return !components_[i][j].formula; }
  /// True if the equation has mixed derivatives: some k_ij with i != j is not the constant 0.
  bool is_mixed() const { return mixed_; }

 private:
  struct Component {
    std::string name;
    std::optional<Formula> formula;
    double constant = 0;
  };

  static std::string component_name(int i, int j) { return fmt::format("k{}{}", i + 1, j + 1); }

  std::array<std::array<Component, 3>, 3> components_;
  bool mixed_ = false;
};

}  // namespace splitlab::grid_problems
