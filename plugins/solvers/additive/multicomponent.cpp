#include <splitlab/core/stopwatch.hpp>

#include "common/convection.hpp"
#include "common/flow_tau.hpp"
#include "estimates.hpp"

// The solver `multicomponent`. Equation numbers are those of Abrashin, Egorov and Zhadaeva, "On a class of
// additive iterative methods" (2001).
namespace splitlab::additive {
namespace {

/// The splitting's own decomposition, or else the one that its parts A_a define.
template <class T>
Decomposition<T> decomposition_of(const Setup<T>& setup) {
  if (const auto* own = capability<HasDecomposition<T>>(setup.splitting())) return own->decompose();
  const auto& sum = require<HasParts<T>>(
      setup.splitting(),
      "the scheme needs a splitting of A into a sum, such as directions, subdomains, clusters or parts");
  return decompose_parts(sum.parts(), setup.problem());
}

/// The flow, if it is nonlinear and the user has asked for explicit convection; otherwise null.
template <class T>
const HasFlow* flow_with_explicit_convection(const Problem<T>& problem, Context& context) {
  if (context.text("convection") != "explicit") return nullptr;
  if (!problem.is_linear()) return &require<HasFlow>(problem, "convection=explicit needs a flow");
  context.warn("convection has no effect unless the problem is nonlinear");
  return nullptr;
}

template <class T>
class Multicomponent final : public Solver<T> {
 public:
  static Description describe() {
    return {
        .summary = "The additive schemes of Abrashin, Egorov and Zhadaeva: a copy of y for each part of A",
        .parameters = {param::choice("scheme",
                                     "sequential is (1.6), parallel (2.1), plain (1.3) and with clusters "
                                     "(1.5); auto is sequential, unless tau is left out too and only the "
                                     "parallel scheme is stable at a useful one",
                                     {"auto", "sequential", "parallel", "plain"}),
                       param::real(
                           "sigma",
                           "the weight in (2.1); by default half the number of copies, and at least 1")
                           .above(0),
                       param::choice("convection",
                                     "in a nonlinear flow: only its speed is that of the last answer, or the "
                                     "whole term is, as (3.11) is printed",
                                     {"implicit", "explicit"})
                           .added_later()},
        .default_splitting = "directions",
        .default_strategy = "constant",
        .takes_nonlinear = true};
  }

  Multicomponent(Setup<T>& setup, Context& context)
      : problem_(setup.problem()),
        context_(context),
        sweeps_(decomposition_of(setup), setup.matrix().rows()),
        explicit_flow_(flow_with_explicit_convection(problem_, context)),
        scheme_(context.text("scheme")) {
    const Decomposition<T>& decomposition = sweeps_.decomposition();
    const auto default_step = [&] {
      if (scheme_ == "auto" && decomposition.favours_parallel) scheme_ = "parallel";
      const double tau = decomposition.good_tau(scheme_ == "parallel");
      return Step{.tau = explicit_flow_ ? std::min(tau, explicit_convection_tau(*explicit_flow_)) : tau};
    };
    strategy_ = &setup.strategy({.tolerance = setup.stopping().tolerance, .default_step = default_step});
    first_tau_ = next_tau();
    if (scheme_ == "auto") scheme_ = "sequential";
    context.use("scheme", scheme_);

    const auto p = static_cast<double>(sweeps_.copies().size());
    context.report("copies", p);
    if (scheme_ == "parallel") {
      sigma_ = context.real_or("sigma", std::max(decomposition.least_sigma, p / 2));
    } else if (context.has("sigma")) {
      context.warn("sigma has no effect unless scheme=parallel");
    }
    for (const auto& copy : sweeps_.copies()) copy->prepare(sigma_ * first_tau_);
  }

  void solve(const Vector<T>& f, Vector<T>& y, Monitor<T>& monitor) override {
    strategy_->restart();
    auto estimates = monitor.is_recording() ? paper_estimates(f, y, monitor) : std::nullopt;
    sweeps_.start(y);
    count_products();
    while (monitor.proceed(y)) {
      const Vector<T>& rhs = problem_.is_linear() ? f : linearise(f, y);
      if (monitor.is_recording()) record(rhs, estimates, monitor);
      if (scheme_ == "plain" && monitor.steps() % 16 == 0) throw_if_limit_is_wrong(rhs, y);
      sweep(rhs, next_tau(), y);
    }
  }

