#include <splitlab/plugin.hpp>

namespace splitlab {
namespace {

/// The rule of Barzilai and Borwein: take the tau that steepest descent would have taken one step earlier.
class LaggedDescent final : public Strategy {
 public:
  static Description describe() { return {.summary = "Steepest descent's step, taken one iteration late."}; }

  LaggedDescent(const SchemeTraits& traits, Context& /*context*/) {
    if (!traits.hermitian) throw Unsupported("lagged descent needs Hermitian A and B");
  }

  Step next(Products& products) override {
    const double curvature = products.av_v();
    if (curvature <= 0) throw Breakdown("A is indefinite or singular: (A v, v) = {}", curvature);
    const double steepest = products.r_v() / curvature;
    const Step step{.tau = earlier_.value_or(steepest)};
    earlier_ = steepest;
    return step;
  }

  void restart() override { earlier_.reset(); }

 private:
  std::optional<double> earlier_;
};

SPLITLAB_REGISTER(LaggedDescent, "@NAME@");

}  // namespace
}  // namespace splitlab
