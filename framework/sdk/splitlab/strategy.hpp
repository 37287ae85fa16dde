#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include <splitlab/context.hpp>
#include <splitlab/linalg/spectra.hpp>

namespace splitlab {

/// The parameters of one step y' = alpha (y + tau v) + (1 - alpha) y_before, where v = B^-1 r and r = f - A
/// y.
struct Step {
  double tau = 1;
  /// The weight of the new iterate in a three-level scheme; it is 1 in a two-level scheme.
  double alpha = 1;
  /// The second parameter of a scheme that has two: the second direction's tau in ADI, or nu in
  /// Arrow-Hurwicz.
  std::optional<double> second;
  /// True if this step is not the last of a planned set, such as a Chebyshev cycle. The iterates inside a set
  /// may be far from the answer, so the monitor does not judge them.
  bool mid_set = false;
};

/// The inner products at the current iterate that a variational strategy needs. The solver computes each when
/// it is asked for, and gives the real part if it is complex. This base class refuses them all.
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

/// What a solver tells its strategy about the scheme, before the first step. A function that is left empty is
/// one that the scheme cannot provide.
struct SchemeTraits {
  /// True if the solver uses Step::alpha.
  bool three_level = false;
  /// True if the operator that the scheme iterates on is self-adjoint.
  bool hermitian = false;
  /// The factor by which the error is to fall.
  double tolerance = 1e-8;
  /// Computes bounds on the spectrum of that operator. It may be costly, so call it only if the user gave
  /// none: see `bounds_for`.
  std::function<Bounds()> bounds;
  /// Computes bounds on the spectrum of each part A_a of A, for a scheme that alternates directions.
  std::function<std::vector<Bounds>()> direction_bounds;
  /// An alternating-direction scheme inverts E + direction_weight tau A_a, where E is the identity.
  double direction_weight = 1;
  /// The best constant step, if it is not tau = 2/(g1 + g2).
  std::function<Step(const Bounds&)> optimal_step;
  /// The constant step to take when the user gives none, if it is not the optimal one.
  std::function<Step()> default_step;
  /// Set if a nested solve takes exactly so many steps, so that a planned set should have as many.
  std::optional<std::int64_t> steps;
};

/// Chooses the iteration parameters, such as tau, of each step.
///
/// Life cycle.
/// 1. The solver's constructor calls Setup::strategy, which builds the strategy from `(const SchemeTraits&,
///    Context&)`. That is timed as set-up.
/// 2. The solver calls next() once before each step.
/// 3. A solver that is used for several right-hand sides calls restart() before each solve.
/// 4. The host calls predicted() while it records a history.
class Strategy {
 public:
  virtual ~Strategy() = default;
  virtual Step next(Products& products) = 0;
  /// Forgets the steps taken: the next is the first of a new solve.
  virtual void restart() {}
  /// The factor by which theory says the error's energy norm has fallen after `steps` steps, if it says.
  virtual std::optional<double> predicted(std::int64_t /*steps*/) const { return std::nullopt; }
};

/// The declarations of the parameters `lower` and `upper`, by which a user overrides the spectral bounds,
/// followed by `others`.
std::vector<Parameter> bounds_parameters(const std::vector<Parameter>& others = {});

/// The scheme's spectral bounds, or the user's `lower` and `upper` where those are given. They are stored as
/// the values used and reported as metrics. Throws Unsupported unless they are positive.
Bounds bounds_for(const SchemeTraits& traits, Context& context);

}  // namespace splitlab
