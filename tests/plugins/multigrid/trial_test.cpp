// The order of the trial's remedies, on hierarchies whose quality the test dictates.
#include "multigrid/trial.hpp"

#include "helpers.hpp"
#include "multigrid/coarsest.hpp"

namespace splitlab::test {
namespace {

/// A level whose cycle is u = gain f. For A = I, the gain is the one eigenvalue of B^-1 A.
struct ScalingLevel final : multigrid::Level<double> {
  explicit ScalingLevel(double factor) : Level(3, 3), gain(factor) {}
  void presmooth_and_restrict(const multigrid::Smoothing& /*smoothing*/, const Vector<double>& /*f*/,
                              Vector<double>& u, bool /*from_zero*/, Vector<double>& coarse_f) override {
    u.zeros();
    coarse_f.zeros();
  }
  void prolong_and_postsmooth(const multigrid::Smoothing& /*smoothing*/, const Vector<double>& /*coarse_u*/,
                              const Vector<double>& f, Vector<double>& u) override {
    u = gain * f;
  }
  double gain;
};

struct TrialRecord {
  /// The number of matrix-free levels in each hierarchy that was built.
  std::vector<std::size_t> matrix_free_levels;
  Names warnings;
};

/// Runs the trial on hierarchies that are fast only if they have fewer matrix-free levels than `slow_from`.
TrialRecord run_trial(std::size_t slow_from, const std::string& options = "") {
  Components host({.problem = "poisson cells=2", .splitting = "multigrid " + options});
  Context& context = *host.method().context(Kind::splitting);
  const MatrixProblem<double> identity(Sparse<double>::identity(3));
  TrialRecord record;
  const auto build = [&](const multigrid::Plan& plan) {
    const std::size_t matrix_free = std::min<std::size_t>(plan.most_structured_levels, 5);
    record.matrix_free_levels.push_back(matrix_free);
    multigrid::Hierarchy<double> hierarchy{
        .coarsest_problem = &identity,
        .coarsest_solver = std::make_unique<multigrid::ExactSolve<double>>(identity),
        .matrix_free_levels = matrix_free,
        .is_reliable = false};
    hierarchy.levels.push_back(std::make_unique<ScalingLevel>(matrix_free < slow_from ? 1 : 0.1));
    return hierarchy;
  };
  multigrid::Plan plan;
  multigrid::tried_hierarchy<double>(identity, plan, build, context);
  record.warnings = context.run().warnings;
  return record;
}

TEST_CASE("the trial gives up matrix-free levels until the cycle is fast, and factors a large level last") {
  using Counts = std::vector<std::size_t>;
  CHECK(run_trial(6).matrix_free_levels == Counts{5});
  CHECK(run_trial(2).matrix_free_levels == Counts{5, 2, 1});
  CHECK(run_trial(1).warnings.empty());
  CHECK(run_trial(0).matrix_free_levels == Counts{5, 2, 1, 0, 0});
  CHECK(warns_of(run_trial(0).warnings, "a large coarse level, of order 3, is factored"));
  CHECK(run_trial(0, "cycle=v").matrix_free_levels == Counts{5, 2, 1, 0});
  CHECK(run_trial(0, "levels=4").warnings.empty());
}

}  // namespace
}  // namespace splitlab::test
