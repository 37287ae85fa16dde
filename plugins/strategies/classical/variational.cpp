// Steps that minimise a norm of the next error, and so need no bounds.
#include <splitlab/plugin.hpp>

#include "common/chebyshev.hpp"
#include "lazy_bounds.hpp"

namespace splitlab {
namespace {

/// The step tau = (r, v)/(A v, v), which minimises the energy of the error along v.
class Descent {
 public:
  Descent(const SchemeTraits& traits, std::string_view strategy) {
    if (!traits.hermitian) {
      throw Unsupported(FailureReason::not_hermitian,
                        "{} needs a symmetric (Hermitian) A and B; minimal-residual does not", strategy);
    }
  }

  /// False if the residual is zero, which leaves tau as it was.
  bool measure(Products& products) {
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
  /// 0 before the first step.
  double r_v = 0;
};

class SteepestDescent final : public Strategy {
 public:
  static Description describe() {
    return {.summary = "The step that makes the next error least in the A norm",
            .parameters = bounds_parameters()};
  }

  SteepestDescent(const SchemeTraits& traits, Context& context)
      : descent_(traits, "steepest-descent"), bounds_(traits, context) {}

  Step next(Products& products) override {
    descent_.measure(products);
    return {.tau = descent_.tau};
  }

  void restart() override { descent_.r_v = 0; }

  std::optional<double> predicted(std::int64_t steps) const override {
    if (!bounds_.get()) return std::nullopt;
    return std::pow(optimal_factor(*bounds_.get()), static_cast<double>(steps));
  }

 private:
  Descent descent_;
  LazyBounds bounds_;
};

class Conjugate final : public Strategy {
 public:
  static Description describe() {
    return {.summary = "Conjugate gradients as the parameters of a three-level scheme",
            .parameters = bounds_parameters()};
  }

  Conjugate(const SchemeTraits& traits, Context& context)
      : descent_(traits, "conjugate"), bounds_(traits, context) {
    if (!traits.three_level) {
      throw Unsupported("conjugate needs a three-level scheme; for two levels use steepest-descent");
    }
  }

  // (6) of Chizhonkov's paper on the Arrow-Hurwicz algorithm
  Step next(Products& products) override {
    const Descent before = descent_;
    if (!descent_.measure(products) || before.r_v == 0) {
      alpha_ = 1;
    } else {
      const double rest = 1 - (descent_.tau / before.tau) * (descent_.r_v / before.r_v) / alpha_;
      // Positive for a definite A, until the residual is rounding noise: then begin again.
      alpha_ = rest > 0 ? 1 / rest : 1;
    }
    return {.tau = descent_.tau, .alpha = alpha_};
  }

  void restart() override { descent_.r_v = 0; }

  std::optional<double> predicted(std::int64_t steps) const override {
    if (!bounds_.get()) return std::nullopt;
    return chebyshev_factor(*bounds_.get(), steps);
  }

 private:
  Descent descent_;
  LazyBounds bounds_;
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
