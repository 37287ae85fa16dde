// B (y' - y)/tau + A y = f, which is (2) of Samarskii, "Two-level iterative schemes", and its three-level
// extension y' = alpha (y + tau v) + (1 - alpha) y_before.
#include <splitlab/capabilities/plan.hpp>

#include "common/sequence.hpp"
#include "defect.hpp"

namespace splitlab {
namespace {

/// The loop of the two-level and the three-level scheme; the derived classes only choose between them. In
/// each step it solves with B, asks the strategy for tau and alpha, and updates y and the residual.
template <class T>
class Scheme : public Solver<T> {
 public:
  Scheme(Setup<T>& setup, Context& context, bool three_level)
      : context_(context),
        a_(setup.matrix()),
        b_(setup.splitting()),
        strategy_(strategy_of(setup, three_level)),
        three_level_(three_level) {
    if (b_.is_variable() && stationary_ == nullptr && capability<HasPlan>(strategy_) != nullptr) {
      throw Unsupported(
          FailureReason::variable_splitting,
          "a planned set of steps needs a fixed B, and this one varies from step to step; use optimal, "
          "steepest-descent or fgmres");
    }
  }

  void solve(const Vector<T>& f, Vector<T>& y, Monitor<T>& monitor) override {
    restart(f, y);
    predict(monitor, norm(f));
    Progress progress{.residual = defect_.residual_norm()};
    while (monitor.proceed(y, progress)) {
      if (residual_is_recursive_ && (monitor.has_drifted() || defect_.residual_norm() < residual_floor_))
        restart(f, y);
      if (sequence_ != nullptr) sequence_->select_step(monitor.steps());
      defect_.correct();
      const Step step = strategy_.next(defect_);
      if (step.second) throw Unsupported("this scheme has one step, tau, and no use for a second, nu");
      advance(step, f, y);
      progress = {.residual = defect_.residual_norm(), .mid_set = step.mid_set};
      if (step.alpha == 1) progress.tau = step.tau;  // the error bound of Lemma 2 holds for two levels only
    }
  }

  /// The transition operator S = E - tau B^-1 A of a stationary two-level scheme. If B_k changes from step to
  /// step there is no single S, so the spectral radius of a whole period is reported instead.
  OwnedOperator<T> transition() override {
    if (stationary_ == nullptr || stationary_->constant_step().alpha != 1) return nullptr;
    if (!b_.is_variable()) return resolving_operator(1);
    if (const auto period = sequence_ != nullptr ? sequence_->period() : std::nullopt)
      context_.report("cycle_radius", spectral_radius(*resolving_operator(*period)));
    return nullptr;
  }

  /// The iteration is polynomial if its steps are known beforehand.
  bool is_polynomial() const override {
    return stationary_ != nullptr || capability<HasPlan>(strategy_) != nullptr;
  }

 private:
  static Strategy& strategy_of(Setup<T>& setup, bool three_level) {
    SchemeTraits traits = setup.scheme_traits();
    traits.three_level = three_level;
    return setup.strategy(traits);
  }

  /// The operator T_n = S_n ... S_1 of (5), which maps the first error to the error after n steps.
  OwnedOperator<T> resolving_operator(std::int64_t n) const {
    return std::make_unique<FunctionOperator<T>>(a_.rows(), [this, n](const Vector<T>& z, Vector<T>& next) {
      next = z;
      if (sequence_ != nullptr) sequence_->select_step(0);
      for (std::int64_t k = 0; k < n; ++k) axpy<T>(-stationary_->constant_step().tau, b_(a_(next)), next);
    });
  }

  void restart(const Vector<T>& f, const Vector<T>& y) {
    strategy_.restart();
    defect_.compute(f, y);
    residual_floor_ = std::numeric_limits<double>::epsilon() * defect_.residual_norm();
    y_change_.zeros();
    r_change_.zeros();
    residual_is_recursive_ = true;
  }

  /// Updates y and the residual. The three-level step is added as a change of y, which avoids the
  /// cancellation in alpha y - (alpha - 1) y_before.
  void advance(const Step& step, const Vector<T>& f, Vector<T>& y) {
    if (three_level_) {
      axpby<T>(step.alpha * step.tau, defect_.v(), step.alpha - 1, y_change_);
      axpy<T>(1, y_change_, y);
    } else {
      axpy<T>(step.tau, defect_.v(), y);
    }
    residual_is_recursive_ = residual_is_recursive_ && defect_.has_av();
    if (!residual_is_recursive_) {
      defect_.compute(f, y);
    } else if (three_level_) {
      defect_.update_residual(step, r_change_);
    } else {
      defect_.update_residual(step.tau);
    }
  }

  /// Gives the monitor the bounds that theory has for each measure. The numbers are those of Samarskii's
  /// equations.
  void predict(Monitor<T>& monitor, double f_norm) const {
    if (!a_.is_hermitian() || !b_.is_hermitian()) return;
    const auto times = [this](double start) {
      return [this, start](std::int64_t steps) {
        const auto factor = strategy_.predicted(steps);
        return factor ? std::optional(start * *factor) : std::nullopt;
      };
    };
    monitor.predict("energy-error", times(1));  // (6), (13), (15)
    if (b_.is_variable()) return;
    if (stationary_ != nullptr) {
      // The bound is (16). The measure at step n is that of y_n - y_{n-1}.
      monitor.predict("step",
                      [this](std::int64_t n) { return n > 0 ? strategy_.predicted(n - 1) : std::nullopt; });
    }
    if (is_polynomial() && b_.is_identity()) {
      monitor.predict("error", times(1));  // the B norm is the Euclidean one
      monitor.predict("residual", times(f_norm > 0 ? defect_.residual_norm() / f_norm : 1));  // (7)
    }
  }

  Context& context_;
  const Operator<T>& a_;
  const Splitting<T>& b_;
  const HasSequence* sequence_ = capability<HasSequence>(b_);
  Strategy& strategy_;
  const HasConstantStep* stationary_ = capability<HasConstantStep>(strategy_);
  bool three_level_;
  Defect<T> defect_{a_, b_};
  Vector<T> y_change_ = Vector<T>(three_level_ ? a_.rows() : 0);
  Vector<T> r_change_ = Vector<T>(three_level_ ? a_.rows() : 0);
  /// True while the residual comes from a recurrence, which means nothing once it is below `residual_floor_`.
  bool residual_is_recursive_ = false;
  double residual_floor_ = 0;
};

template <class T>
class TwoLevel final : public Scheme<T> {
 public:
  static Description describe() {
    return {.summary = "The implicit two-level scheme B (y' - y)/tau + A y = f (Samarskii, (2))",
            .default_strategy = "optimal"};
  }

  TwoLevel(Setup<T>& setup, Context& context) : Scheme<T>(setup, context, false) {}
};

template <class T>
class ThreeLevel final : public Scheme<T> {
 public:
  static Description describe() {
    return {.summary = "The three-level scheme y' = alpha (y + tau B^-1 (f - A y)) + (1 - alpha) y_before",
            .default_strategy = "semi-chebyshev",
            .needs_fixed_splitting = true};
  }

  ThreeLevel(Setup<T>& setup, Context& context) : Scheme<T>(setup, context, true) {}
};

}  // namespace

SPLITLAB_REGISTER(TwoLevel, "two-level");
SPLITLAB_REGISTER(ThreeLevel, "three-level");

}  // namespace splitlab
