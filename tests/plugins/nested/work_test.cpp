#include <doctest/doctest.h>

#include "support/solve.hpp"

namespace splitlab::test {
namespace {

const std::string grid = "poisson cells=16 f=exp(x*y)";

TEST_CASE("a flat method's work is that of its textbook") {
  const Result cg = solve({.problem = grid, .splitting = "ssor", .solver = "cg"});
  REQUIRE(cg.iterations.value() > 5);
  CHECK(cg.products == *cg.iterations + 1);
  CHECK(cg.solves == cg.iterations);
  const Result gmres = solve({.problem = grid, .splitting = "ssor", .solver = "gmres restart=5"});
  // Each cycle has a residual at its start, and a solve for its answer.
  CHECK(gmres.products == *gmres.iterations + *gmres.cycles);
  CHECK(gmres.solves == gmres.products);
  CHECK(solve({.problem = grid, .solver = "cg"}).solves == 0);
}

TEST_CASE("inner work is included") {
  const Result result =
      solve({.problem = grid, .splitting = "inner solver=cg splitting=jacobi steps=5", .solver = "fgmres"});
  const std::int64_t steps = result.iterations.value();
  CHECK(result.products == 1 + steps + 6 * steps);
  CHECK(result.solves == steps + 5 * steps);
  CHECK(result.metrics.at("inner_iterations") == 5 * steps);
}

TEST_CASE("verification and recording are not work") {
  for (const char* solver : {"gmres restart=5", "two-level", "cg"}) {
    const Case plain{
        .problem = grid, .splitting = "combined first=ssor second=jacobi mode=symmetric", .solver = solver};
    Case watched = plain;
    watched.record = {
        .history = {"error", "preconditioned-residual"}, .spectrum = true, .radius = true, .error = true};
    const Result before = solve(plain), after = solve(watched);
    INFO(solver);
    REQUIRE(before.ended == "converged");
    REQUIRE(after.history("preconditioned-residual").size() > 1);
    CHECK(before.products.value() == after.products.value());
    CHECK(before.solves.value() == after.solves.value());
  }
}

TEST_CASE("every bundled solver counts its work") {
  REQUIRE(bundled_catalog().names(Kind::solver).size() > 15);
  for (const std::string& solver : bundled_catalog().names(Kind::solver)) {
    bool converged = false;
    for (const char* problem : {"poisson cells=8", "stokes cells=4", "tridiagonal size=8"}) {
      const Result result = solve({.problem = problem, .solver = solver});
      if (result.status != Status::converged) continue;
      INFO(solver, " on ", problem);
      CHECK(result.products.value() + result.solves.value() >= *result.iterations);
      converged = true;
    }
    CHECK_MESSAGE(converged, solver);
  }
}

}  // namespace
}  // namespace splitlab::test
