// Small inputs that solvers are known to get wrong, through every solver that takes them.
#include <set>
#include <utility>

#include "methods.hpp"

namespace splitlab::test {
namespace {

/// The solvers that take any square system, and those that take any symmetric positive definite one too.
const Names general_solvers_with_b = {"gmres", "fgmres", "gcrodr", "bicgstab", "craig", "cgls"};
const Names definite_solvers = {"cg", "cr", "minres", "two-level", "three-level"};

/// Runs every solver and strategy on `problem`, and calls check(method, result) unless it is unsupported. The
/// general solvers and those in `required` must not be unsupported.
template <class Check>
void for_each_method(const std::string& problem, Check check, const Names& required,
                     const Case& settings = {}) {
  std::set<std::string> taken;
  for (Case method : methods_with({settings.splitting})) {
    if (!settings.splitting.empty() && method.splitting.empty()) continue;
    method.problem = problem;
    method.stop = settings.stop;
    method.start = settings.start;
    const Result result = solve(method);
    if (result.status == Status::unsupported) continue;
    // PETSc's default preconditioner, ILU, cannot be built on a zero block.
    if (method.solver == "petsc" && contains(result.message, "missing diagonal")) continue;
    INFO(problem, ", ", label_of(method), ": ", result.ended, ", ", result.message);
    check(method, result);
    taken.insert(method.solver);
  }
  for (const Names& solvers : {general_solvers_with_b, required}) {
    for (const std::string& solver : solvers)
      CHECK_MESSAGE(taken.contains(solver), solver, " refused ", problem);
  }
}

/// Between them these suit every solver. Each has its A multiplied by `a` and its f by `f`.
class Specimens {
 public:
  explicit Specimens(double a = 1, double f = 1)
      : definite_(times(a, tridiagonal_rows(12, -1, 2.5, -1)), times(f, draw_.column(12))),
        complex_(times(a, tridiagonal_rows(9, {-1, 0.5}, 4, -0.5)), times(f, draw_.column(9, true))),
        saddle_(times(a, saddle_rows(draw_)), times(f, draw_.column(9))),
        grid_(fmt::format("poisson cells=7 cells_y=6 k1={} k2={} f={}*(1+x*y)", a, 3 * a, f)) {}

  Names problems() const { return {definite_.problem(), complex_.problem(), saddle_.problem(), grid_}; }

  /// The special solvers that must take one of the problems.
  Names solvers_for(const std::string& problem) const {
    if (problem == complex_.problem()) return {"sweep", "direct"};
    return problem == saddle_.problem() ? Names{"minres", "uzawa", "arrow-hurwicz"} : definite_solvers;
  }

  /// Calls check(method, result) for the runs that converge, as all must but those of a method for definite
  /// matrices on the saddle point.
  template <class Check>
  void for_each_success(const std::string& problem, Check check, const Case& settings) const {
    static const std::set<std::string> for_definite = {"cg", "cr", "two-level", "three-level"};
    int successes = 0;
    const auto if_converged = [&](const Case& method, const Result& result) {
      const bool may_fail = problem == saddle_.problem() && for_definite.contains(method.solver);
      CHECK((result.ended == "converged" || may_fail));
      if (result.ended != "converged") return;
      check(method, result);
      ++successes;
    };
    for_each_method(problem, if_converged, solvers_for(problem), settings);
    CHECK(successes > 0);
  }

