// The strategies that choose each step to minimise a norm of the next error, and so need no spectral bounds.

#include "common/chebyshev.hpp"
#include "lazy_bounds.hpp"

namespace splitlab {
namespace {

/// The base of steepest descent and conjugate gradients. Each one's next() calls update_tau() for the step
/// tau = (r, v)/(A v, v), which minimises the energy of the error along v = B^-1 r.
class Descent : public Strategy {
 public:
  void restart() override { r_v = 0; }

 protected:
  Descent(const SchemeTraits& traits, Context& context, std::string_view strategy) : bounds(traits, context) {
    if (!traits.hermitian) {
      throw Unsupported(FailureReason::not_hermitian,
                        "{} needs a symmetric (Hermitian) A and B; minimal-residual does not", strategy);
    }
  }

  /// Sets tau and r_v for the current iterate, and checks that A and B are definite. Returns false, and
  /// changes nothing, if the residual is zero.
  bool update_tau(Products& products) {
    const double now = products.r_v();
    const double curvature = products.av_v();
    if (now == 0 && curvature == 0) return false;
    if (now == 0 || (r_v != 0 && (now > 0) != (r_v > 0))) {
      throw Breakdown("B is indefinite: (r, B^-1 r) is zero or has changed sign");
    }
    const double step = now / curvature;
    if (curvature == 0 || (r_v != 0 && (step > 0) != (tau > 0))) {
      throw Breakdown("A is indefinite or singular: (A v, v) is zero or has changed sign");
    }
    r_v = now;
    tau = step;
    return true;
  }

  double tau = 1;
  /// The last value of (r, v). It is 0 before the first step.
  double r_v = 0;
  LazyBounds bounds;
};

class SteepestDescent final : public Descent {
 public:
  static Description describe() {
    return {.summary = "The step that makes the next error least in the A norm",
            .parameters = bounds_parameters()};
  }

  SteepestDescent(const SchemeTraits& traits, Context& context)
      : Descent(traits, context, "steepest-descent") {}

  Step next(Products& products) override {
    update_tau(products);
    return {.tau = tau};
  }

  std::optional<double> predicted(std::int64_t steps) const override {
    if (!bounds.get()) return std::nullopt;
    return std::pow(optimal_factor(*bounds.get()), static_cast<double>(steps));
  }
};

class Conjugate final : public Descent {
 public:
  static Description describe() {
    return {.summary = "Conjugate gradients as the parameters of a three-level scheme",
            .parameters = bounds_parameters()};
  }

  Conjugate(const SchemeTraits& traits, Context& context) : Descent(traits, context, "conjugate") {
    if (!traits.three_level) {
      throw Unsupported("conjugate needs a three-level scheme; for two levels use steepest-descent");
    }
  }

  // The recurrence is (6) of Chizhonkov's paper on the Arrow-Hurwicz algorithm.
  Step next(Products& products) override {
    const double tau_before = tau, r_v_before = r_v;
    if (!update_tau(products) || r_v_before == 0) {
      alpha_ = 1;
    } else {
      const double denominator = 1 - (tau / tau_before) * (r_v / r_v_before) / alpha_;
      // The denominator is positive for a definite A, until the residual is rounding noise. The recurrence
      // then starts again.
      alpha_ = denominator > 0 ? 1 / denominator : 1;
    }
    return {.tau = tau, .alpha = alpha_};
  }

  std::optional<double> predicted(std::int64_t steps) const override {
    if (!bounds.get()) return std::nullopt;
    return chebyshev_factor(*bounds.get(), steps);
  }

 private:
  double alpha_ = 1;
};

class MinimalResidual final : public Strategy {
 public:
  static Description describe() {
    return {.summary = "The step that makes the next residual least; A and B need not be symmetric"};
  }

  MinimalResidual(const SchemeTraits& /*traits*/, Context& /*context*/) {}

  Step next(Products& products) override { return {.tau = products.least_residual_tau()}; }
};

}  // namespace

SPLITLAB_REGISTER(SteepestDescent, "steepest-descent");
SPLITLAB_REGISTER(Conjugate, "conjugate");
SPLITLAB_REGISTER(MinimalResidual, "minimal-residual");

}  // namespace splitlab
