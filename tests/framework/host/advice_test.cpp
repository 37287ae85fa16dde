#include "host/advice.hpp"

#include <doctest/doctest.h>

#include "support/dense.hpp"

namespace splitlab::test {
namespace {

TEST_CASE("advice follows the reason of a failure, also from inside a nested component") {
  const DenseSystem dirichlet_row({{1, 0, 0}, {-1, 2, -1}, {0, -1, 2}}, {1, 1, 1});
  for (const char* splitting :
       {"inner solver=cg", "combined first=jacobi second=inner second.solver=minres"}) {
    const Result result = dirichlet_row.solve({.splitting = splitting, .solver = "fgmres"});
    CHECK(result.ended == "unsupported");
    CHECK_MESSAGE(contains(result.message, "Dirichlet rows"), result.message);
  }
}

TEST_CASE("a failure on a system that contradicts its declared null space is put down to that") {
  const DenseSystem floating({{1, -1, 0}, {-1, 2, -1}, {0, -1, 1}}, {1, 0, 0});
  const std::string problem =
      floating.problem() + " null_space=" + write_column(floating.folder(), "n.mtx", {1, 1, 1});
  for (const char* solver : {"cg", "minres", "direct"}) {
    const Result result = solve({.problem = problem, .solver = solver});
    CHECK_MESSAGE(contains(result.message, "0.58 of f lies in the null space"), result.message);
  }
}

TEST_CASE("a Dirichlet row beside small entries is not taken for rounding") {
  const Sparse<double> a(2, 2, {{0, 0, 1}, {1, 0, -1e-6}, {1, 1, 2e-6}});
  const std::string advice =
      advice_after<double>(Status::unsupported, FailureReason::not_hermitian, {}, a, {});
  CHECK_MESSAGE(contains(advice, "Dirichlet rows"), advice);
}

TEST_CASE("only the reason decides whether a refusal is put down to asymmetry") {
  const Sparse<double> a(2, 2, {{0, 0, 2}, {0, 1, 1}, {1, 0, 1.0000001}, {1, 1, 2}});
  CHECK(advice_after<double>(Status::unsupported, FailureReason::unspecified, {}, a, {}).empty());
  CHECK(contains(advice_after<double>(Status::unsupported, FailureReason::not_hermitian, {}, a, {}),
                 "only 5e-08"));
  CHECK(advice_after<double>(Status::stagnated, FailureReason::rounding_errors, {}, a, {}).empty());
  CHECK(contains(advice_after<double>(Status::stagnated, FailureReason::unspecified, {}, a, {}), "ilut"));
}

}  // namespace
}  // namespace splitlab::test