 private:
  Draw draw_{1};
  DenseSystem definite_;
  DenseSystem complex_;
  DenseSystem saddle_;
  std::string grid_;
};

double distance(const Result& result, Column expected) {
  const Column y = answer_of(result);
  REQUIRE(y.size() == expected.size());
  for (std::size_t i = 0; i < y.size(); ++i) expected[i] -= y[i];
  return length_of(expected);
}

/// Its default step is no function of the spectrum, so it is not exact in one step.
bool is_additive(const Case& method) { return method.solver == "multicomponent"; }

const Number imaginary(0, 1);

}  // namespace

TEST_CASE("f = 0 from a zero start takes no step, with every solver") {
  const Specimens specimens(1, 0);
  std::set<std::string> solvers;
  for (const std::string& problem : specimens.problems()) {
    for_each_method(
        problem,
        [&](const Case& method, const Result& result) {
          CHECK(result.ended == "converged");
          CHECK(result.iterations == 0);
          CHECK(result.residual == 0.0);
          CHECK(length_of(answer_of(result)) == 0);
          solvers.insert(method.solver);
        },
        specimens.solvers_for(problem));
  }
  CHECK(solvers.size() == bundled_catalog().names(Kind::solver).size());
}

TEST_CASE("an exact start is returned untouched") {
  const DenseSystem system(diagonal_rows({1, 1, 1}), {1, 1, 1});
  for (const std::string& problem : {system.problem(), std::string("poisson cells=4 f=0 boundary=1")}) {
    const auto untouched = [](const Case&, const Result& result) {
      CHECK(result.ended == "converged");
      CHECK(result.iterations == 0);
      CHECK(distance(result, Column(result.y.size(), 1)) == 0);
    };
    for_each_method(problem, untouched, definite_solvers, {.start = "ones"});
  }
}

TEST_CASE("a multiple of the identity, or an exact splitting, takes one step") {
  const auto one_step = [](const Case& method, const Result& result) {
    CHECK(result.ended == "converged");
    if (is_additive(method)) return;
    CHECK(result.iterations <= 1);
    CHECK(*result.residual <= 1e-14);
  };
  for (double diagonal : {1.0, 2.0}) {
    for (const Column& f : {Column{1, -2, 3}, Column{1, imaginary, {2, -1}}}) {
      for_each_method(DenseSystem(diagonal_rows(Column(3, diagonal)), f).problem(), one_step,
                      definite_solvers);
    }
  }
  for_each_method(DenseSystem(diagonal_rows({1, 30, 500}), {1, 2, 3}).problem(), one_step, definite_solvers,
                  {.splitting = "jacobi"});
  for_each_method("poisson cells=6", one_step, definite_solvers, {.splitting = "regulariser"});
}

TEST_CASE("a diagonal that hides a component does not make a wrong answer a success") {
  // B is the diagonal of A, so the preconditioned residual hardly sees the second equation.
  const DenseSystem system({{1, 1e-7}, {1e-7, 1e12}}, {1, 1});
  for (const char* measure : {"residual", "preconditioned-residual", "step"}) {
    const auto honest = [&](const Case&, const Result& result) {
      CHECK(result.ended == "converged");
      CHECK(system.residual(answer_of(result)) <= 1e-6);
    };
    const Case settings = {.splitting = "jacobi", .solver = "gmres side=left", .stop = {.measure = measure}};
    for_each_method(system.problem(), honest, definite_solvers, settings);
    honest(settings, system.solve(settings));
  }
}

TEST_CASE("a singular system without a solution ends in failure, with a finite answer") {
  const auto fails = [](const Rows& a, const Column& f) {
    const DenseSystem system(a, f);
    for_each_method(system.problem(),
                    [&](const Case&, const Result& result) {
                      CHECK(result.ended != "converged");
                      CHECK(!is_accident(result.status));
                      CHECK(is_finite(answer_of(result)));
                      // Only a method that breaks down in its set-up has no residual.
                      CHECK((result.residual ? *result.residual >= 0.707 : result.ended == "breakdown"));
                    },
                    {"cg", "minres", "direct"});
  };
  fails({{1, 0}, {0, 0}}, {1, 1});
  fails({{1, -1}, {-1, 1}}, {1, 0});
  fails({{0, 0}, {0, 0}}, {1, 0});
}

TEST_CASE("methods for definite matrices say that diag(1, -1) is indefinite") {
  const DenseSystem system(diagonal_rows({1, -1}), {1, 1});
  for (const Case& method : std::vector<Case>{{.solver = "cg"},
                                              {.solver = "cr"},
                                              {.strategy = "conjugate", .solver = "three-level"},
                                              {.strategy = "steepest-descent", .solver = "two-level"},
                                              {.strategy = "minimal-residual", .solver = "two-level"}}) {
    const Result result = system.solve(method);
    CHECK(result.ended == "breakdown");
    CHECK_MESSAGE(contains(result.message, "indefinite"), result.message);
  }
}

TEST_CASE("a run that is cut short returns its last iterate") {
  const DenseSystem system(diagonal_rows({1, 2}), {1, 1});
  const auto after_one_step = [&](const char* solver) {
    return system.solve({.solver = solver, .stop = {.max_iterations = 1}});
  };
  for (const char* solver : {"gmres", "cr", "minres"})
    CHECK(distance(after_one_step(solver), {0.6, 0.6}) < 1e-14);
  for (const char* solver : {"cg", "two-level", "three-level"}) {
    CHECK(distance(after_one_step(solver), {2.0 / 3, 2.0 / 3}) < 1e-9);
  }
}

TEST_CASE("max_iterations is obeyed, with or without a history") {
  const DenseSystem system(
      rows_of(50, 50, [](std::size_t i, std::size_t j) { return i == j ? 1.0 + static_cast<double>(i) : 0; }),
      Column(50, 1));
  int cut_short = 0;
  const auto two_steps = [&](Case method, const Result& result) {
    if (result.ended == "converged") {
      // Only an exact solve is done so soon.
      CHECK(result.iterations <= 1);
      CHECK(*result.residual <= 1e-12);
      return;
    }
    ++cut_short;
    CHECK(result.ended == "max_iterations");
    CHECK(result.iterations == 2);
    method.record.history = {"residual"};
    const Result recorded = solve(method);
    CHECK(recorded.iterations == 2);
    CHECK(recorded.y == result.y);
  };
  for (const std::string& problem :
       {system.problem(), std::string("poisson cells=9"), std::string("stokes cells=6")}) {
    for_each_method(problem, two_steps, {"minres", "direct"}, {.stop = {.max_iterations = 2}});
    CHECK(std::exchange(cut_short, 0) > 0);
  }
}

TEST_CASE("a tolerance met on the last allowed step is convergence") {
  const Specimens specimens;
  for (const std::string& problem : specimens.problems()) {
    const auto again = [](Case method, const Result& result) {
      method.stop.max_iterations = std::max<std::int64_t>(*result.iterations, 1);
      CHECK(solve(method).ended == "converged");
    };
    specimens.for_each_success(problem, again, {.stop = {.max_iterations = 3000}});
  }
}

TEST_CASE("complex systems use conjugated products") {
  const DenseSystem triangular({{1, imaginary}, {0, 2}}, {1, imaginary});
  for (const char* solver : {"gmres", "bicgstab", "craig", "cgls", "direct", "sweep"}) {
    const Result result = triangular.solve({.solver = solver});
    CHECK(result.iterations <= 2);
    CHECK(distance(result, {1.5, 0.5 * imaginary}) < 1e-13);
  }
  const DenseSystem real_matrix({{2, 1}, {1, 2}}, {3.0 + imaginary, 3.0 - imaginary});
  for_each_method(
      real_matrix.problem(),
      [](const Case&, const Result& result) {
        CHECK(distance(result, {1.0 + imaginary, 1.0 - imaginary}) < 1e-7);
      },
      definite_solvers);
}

void check_scaled_counts(double factor, std::int64_t slack) {
  const Specimens plain;
  for (const auto& [a, f] : {std::pair{factor, 1.0}, {1 / factor, 1.0}, {1.0, factor}, {1.0, 1 / factor}}) {
    INFO("A times ", a, ", f times ", f);
    const Specimens scaled(a, f);
    for (std::size_t k = 0; k < plain.problems().size(); ++k) {
      const auto same = [&](Case method, const Result& result) {
        // PETSc's GMRES takes any vector shorter than 1e-30 for a breakdown, and these B do not scale with A.
        if (method.solver == "petsc" && !method.splitting.empty()) return;
        method.problem = scaled.problems()[k];
        const Result other = solve(method);
        REQUIRE_MESSAGE(other.ended == "converged", other.message);
        const bool squares_a = method.solver == "craig" || method.solver == "cgls";
        CHECK(std::abs(*other.iterations - *result.iterations) <= (squares_a ? slack : 0));
      };
      Names splittings = {""};
      if (plain.problems()[k].starts_with("poisson"))
        splittings = {"", "ssor", "alternating-triangular", "commuting"};
      for (const std::string& splitting : splittings) {
        plain.for_each_success(plain.problems()[k], same,
                               {.splitting = splitting, .stop = {.tolerance = 1e-6, .max_iterations = 2000}});
      }
    }
  }
}

TEST_CASE("scaling A or f by about 1e100 or 1e-100 changes no count") {
  check_scaled_counts(0x1p332, 0);
  // This factor rounds the data, which can move the last step of a method that squares the condition number.
  check_scaled_counts(1e100, 1);
}

TEST_CASE("a zero on the diagonal is reported with its row") {
  const DenseSystem system({{2, 1, 0}, {1, 2, 1}, {0, 1, 0}}, {1, 1, 1});
  for (const char* splitting : {"jacobi", "ssor", "alternating-triangular"}) {
    CHECK(contains(system.solve({.splitting = splitting, .solver = "gmres"}).message, "row 3"));
  }
  const DenseSystem first({{0, 1}, {1, 2}}, {1, 1});
  CHECK(contains(first.solve({.splitting = "ilu", .solver = "gmres"}).message, "row 1"));
  CHECK(contains(first.solve({.solver = "sweep variant=monotone"}).message, "row 1"));
  CHECK(distance(first.solve({.solver = "sweep"}), {-1, 1}) < 1e-15);
}

TEST_CASE("a method that needs symmetry refuses a nonsymmetric matrix") {
  const DenseSystem system({{2, 1}, {0, 2}}, {1, 1});
  for (const char* solver : {"cg", "cr", "minres", "two-level", "three-level", "perturbed"}) {
    const Result result = system.solve({.solver = solver});
    CHECK(result.ended == "unsupported");
    CHECK_MESSAGE((contains(result.message, "symmetric") || contains(result.message, "Hermitian")),
                  result.message);
  }
}

TEST_CASE("order 1, and a grid with one interior node along an axis") {
  const DenseSystem system({{4}}, {2});
  for (const std::string& problem :
       Names{system.problem(), "poisson cells=2", "poisson cells=2 dim=1", "poisson cells=2 dim=3",
             "poisson cells=6 cells_y=2", "poisson cells=2 cells_y=6",
             "elliptic dim=3 cells=4 cells_y=2 k=1+x"}) {
    const auto solved = [](const Case&, const Result& result) { CHECK(result.ended == "converged"); };
    for (const char* splitting : {"", "alternating-triangular"})
      for_each_method(problem, solved, definite_solvers, {.splitting = splitting});
  }
}

TEST_CASE("a tolerance below rounding ends promptly as stagnated") {
  const Specimens specimens;
  for (const std::string& problem : specimens.problems()) {
    int stagnated = 0;
    const auto prompt = [&](Case method, const Result& reachable) {
      method.stop = {.tolerance = 1e-30};
      const Result result = solve(method);
      stagnated += static_cast<int>(result.ended == "stagnated");
      CHECK_MESSAGE(result.ended == (result.residual == 0.0 ? "converged" : "stagnated"), result.message);
      CHECK(*result.iterations <= 10 * *reachable.iterations + 1000);
    };
    specimens.for_each_success(problem, prompt, {.stop = {.tolerance = 1e-10, .max_iterations = 3000}});
    CHECK(stagnated > 0);
  }
}

}  // namespace splitlab::test
