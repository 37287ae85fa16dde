// What the user supplies to Samarskii's schemes: R, its parts, the B_k; and the schemes inside other methods.
#include "cases.hpp"
#include "support/textbook.hpp"

namespace splitlab::test {
namespace {

using namespace textbook;

const Box small_square{.cells = {8, 8}};
const std::string small_variable = "elliptic cells=8 k=1+9*x*y";

std::string saved(const Scratch& folder, const std::string& name, const Mat& a) {
  return write_rows(folder, name,
                    rows_of(a.size(), a[0].size(), [&](std::size_t i, std::size_t j) { return a[i][j]; }));
}

/// Three steps of the two-level scheme.
Result stepped(const std::string& problem, const std::string& splitting,
               const std::string& strategy = "optimal") {
  Result result = solve({.problem = problem,
                         .splitting = splitting,
                         .strategy = strategy,
                         .solver = "two-level",
                         .stop = {.max_iterations = 3}});
  REQUIRE_MESSAGE(result.ended == "max_iterations", splitting, ": ", result.message);
  return result;
}

void check_refused(const Case& asked, const std::string& status, const std::string& words) {
  const Result result = solve(asked);
  INFO(asked.splitting, ": ", result.message);
  CHECK(result.ended == status);
  CHECK(contains(result.message, words));
}

}  // namespace

TEST_CASE("the Laplacian from a file is the same regulariser as the built-in one") {
  const Scratch folder;
  const std::string file = saved(folder, "r.mtx", small_square.matrix());
  const std::string deltas = fmt::format(" delta={} big_delta=512", 2 * small_square.least(0));
  for (const std::string& b : {std::string("regulariser"), "alternating-triangular" + deltas}) {
    CHECK(gap(stepped(small_variable, fmt::format("{} c1=1 c2=10 regulariser={}", b, file)).y,
              stepped(small_variable, b + " c1=1 c2=10 regulariser=laplacian").y) < 1e-12);
  }
  const Result estimated = stepped(small_variable, "regulariser regulariser=" + file);
  CHECK(estimated.metrics.at("bounds_estimated") == 1);
  CHECK(estimated.parameter(Kind::strategy, "lower") > 1);
  CHECK(estimated.parameter(Kind::strategy, "upper") < 10);
}

TEST_CASE("a complex R from a file") {
  const Rows a = tridiagonal_rows(6, Number(-1, 1), 4, Number(-1, -1));
  const DenseSystem system(a, Column(6, 1));
  const std::string file = write_rows(system.folder(), "r.mtx", times(3, a));
  const Result result = system.solve({.splitting = "regulariser regulariser=" + file, .solver = "cg"});
  CHECK(result.ended == "converged");
  CHECK(result.iterations == 1);
}

TEST_CASE("a nested splitting is built from R, and gives G1 and G2") {
  for (const std::string& problem : {small_variable, small_variable + " domain=x<0.5||y<0.5"}) {
    CHECK(
        gap(stepped(problem, "regulariser splitting=alternating-triangular splitting.omega=0.02",
                    "constant tau=0.003")
                .y,
            stepped(problem, "alternating-triangular regulariser=laplacian omega=0.02", "constant tau=0.003")
                .y) < 1e-12);
  }
  CHECK(gap(stepped(small_variable, "regulariser splitting=commuting").y,
            stepped(small_variable, "commuting").y) < 1e-12);
  CHECK(
      gap(stepped(small_variable, "regulariser splitting=inner splitting.solver=fourier", "constant tau=0.1")
              .y,
          stepped(small_variable, "regulariser", "constant tau=0.1").y) < 1e-12);
  CHECK(with_splitting("elliptic cells=32 k=1+9*x*y", "regulariser splitting=multigrid").ended ==
        "converged");
  check_refused({.problem = small_variable,
                 .splitting = "regulariser splitting=inner splitting.solver=cg splitting.steps=2",
                 .solver = "cg"},
                "unsupported", "fgmres");
}

TEST_CASE("Theorem 5 for two parts from files") {
  const Scratch folder;
  const Mat identity = shifted(0, small_square.matrix());
  const std::string files =
      "commuting files=" + saved(folder, "1.mtx", small_square.direction(0) + -12.0 * identity) + "," +
      saved(folder, "2.mtx", 30.0 * small_square.direction(1));
  const std::string problem = "poisson cells=8 k2=30 shift=-12";
  const Result given = stepped(problem, files);
  CHECK(given.metrics.at("delta1") == near(small_square.least(0) - 12, 4));
  CHECK(gap(given.y, stepped(problem, "commuting").y) < 1e-4);
  // Their sum need not be A.
  CHECK(with_splitting(small_variable, files).ended == "converged");
}

TEST_CASE("files that do not fit") {
  const Scratch folder;
  const Box variable{.cells = {8, 8}, .k = [](int, const Point& at) { return 1 + at[0] * at[1]; }};
  const std::string first = saved(folder, "1.mtx", variable.direction(0));
  const std::string second = saved(folder, "2.mtx", variable.direction(1));
  const std::string skew = write_rows(folder, "skew.mtx", tridiagonal_rows(49, -1, 4, -2));
  const auto refused = [](const std::string& splitting, const char* status, const char* words) {
    check_refused({.problem = "poisson cells=8", .splitting = splitting, .solver = "cg"}, status, words);
  };
  refused("commuting files=" + first + "," + second, "unsupported", "do not commute");
  refused("commuting files=" + first + "," + skew, "unsupported", "symmetric");
  refused("commuting files=" + first, "error", "two matrices");
  refused("commuting regulariser=self files=" + first + "," + first, "error", "or `regulariser`");
  refused("commuting regulariser=" + first, "unsupported", "files");
  refused("regulariser regulariser=" + saved(folder, "small.mtx", {{1}}), "error", "1 x 1, but A is 49 x 49");
  refused("regulariser regulariser=" + skew, "unsupported", "symmetric");
}

TEST_CASE("a varying B suits single steps and fgmres, and no plan") {
  const std::string b = "sequence first=jacobi second=ssor";
  for (const char* strategy : {"optimal", "steepest-descent"}) {
    const Result result = solve(to_energy_error(small_variable, b, strategy));
    CHECK(result.ended == "converged");
    CHECK(worst_ratio(result, "energy-error") <= 1);
  }
  CHECK(solve({.problem = small_variable, .splitting = b, .solver = "fgmres"}).ended == "converged");
  check_refused(to_energy_error(small_variable, b, "chebyshev"), "unsupported", "fixed B");
  check_refused(to_energy_error(small_variable, b, "conjugate", "three-level"), "unsupported", "fixed B");
  check_refused({.problem = small_variable, .splitting = b, .solver = "cg"}, "unsupported", "fgmres");
}

TEST_CASE("the radius of a period of B_k") {
  // T_2 = (E - B_1^-1)(E - B_0^-1) = [0, 1/6; 0, 1/6]
  const DenseSystem system(diagonal_rows({1, 1}), {0, 1});
  const Result result =
      system.solve({.splitting = "sequence first=regulariser second=regulariser first.regulariser=" +
                                 saved(system.folder(), "0.mtx", {{1, 0}, {0, 2}}) +
                                 " second.regulariser=" + saved(system.folder(), "1.mtx", {{2, 1}, {1, 2}}),
                    .strategy = "constant tau=1",
                    .solver = "two-level",
                    .record = {.radius = true}});
  CHECK(result.metrics.at("cycle_radius") == near(1.0 / 6, 12));
  CHECK(!result.metrics.contains("spectral_radius"));
}

TEST_CASE("nested, a planned scheme takes its whole set and is a fixed B") {
  const auto once = [](const Case& method, std::int64_t steps) {
    Case asked = method;
    asked.problem = "poisson cells=8";
    asked.stop.max_iterations = steps;
    const Result result = solve(asked);
    REQUIRE(result.ended == "max_iterations");
    return result.y;
  };
  for (const auto& [solver, strategy] : {std::pair<std::string, std::string>{"two-level", "chebyshev"},
                                         {"adi", "jordan"},
                                         {"factorised", "logarithmic"}}) {
    INFO(solver);
    CHECK(gap(once({.splitting = fmt::format("inner solver={} strategy={} steps=3", solver, strategy),
                    .strategy = "constant tau=1",
                    .solver = "two-level"},
                   1),
              once({.strategy = strategy + " steps=3", .solver = solver}, 3)) < 1e-12);
  }
  for (const std::string inner : {"two-level", "two-level strategy=chebyshev", "three-level"})
    CHECK(with_splitting(small_variable, "inner steps=3 solver=" + inner).ended == "converged");
  for (const std::string inner : {"two-level strategy=steepest-descent", "three-level strategy=conjugate"})
    check_refused({.problem = small_variable, .splitting = "inner steps=3 solver=" + inner, .solver = "cg"},
                  "unsupported", "fgmres");
}

TEST_CASE("nested, a direct grid solver is an exact B") {
  for (const std::string solver : {"sweep", "gtsv", "fourier"}) {
    const Result result = with_splitting("poisson dim=1 cells=8", "inner solver=" + solver);
    CHECK(result.ended == "converged");
    CHECK_MESSAGE(result.iterations == 1, solver, ": ", result.message);
  }
}

TEST_CASE("B = R has an adjoint when R is not symmetric") {
  for (const std::string scaling : {"none", "diagonal"}) {
    const Result result = solve({.problem = "convection-diffusion cells=8",
                                 .splitting = "regulariser regulariser=self scaling=" + scaling,
                                 .solver = "cgls"});
    CHECK(result.ended == "converged");
    CHECK(result.iterations == 1);
  }
}

}  // namespace splitlab::test
