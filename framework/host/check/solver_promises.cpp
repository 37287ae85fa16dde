#include <splitlab/capabilities/series.hpp>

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
  /// Fails unless every residual that the solver reported was the true one.
  void demand_true_claims() const {
    for (const auto& [step, claimed, actual] : claims) {
      demand(std::abs(claimed - actual) <= 1e-6 * std::max(actual, norm(f_)),
             "at step {} it reports {:.6g}, but |f - A y| is {:.6g}", step, claimed, actual);
    }
  }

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

template <class T>
RecordingMonitor<T> solve(Method<T>& method, const Vector<T>& f, Vector<T>& y) {
  RecordingMonitor<T> monitor(method.problem().matrix(), f, method.stopping());
  method.solver().solve(f, y, monitor);
  return monitor;
}

/// The checks of a solver that declares `keeps_state`. After the sample's own system it may take another way
/// to the answer for `f` than a new solver does, but it must get there, and the same way in every run.
template <class T>
void check_kept_state(const Problem<T>& sample, const Vector<T>& f, const MethodChoice& choice, Run& run,
                      Findings& findings) {
  const Vector<T> zero(sample.matrix().columns());
  const auto used_method = [&] {
    auto method = std::make_unique<Method<T>>(sample, choice, run);
    Vector<T> y = zero;
    solve(*method, sample.rhs(), y);
    return method;
  };
  const auto checked_answer = [&](Method<T>& used) {
    Vector<T> y = zero;
    const auto monitor = solve(used, f, y);
    monitor.demand_true_claims();
    demand_close(y, monitor.shown, "the answer and the last iterate shown to the monitor", 1e-10);
    if (!monitor.converged) throw Breakdown("it solves its first system, but not the next");
    return y;
  };

  findings.check(solves_later_systems, [&] {
    const Vector<T> y = checked_answer(*used_method());
    demand_close(checked_answer(*used_method()), y, "the answers of two solvers with the same past", 0);
  });
  if (capability<Updatable<T>>(Method<T>(sample, choice, run).solver()) == nullptr) return;
  findings.check(solves_after_update, [&] {
    MatrixProblem<T> changed(scaled<T>(1.5, sample.matrix().entries()));
    changed.set_layout(sample.layout());
    const auto method = used_method();
    method->change_problem(changed, true);
    checked_answer(*method);
  });
}

/// The checks that call a solver with a right-hand side other than the sample's own, as happens when it is
/// nested. `solves_sample` says whether it has converged on the sample's own.
template <class T>
void check_other_right_hand_sides(const Problem<T>& sample, const MethodChoice& choice, bool solves_sample,
                                  Run& run, Findings& findings) {
  Vector<T> u = random_vector<T>(sample.matrix().columns(), 7);
  const Vector<T> f = sample.matrix()(u);
  // A solver may return any of a singular system's solutions.
  sample.layout().null_space.project_out(u);

  const auto build = [&](std::optional<std::int64_t> limit = {}) {
    MethodChoice limited = choice;
    if (limit) limited.stop.max_iterations = *limit;
    return std::make_unique<Method<T>>(sample, limited, run);
  };

  findings.check("handles f = 0", [&] {
    const Vector<T> zero(f.n_elem);
    Vector<T> y(u.n_elem);
    const auto monitor = solve(*build(), zero, y);
    demand(monitor.steps() == 0, "it shows the monitor no start");
    demand(norm(y) == 0, "from a zero start it returns a vector of length {}", norm(y));
  });
  findings.check("keeps an exact start", [&] {
    Vector<T> y = u;
    const auto monitor = solve(*build(), f, y);
    demand(monitor.steps() == 0, "the first iterate that it shows the monitor is not the start");
    demand_close(y, u, "the answer and the start", 1e-13);
  });
  findings.check("stops at the iteration limit", [&] {
    for (const std::int64_t limit : {1, 2}) {
      Vector<T> y(u.n_elem);
      const auto monitor = solve(*build(limit), f, y);
      demand(monitor.steps() >= 0, "it never calls proceed()");
      demand_close(y, monitor.shown, "the answer and the last iterate shown to the monitor", 1e-10);
    }
  });
  findings.check("reports true residuals", [&] {
    constexpr std::int64_t few_steps = 5;
    Vector<T> y(u.n_elem);
    const auto monitor = solve(*build(few_steps), f, y);
    if (monitor.claims.empty()) throw Unsupported("it reports none");
    monitor.demand_true_claims();
  });
  if (!solves_sample) return;
  if (run.registry->find(Kind::solver, choice.solver.name).description.keeps_state)
    return check_kept_state(sample, f, choice, run, findings);
  findings.check("solves again for another f", [&] {
    const auto method = build();
    Vector<T> first(u.n_elem), fresh = first, second = first;
    solve(*method, sample.rhs(), first);
    const auto used = solve(*method, f, second);
    const std::int64_t fresh_steps = solve(*build(), f, fresh).steps();
    const std::string hint = "unless it declares `keeps_state`, a used solver must act as a new one does";
    demand_close(second, fresh, hint + ", but their answers");
    // Other steps to the same answer are only pointed out, since earlier releases passed such a solver.
    if (used.steps() != fresh_steps) {
      findings.check("keeps nothing between solves", [&] {
        throw Unsupported(
            "a used solver takes {} steps and a new one {}; if that is meant, declare `keeps_state`",
            used.steps(), fresh_steps);
      });
    }
    if (!used.converged)
      throw Breakdown("it does not converge; does it solve for the f that solve() is given?");
  });
}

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
  if (sample.is_linear()) check_other_right_hand_sides(sample, choice, solves, run, findings);
}

template void check_solver(const Problem<double>&, const Request&, Run&, Findings&);
template void check_solver(const Problem<Complex>&, const Request&, Run&, Findings&);

}  // namespace splitlab::checks
