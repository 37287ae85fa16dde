#pragma once

#include "nodes.hpp"

namespace splitlab::grid_problems {

/// The coefficient tensor k_ij of `elliptic`. Each component is a constant or a formula, and the axes are
/// counted from 0.
class Tensor {
 public:
  static std::vector<Parameter> parameters();
  explicit Tensor(const Context& context);

  double operator()(int i, int j, const Point& point) const {
    const Component& k = components_[i][j];
    return k.formula ? value_at(*k.formula, point) : k.constant;
  }
  /// The symmetric part (k_ij + k_ji)/2.
  double symmetric(int i, int j, const Point& point) const {
    return ((*this)(i, j, point) + (*this)(j, i, point)) / 2;
  }
  /// The diagonal component k_ii along `axis`. Throws InputError unless it is positive.
  double positive(int axis, const Grid& grid, const Point& point) const;
  /// The least and the greatest eigenvalue of the symmetric part. Throws InputError unless they are positive.
  Bounds eigenvalue_range(const Grid& grid, const Point& point) const;

  bool is_constant(int i, int j) const { return !components_[i][j].formula; }
  /// True if the equation has mixed derivatives: some k_ij with i != j is not the constant 0.
  bool is_mixed() const { return mixed_; }

 private:
  struct Component {
    std::string name;
    std::optional<Formula> formula;
    double constant = 0;
  };

  std::array<std::array<Component, 3>, 3> components_;
  bool mixed_ = false;
};

}  // namespace splitlab::grid_problems