  /// The operator of one sweep with f = 0, on the vector that holds all the copies one after another.
  OwnedOperator<T> transition() override {
    if (!problem_.is_linear() || sweeps_.decomposition().is_variable) return nullptr;
    std::size_t order = 0;
    for (const auto& copy : sweeps_.copies()) order += copy->value.n_elem;
    return std::make_unique<FunctionOperator<T>>(order, [this](const Vector<T>& before, Vector<T>& after) {
      const T* from = before.memptr();
      for (const auto& copy : sweeps_.copies()) {
        std::copy_n(from, copy->value.n_elem, copy->value.begin());
        from += copy->value.n_elem;
        copy->evaluate();
      }
      const Vector<T> zero(problem_.matrix().rows());
      Vector<T> y = zero;
      sweeps_.mean(y);
      sweep(zero, first_tau_, y);
      T* to = after.memptr();
      for (const auto& copy : sweeps_.copies()) to = std::copy(copy->value.begin(), copy->value.end(), to);
    });
  }

 private:
  double next_tau() {
    Products none;
    return strategy_->next(none).tau;
  }

  /// Freezes the nonlinear term at y for one sweep, and returns the right-hand side that goes with it.
  const Vector<T>& linearise(const Vector<T>& f, const Vector<T>& y) {
    count_products();
    if constexpr (!is_complex<T>) {
      // In (3.11) the term K(y, y) is the same at both time levels, so it can be moved into f.
      if (explicit_flow_) {
        explicit_rhs_ = f;
        add_convective_term(explicit_flow_->staggered_grid(), -1, y, explicit_rhs_);
        return explicit_rhs_;
      }
    }
    for (const auto& copy : sweeps_.copies()) copy->linearise(y);
    return f;
  }

  /// Advances the copies, and replaces y by the vector that the scheme reports.
  void sweep(const Vector<T>& f, double tau, Vector<T>& y) {
    const Decomposition<T>& decomposition = sweeps_.decomposition();
    if (scheme_ == "parallel") {
      if (decomposition.assemble) sweeps_.mean(y);
      sweeps_.parallel(f, y, tau, sigma_);
    } else {
      sweeps_.sequential(f, tau, scheme_ == "sequential");
    }
    // A sweep solves with each part once and computes each term once, so it counts like one step of
    // alternating directions.
    count_solves();
    count_products();
    if (decomposition.assemble) {
      decomposition.assemble(y);
    } else if (decomposition.reported && scheme_ != "parallel") {
      y = sweeps_.copies()[*decomposition.reported]->value;
    } else {
      sweeps_.mean(y);
    }
  }

  /// The plain scheme (1.3) stops moving once its own residual vanishes, even if the copies differ and the
  /// answer is wrong. This ends such a run as inaccurate.
  void throw_if_limit_is_wrong(const Vector<T>& f, const Vector<T>& y) {
    const Untimed verification;
    Vector<T> r(f.n_elem);
    const double actual =
        problem_.is_linear() ? problem_.matrix().residual(f, y, r) : problem_.true_residual(y, r);
    if (norm(sweeps_.own_residual(f)) >= 1e-10 * actual || actual <= 1e-10 * norm(f)) return;
    throw Failure(Status::inaccurate,
                  "the plain scheme came to rest at a wrong answer: its own residual is zero, but its copies "
                  "differ; use scheme=sequential, or the splitting clusters");
  }

  /// Prepares the paper's estimates for recording, if it has any for this scheme.
  std::optional<Estimates<T>> paper_estimates(const Vector<T>& f, const Vector<T>& y, Monitor<T>& monitor) {
    if (scheme_ != "sequential" || !Estimates<T>::exist_for(problem_, sweeps_.decomposition()))
      return std::nullopt;
    const Untimed recording;
    Estimates<T> estimates(problem_, sweeps_, first_tau_);
    sweeps_.start(y);
    estimates.predict(sweeps_.own_residual(f), monitor, context_);
    return estimates;
  }

  void record(const Vector<T>& f, std::optional<Estimates<T>>& estimates, Monitor<T>& monitor) {
    const Untimed recording;
    const Vector<T>& r = sweeps_.own_residual(f);
    monitor.record("own-residual", norm(r) / (norm(f) > 0 ? norm(f) : 1), std::nullopt);
    if (estimates) estimates->record(r, monitor, context_);
  }

  const Problem<T>& problem_;
  Context& context_;
  Sweeps<T> sweeps_;
  /// The flow if its convection is explicit, and otherwise null.
  const HasFlow* explicit_flow_;
  Vector<T> explicit_rhs_;
  /// The name of the scheme. The constructor replaces `auto` by its choice.
  std::string scheme_;
  Strategy* strategy_ = nullptr;
  double first_tau_ = 1;
  double sigma_ = 1;
};

SPLITLAB_REGISTER(Multicomponent, "multicomponent");

}  // namespace
}  // namespace splitlab::additive
