#pragma once

#include <cmath>

#include <splitlab/method.hpp>

namespace splitlab {

/// The Monitor of a nested solver. It stops on the residual alone, and trusts the solver's figure, since only
/// the outer run is verified. With a tolerance of 0 it only counts the steps.
template <class T>
class InnerMonitor final : public Monitor<T> {
 public:
  InnerMonitor(const Operator<T>& a, const Stopping& stop, const Vector<T>& f, Vector<T>& work)
      : a_(a), stop_(stop), f_(f), work_(work) {}

  bool proceed_lazily(const typename Monitor<T>::Iterate& iterate, const Progress& progress) override {
    if (++steps_ < stop_.max_iterations && progress.mid_set) return true;
    if (stop_.tolerance == 0 && !progress.residual) return steps_ < stop_.max_iterations;
    const double residual = progress.residual ? *progress.residual : a_.residual(f_, iterate(), work_);
    if (residual < 0.999 * least_residual_) {
      least_residual_ = residual;
      step_of_least_ = steps_;
    }
    const bool stalled = least_residual_ < nearly_exact && steps_ > 10 + 2 * step_of_least_;
    return residual > stop_.tolerance && std::isfinite(residual) && !stalled && steps_ < stop_.max_iterations;
  }

  /// True if the solve met its tolerance, or came as near to the answer as rounding errors usually allow.
  bool succeeded() const { return least_residual_ <= std::max(stop_.tolerance, nearly_exact); }

  bool has_drifted() const override { return false; }
  std::int64_t steps() const override { return std::max<std::int64_t>(steps_, 0); }
  const Stopping& stopping() const override { return stop_; }
  void begin_cycle() override {}
  void predict(const std::string&, typename Monitor<T>::Prediction) override {}
  bool is_recording() const override { return false; }
  void record(const std::string&, double, std::optional<double>) override {}

 private:
  static constexpr double nearly_exact = 1e-8;

  const Operator<T>& a_;
  const Stopping& stop_;
  const Vector<T>& f_;
  Vector<T>& work_;
  std::int64_t steps_ = -1;
  std::int64_t step_of_least_ = 0;
  double least_residual_ = INFINITY;
};

/// A whole method used as a splitting: B^-1 x is the result of solving A y = x from y = 0.
template <class T>
class InnerSolve final : public Splitting<T> {
 public:
  /// If `limits_steps` is true, running out of steps is not a failure. Components of `choice` that have no
  /// context report no metrics or warnings.
  InnerSolve(const Problem<T>& problem, MethodChoice choice, bool limits_steps, const Run& outer)
      : Splitting<T>(problem),
        choice_(std::move(choice)),
        run_{.registry = outer.registry, .constants = outer.constants, .trusted = outer.trusted},
        method_(problem, choice_, run_),
        stop_(method_.solver().is_direct() ? Stopping{.tolerance = 0, .max_iterations = 1} : choice_.stop),
        limits_steps_(limits_steps || method_.solver().is_direct()),
        unit_rhs_(problem.matrix().rows()),
        work_(problem.matrix().rows()) {}

  std::size_t columns() const override { return unit_rhs_.n_elem; }
  bool is_variable() const override {
    if (keeps_state()) return true;
    const Solver<T>& solver = method_.solver();
    if (solver.is_direct()) return false;
    return !solver.is_polynomial() || stop_.tolerance > 0 || method_.splitting().is_variable();
  }
  /// A solve to a tolerance approximates A^-1, so it counts as Hermitian if A is, whatever the inner B.
  bool is_hermitian() const override {
    return method_.matrix().is_hermitian() && (!limits_steps_ || method_.splitting().is_hermitian());
  }
  std::optional<double> natural_tau() const override { return 1; }

  void apply(const Vector<T>& x, Vector<T>& y) const override { solve(method_, x, y); }

  void apply_adjoint(const Vector<T>& x, Vector<T>& y) const override {
    if (is_hermitian()) return apply(x, y);
    // What a solver has factored or learnt of A does not hold for A*.
    if (method_.solver().is_direct() || keeps_state()) return solve(adjoint_method(), x, y);
    method_.use_adjoints(true);
    const auto restore = [](Method<T>* method) { method->use_adjoints(false); };
    const std::unique_ptr<Method<T>, decltype(restore)> until_done(&method_, restore);
    solve(method_, x, y);
  }

 private:
  bool keeps_state() const { return method_.context(Kind::solver)->description().keeps_state; }

  /// The same method built on A*, which is done at the first call.
  Method<T>& adjoint_method() const {
    if (adjoint_method_) return *adjoint_method_;
    const Problem<T>& original = method_.problem();
    MatrixProblem<T> adjoint(original.matrix().entries().adjoint());
    if (original.matrix().rows() == original.matrix().columns())
      adjoint.set_layout(original.layout().for_matrix(adjoint.matrix()));
    adjoint_problem_ = with_grid_capabilities(std::move(adjoint));
    return adjoint_method_.emplace(*adjoint_problem_, choice_, run_);
  }

  /// Solves for x / |x|, so that the monitor's residuals are relative ones, and scales the answer back.
  void solve(Method<T>& method, const Vector<T>& x, Vector<T>& y) const {
    y.zeros();
    const double size = norm(x);
    if (size == 0) return;
    scale<T>(1 / size, x, unit_rhs_);
    InnerMonitor<T> monitor(method.matrix(), stop_, unit_rhs_, work_);
    try {
      method.solver().solve(unit_rhs_, y, monitor);
    } catch (const Failure& failure) {
      if (failure.status() == Status::unsupported) throw;
      if (!monitor.succeeded())
        throw Breakdown(failure.reason(), "the inner solver {} failed: {}", choice_.solver.name,
                        failure.what());
    }
    if (!limits_steps_ && !monitor.succeeded())
      throw Breakdown("the inner solver {} did not converge", choice_.solver.name);
    count_inner_iterations(monitor.steps());
    scale<T>(size, y, y);
  }

  MethodChoice choice_;
  mutable Run run_;
  mutable Method<T> method_;
  mutable std::unique_ptr<Problem<T>> adjoint_problem_;
  mutable std::optional<Method<T>> adjoint_method_;
  Stopping stop_;
  bool limits_steps_;
  mutable Vector<T> unit_rhs_, work_;
};

/// Builds an InnerSolve that counts its applications. `holder` is the context of the component that will use
/// it.
template <class T>
std::unique_ptr<Splitting<T>> counted_inner_solve(MethodChoice choice, bool limits_steps,
                                                  const Context& holder, const Problem<T>& problem);

}  // namespace splitlab
