#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include <splitlab/context.hpp>
#include <splitlab/linalg/spectra.hpp>

namespace splitlab {

/// The parameters of y' = alpha (y + tau v) + (1 - alpha) y_before, where v = B^-1 r and r = f - A y.
struct Step {
  double tau = 1;
  /// 1 in a two-level scheme.
  double alpha = 1;
  /// For a scheme with two parameters: the second direction's tau in ADI, nu in Arrow-Hurwicz.
  std::optional<double> second;
  /// A planned set goes on after this step, so the new iterate is not to be judged.
  bool mid_set = false;
};

/// Inner products at the current iterate, computed when asked for; real parts if complex. This base has none.
class Products {
 public:
  virtual ~Products() = default;
  /// (r, v)
  virtual double r_v() { throw missing(); }
  /// (A v, v)
  virtual double av_v() { throw missing(); }
  /// (A v, r) / (A v, A v): the tau that makes the next residual least.
  virtual double least_residual_tau() { throw missing(); }

 private:
  static Unsupported missing() {
    return Unsupported("the strategy needs inner products of the iterates, which this solver does not give");
  }
};

/// What a solver tells its strategy before the first step. What it leaves empty, it does not have.
struct SchemeTraits {
  /// The solver honours Step::alpha.
  bool three_level = false;
  /// The operator iterated on is self-adjoint.
  bool hermitian = false;
  /// The factor by which the error is to fall.
  double tolerance = 1e-8;
  /// Of the operator iterated on. It may be costly, so call it only if the user gave none: see `bounds_for`.
  std::function<Bounds()> bounds;
  /// Of each part of A, for a scheme that alternates directions.
  std::function<std::vector<Bounds>()> direction_bounds;
  /// Such a scheme inverts E + direction_weight tau A_a.
  double direction_weight = 1;
  /// The best constant step, if it is not tau = 2/(g1 + g2).
  std::function<Step(const Bounds&)> optimal_step;
  /// The constant step to take when the user gives none, if it is not the optimal one.
  std::function<Step()> default_step;
  /// A nested solve takes exactly so many steps, so a planned set should have as many.
  std::optional<std::int64_t> steps;
};

/// Chooses iteration parameters. Built from `(const SchemeTraits&, Context&)`, which is timed as set-up.
class Strategy {
 public:
  virtual ~Strategy() = default;
  virtual Step next(Products& products) = 0;
  /// Forgets the steps taken: the next is the first of a new solve.
  virtual void restart() {}
  /// The factor by which theory says the error's energy norm has fallen after `steps` steps, if it says.
  virtual std::optional<double> predicted(std::int64_t /*steps*/) const { return std::nullopt; }
};

/// `lower` and `upper`, followed by `others`.
std::vector<Parameter> bounds_parameters(const std::vector<Parameter>& others = {});

/// The scheme's bounds under the overrides `lower` and `upper`, stored as the values used and reported as
/// metrics. Unsupported unless they are positive.
Bounds bounds_for(const SchemeTraits& traits, Context& context);

}  // namespace splitlab
