// The Chebyshev set of steps: (12) of Samarskii, "Two-level iterative schemes".
#include "common/chebyshev.hpp"

#include <numbers>

#include <splitlab/capabilities/plan.hpp>
#include <splitlab/plugin.hpp>

namespace splitlab {
namespace {

/// The position, from 0 at g1 to 1 at g2, of the Chebyshev root with the odd number theta. This is (12), in a
/// form that avoids cancellation near g1.
double root_position(std::int64_t theta, std::int64_t n) {
  const double sine = std::sin(std::numbers::pi * static_cast<double>(theta) / static_cast<double>(4 * n));
  return sine * sine;
}

/// The number theta of step k in Samarskii and Nikolaev's stable order of n steps. Each t of the order for
/// n/2 steps becomes the pair t, 2n - t, so that a long step is always followed by a short one, which damps
/// what the long one amplified.
std::int64_t stable_theta(std::int64_t n, std::int64_t k) {
  if (n % 2 == 1 && k == n - 1) return n;
  const std::int64_t t = stable_theta(n / 2, k / 2);
  return k % 2 == 0 ? t : 2 * n - t;
}

/// The numbers theta in Leja's order. It begins with the shortest step, and each later root is the one with
/// the greatest product of distances to those before it.
std::vector<std::int64_t> leja_thetas(std::int64_t n) {
  constexpr std::int64_t longest_set = 20000;
  if (n > longest_set) {
    throw Unsupported("the order leja takes n^2 operations, so a set has at most {} steps, not {}",
                      longest_set, n);
  }
  struct Root {
    std::int64_t theta;
    double place;
    double product = 1;
  };
  std::vector<Root> remaining;
  // On an interval of length 4 the products neither overflow nor underflow.
  for (std::int64_t theta = 2 * n - 1; theta > 0; theta -= 2)
    remaining.push_back({theta, 4 * root_position(theta, n)});
  std::vector<std::int64_t> thetas;
  while (!remaining.empty()) {
    const auto farthest = std::ranges::max_element(remaining, {}, &Root::product);
    const Root taken = *farthest;
    remaining.erase(farthest);
    thetas.push_back(taken.theta);
    for (Root& root : remaining) root.product *= std::abs(root.place - taken.place);
  }
  return thetas;
}

class Chebyshev final : public Strategy, public HasPlan {
 public:
  static Description describe() {
    return {.summary = "A set of steps at the reciprocal roots of a Chebyshev polynomial (Samarskii, (12))",
            .parameters = bounds_parameters(
                {param::integer("steps", "steps in a set; by default the least n with q_n <= tolerance")
                     .at_least(1)
                     .at_most(most_planned_steps),
                 param::choice("order",
                               "natural is the printed order, shortest step first; rounding ruins it and "
                               "its reverse",
                               {"stable", "natural", "reversed", "leja"})})};
  }

  Chebyshev(const SchemeTraits& traits, Context& context)
      : g_(bounds_for(traits, context)),
        n_(context.has("steps") ? context.integer("steps")
                                : traits.steps.value_or(chebyshev_steps(g_, traits.tolerance))),
        stable_(context.text("order") == "stable"),
        reversed_(context.text("order") == "reversed") {
    if (context.text("order") == "leja") leja_order_ = leja_thetas(n_);
    context.use("steps", n_);
    const double sets = std::log(traits.tolerance) / std::log(chebyshev_factor(g_, n_));
    context.report("predicted_iterations", static_cast<double>(n_) * std::max(1.0, std::ceil(sets)));
  }

  Step next(Products& /*products*/) override {
    const double position = root_position(theta(), n_);
    k_ = (k_ + 1) % n_;
    return {.tau = 1 / (g_.lower + (g_.upper - g_.lower) * position), .mid_set = k_ != 0};
  }

  void restart() override { k_ = 0; }
  std::int64_t planned_steps() const override { return n_; }

  // The bound (13). It says nothing of the iterates inside a set.
  std::optional<double> predicted(std::int64_t steps) const override {
    if (steps % n_ != 0) return std::nullopt;
    const std::int64_t sets = steps / n_;
    return std::pow(chebyshev_factor(g_, n_), static_cast<double>(sets));
  }

 private:
  /// The odd number of the root that the next step uses.
  std::int64_t theta() const {
    if (stable_) return stable_theta(n_, k_);
    if (!leja_order_.empty()) return leja_order_[k_];
    return reversed_ ? 2 * k_ + 1 : 2 * (n_ - k_) - 1;
  }

  Bounds g_;
  std::int64_t n_;
  bool stable_;
  bool reversed_;
  std::vector<std::int64_t> leja_order_;
  std::int64_t k_ = 0;
};

}  // namespace

SPLITLAB_REGISTER(Chebyshev, "chebyshev");

}  // namespace splitlab
