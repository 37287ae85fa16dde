#include <doctest/doctest.h>

#include "host/run_case.hpp"
#include "support/components.hpp"
#include "support/dense.hpp"

namespace splitlab::test {
namespace {

const std::string small_flow = "convection-diffusion cells=20 peclet=30";

TEST_CASE("ilu takes the steps of PETSc's at each level") {
  if (!std::filesystem::exists(build_dir() / "lib/splitlab/plugins/petsc-solvers.so"))
    return skip("no PETSc");
  std::vector<std::string> problems = {small_flow, "poisson dim=3 cells=10 f=exp(x*y)"};
  if (const auto file = shared_matrix("real/orsirr_1.mtx"))
    problems.push_back("matrix file=" + file->string());
  for (const std::string& problem : problems) {
    for (const int level : {0, 1, 2, 3, 5}) {
      INFO(problem, " at level ", level);
      Request request = request_for({.problem = problem, .solver = "petsc"});
      request.choice(Kind::solver).values["options"] =
          fmt::format("-pc_type ilu -pc_factor_levels {}", level);
      const Outcome theirs = run_case(request, {});
      REQUIRE(theirs.status == Status::converged);
      const Result ours =
          solve({.problem = problem, .splitting = fmt::format("ilu level={}", level), .solver = "gmres"});
      CHECK(ours.ended == "converged");
      CHECK(ours.iterations == theirs.iterations);
    }
  }
}

TEST_CASE("each level adds the diagonals that theory gives, and the last leaves nothing out") {
  // Level 1 on the five-point stencil of m x m nodes adds (m - 1)^2 entries to each triangle.
  constexpr double m = 7, given = 5 * m * m - 4 * m;
  const auto at_level = [](const std::string& level) {
    return solve(
        {.problem = "poisson cells=8 f=exp(x*y)", .splitting = "ilu level=" + level, .solver = "cg"});
  };
  CHECK(at_level("0").metrics.at("fill") == 1);
  CHECK(at_level("1").metrics.at("fill") == doctest::Approx(1 + 2 * (m - 1) * (m - 1) / given));
  CHECK(at_level("1e12").iterations == 1);
}

TEST_CASE("the modified form keeps the row sums") {
  for (const std::string form : {"ilu", "ilu modified=true", "ilu modified=true level=1"}) {
    for (const std::string& problem : {small_flow, std::string("poisson cells=12")}) {
      Components<> built({.problem = problem, .splitting = form});
      const Vector<double> ones(built.matrix().rows(), arma::fill::ones);
      const Vector<double> error = built.splitting()(built.matrix()(ones)) - ones;
      CHECK((norm(error) < 1e-10) == (form != "ilu"));
    }
  }
}

TEST_CASE("the modified form helps on smooth coefficients; on jumps it warns, and its advice works") {
  const auto run = [](const std::string& k, const std::string& options) {
    const Result result =
        solve({.problem = "elliptic cells=96 f=1 k=" + k, .splitting = "ilu" + options, .solver = "cg"});
    REQUIRE(result.ended == "converged");
    return result;
  };
  const std::string smooth = "1+x*y", jumps = "1+1e4*(sin(20*x)*sin(17*y+3*x)>0.5)";
  const Result helped = run(smooth, " modified=true");
  CHECK(helped.iterations < run(smooth, "").iterations);
  CHECK(helped.warnings.empty());
  for (const std::string level : {" level=0", " level=1"}) {
    CAPTURE(level);
    const Result bare = run(jumps, level + " modified=true"),
                 advised = run(jumps, level + " modified=true shift=0.01");
    REQUIRE(bare.warnings.size() == 1);
    CHECK(contains(bare.warnings[0], "add shift=0.01"));
    CHECK(advised.warnings.empty());
    CHECK(advised.iterations < run(jumps, level).iterations);
    if (level == " level=0") CHECK(advised.iterations < bare.iterations);
  }
}

TEST_CASE("a shift factorises A + shift diag(A)") {
  const Column f = {1, 2, 3};
  const Result step = DenseSystem(tridiagonal_rows(3, -1, {2, 1}, 0.5), f)
                          .solve({.splitting = "ilu shift=0.5",
                                  .strategy = "constant",
                                  .solver = "two-level",
                                  .stop = {.max_iterations = 1}});
  CHECK(DenseSystem(tridiagonal_rows(3, -1, {3, 1.5}, 0.5), f).residual(answer_of(step)) < 1e-14);
  for (const std::string shift : {"-1", "much"}) {
    const Result refused =
        solve({.problem = small_flow, .splitting = "ilu shift=" + shift, .solver = "gmres"});
    CHECK(refused.bad_input);
    CHECK(contains(refused.message, "shift must be"));
  }
}

TEST_CASE("a diagonal entry that is not stored still gets its pivot") {
  const Result result = DenseSystem({{1, 1}, {1, 0}}, {1, 2}).solve({.splitting = "ilu", .solver = "gmres"});
  CHECK(result.ended == "converged");
  CHECK(result.iterations == 1);
}

TEST_CASE("where a definite matrix has no IC(0), the message names the row and a shift that works") {
  for (const double sign : {1, -1}) {
    const DenseSystem kershaw(times(sign, Rows{{3, -2, 0, 2}, {-2, 3, -2, 0}, {0, -2, 3, -2}, {2, 0, -2, 3}}),
                              {1, 2, 3, 4});
    const Result plain = kershaw.solve({.splitting = "ilu", .solver = "cg"});
    INFO(plain.message);
    CHECK(plain.ended == "breakdown");
    CHECK(contains(plain.message, "row 4"));
    CHECK(contains(plain.message, "shift=auto"));
    const Result shifted = kershaw.solve({.splitting = "ilu shift=auto", .solver = "cg"});
    CHECK(shifted.ended == "converged");
    CHECK(shifted.metrics.at("shift") > 0);
    CHECK(kershaw.solve({.splitting = "ilu", .solver = "gmres"}).ended == "converged");
  }
  CHECK(
      solve({.problem = small_flow, .splitting = "ilu shift=auto", .solver = "gmres"}).metrics.at("shift") ==
      0);
}

TEST_CASE("on a pure Neumann matrix the message says singular, and its advice works") {
  const DenseSystem neumann({{1, -1}, {-1, 1}}, {1, -1});
  const std::string message = neumann.solve({.splitting = "ilu", .solver = "cg"}).message;
  for (const char* part : {"row 2", "singular", "ilut", "shift=auto"}) CHECK(contains(message, part));
  for (const char* splitting : {"ilut", "ilu shift=auto"}) {
    for (const char* solver : {"cg", "gmres"})
      CHECK(neumann.solve({.splitting = splitting, .solver = solver}).ended == "converged");
  }
}

}  // namespace
}  // namespace splitlab::test
