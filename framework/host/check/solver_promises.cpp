#include "host/attempt.hpp"
#include "host/case.hpp"
#include "host/check/operator_promises.hpp"
#include "host/check/promises.hpp"

namespace splitlab::checks {
namespace {

/// Stops a solver by the true residual or at a given step, and keeps what the solver showed and claimed.
template <class T>
class RecordingMonitor final : public Monitor<T> {
 public:
  RecordingMonitor(const Operator<T>& a, const Vector<T>& f, Stopping stop)
      : a_(a), f_(f), stop_(std::move(stop)) {}

  bool proceed_lazily(const typename Monitor<T>::Iterate& iterate, const Progress& progress) override {
    demand(!stopped_, "it went on after proceed() had returned false at step {}", steps_);
    ++steps_;
    shown = iterate();
    demand(shown.n_elem == a_.columns(), "its iterate has {} entries, not {}", shown.n_elem, a_.columns());
    Vector<T> r(a_.rows());
    const double residual = a_.residual(f_, shown, r);
    if (progress.residual) claims.push_back({steps_, *progress.residual, residual});
    converged = residual <= stop_.tolerance * norm(f_);
    stopped_ = converged || steps_ >= stop_.max_iterations;
    return !stopped_;
  }

  bool has_drifted() const override { return false; }
  std::int64_t steps() const override { return steps_; }
  const Stopping& stopping() const override { return stop_; }
  void begin_cycle() override {}
  void predict(const std::string& /*measure*/, typename Monitor<T>::Prediction /*prediction*/) override {}
  bool is_recording() const override { return false; }
  void record(const std::string& /*series*/, double /*value*/, std::optional<double> /*bound*/) override {}

  struct Claim {
    std::int64_t step;
    double claimed;
    double actual;
  };
  std::vector<Claim> claims;
  Vector<T> shown;
  bool converged = false;

 private:
  const Operator<T>& a_;
  const Vector<T>& f_;
  Stopping stop_;
  std::int64_t steps_ = -1;
  bool stopped_ = false;
};

/// The checks that call a solver with a right-hand side other than the sample's own, as happens when it is
/// nested. Each public function is one check.
template <class T>
class SolverChecks {
 public:
  SolverChecks(const Problem<T>& sample, MethodChoice choice, Run& run)
      : sample_(sample),
        choice_(std::move(choice)),
        run_(run),
        u_(random_vector<T>(sample.matrix().columns(), 7)),
        f_(sample.matrix()(u_)) {
    // A solver may return any of a singular system's solutions.
    sample.layout().null_space.project_out(u_);
  }

  void zero_data() {
    const Vector<T> zero(f_.n_elem);
    Vector<T> y(u_.n_elem);
    const auto monitor = solve(*build(), zero, y);
    demand(monitor.steps() == 0, "it shows the monitor no start");
    demand(norm(y) == 0, "from a zero start it returns a vector of length {}", norm(y));
  }

  void exact_start() {
    Vector<T> y = u_;
    const auto monitor = solve(*build(), f_, y);
    demand(monitor.steps() == 0, "the first iterate that it shows the monitor is not the start");
    demand_close(y, u_, "the answer and the start", 1e-13);
  }

  void iteration_limit() {
    for (const std::int64_t limit : {1, 2}) {
      Vector<T> y(u_.n_elem);
      const auto monitor = solve(*build(limit), f_, y);
      demand(monitor.steps() >= 0, "it never calls proceed()");
      demand_close(y, monitor.shown, "the answer and the last iterate shown to the monitor", 1e-10);
    }
  }

  void claims() {
    Vector<T> y(u_.n_elem);
    const auto monitor = solve(*build(few_steps), f_, y);
    if (monitor.claims.empty()) throw Unsupported("it reports none");
    for (const auto& [step, claimed, actual] : monitor.claims) {
      demand(std::abs(claimed - actual) <= 1e-6 * std::max(actual, norm(f_)),
             "at step {} it reports {:.6g}, but |f - A y| is {:.6g}", step, claimed, actual);
    }
  }

  void reuse() {
    const auto method = build();
    Vector<T> first(u_.n_elem), fresh = first, second = first;
    solve(*method, sample_.rhs(), first);
    const bool converged = solve(*method, f_, second).converged;
    solve(*build(), f_, fresh);
    demand_close(second, fresh, "the answers of a used solver and of a new one");
    if (!converged) throw Breakdown("it does not converge; does it solve for the f that solve() is given?");
  }

 private:
  static constexpr std::int64_t few_steps = 5;

  std::unique_ptr<Method<T>> build(std::optional<std::int64_t> limit = {}) {
    MethodChoice choice = choice_;
    if (limit) choice.stop.max_iterations = *limit;
    return std::make_unique<Method<T>>(sample_, choice, run_);
  }

  RecordingMonitor<T> solve(Method<T>& method, const Vector<T>& f, Vector<T>& y) const {
    RecordingMonitor<T> monitor(sample_.matrix(), f, method.stopping());
    method.solver().solve(f, y, monitor);
    return monitor;
  }

  const Problem<T>& sample_;
  MethodChoice choice_;
  Run& run_;
  Vector<T> u_;
  Vector<T> f_;
};

template <class T>
std::string promise_to_solve(const Problem<T>& sample) {
  if (!sample.is_linear()) return "solves a nonlinear system";
  if (sample.matrix().rows() != sample.matrix().columns()) return "solves a rectangular system";
  return is_complex<T> ? "solves a complex system" : "solves a real system";
}

}  // namespace

template <class T>
void check_solver(const Problem<T>& sample, const Request& request, Run& run, Findings& findings) {
  constexpr std::int64_t most_iterations = 5000;
  MethodChoice choice = method_choice(request);
  choice.stop.max_iterations = most_iterations;
  Baseline<T> baseline(sample, "zero");
  Attempt<T> first;
  const bool runs = findings.check(builds, [&] {
    first = attempt(baseline, choice, run, {});
    if (first.y.is_empty() || first.outcome.status == Status::unsupported)
      throw Failure(first.outcome.status, first.outcome.message);
  });
  if (!runs) return;
  const Outcome& outcome = first.outcome;
  const bool solves = findings.check(promise_to_solve(sample), [&] {
    demand(outcome.status != Status::inaccurate, "{}", outcome.message);
    if (outcome.status != Status::converged)
      throw Failure(outcome.status, fmt::format("{}: {}", name_of(outcome.status), outcome.message));
  });
  findings.check(repeats, [&] {
    demand_close(attempt(baseline, choice, run, {}).y, first.y, "the answers of two runs", 0);
  });
  if (!sample.is_linear()) return;
  SolverChecks<T> solver_checks(sample, choice, run);
  findings.check("handles f = 0", [&] { solver_checks.zero_data(); });
  findings.check("keeps an exact start", [&] { solver_checks.exact_start(); });
  findings.check("stops at the iteration limit", [&] { solver_checks.iteration_limit(); });
  findings.check("reports true residuals", [&] { solver_checks.claims(); });
  if (solves) findings.check("solves again for another f", [&] { solver_checks.reuse(); });
}

template void check_solver(const Problem<double>&, const Request&, Run&, Findings&);
template void check_solver(const Problem<Complex>&, const Request&, Run&, Findings&);

}  // namespace splitlab::checks
