#include "saddle_cases.hpp"

namespace splitlab::test {
namespace {

const std::string small_example = "golub-greif blocks=2 constraints=50";

TEST_CASE("the exact Schur complement makes GSTS(1, 1) the matrix itself, and GSOR needs two steps") {
  for (const std::string& problem :
       {small_example, std::string("stokes cells=8"), std::string("stokes cells=8 epsilon=0.1")}) {
    CHECK(converged({.problem = problem, .splitting = "gsts schur=exact", .solver = "gmres"}).iterations ==
          1);
    CHECK(converged({.problem = problem, .splitting = "gsor schur=exact", .solver = "gmres"}).iterations ==
          2);
  }
}

TEST_CASE("Theorem 2 gives the spectrum") {
  for (const std::string schur : {"tridiagonal", "split", "exact", "identity"}) {
    const Result result = solve({.problem = small_example,
                                 .splitting = "gsts omega1=0.7 omega2=1.6 schur=" + schur,
                                 .solver = "gmres restart=0",
                                 .record = {.spectrum = true}});
    CHECK(result.metrics.at("theorem2_gap") < 1e-7);
  }
}

TEST_CASE("both splittings are stationary iterations with the radius that theory gives") {
  const auto radius = [](const std::string& splitting) {
    return converged({.problem = small_example,
                      .splitting = splitting,
                      .strategy = "constant tau=1",
                      .solver = "two-level",
                      .record = {.radius = true}})
        .metrics.at("spectral_radius");
  };
  // With B2 = S, the eigenvalues m of B^-1 A solve m^2 - 1.75 m + 1 = 0 and m^2 - 1.2 m + 0.4 = 0.
  CHECK(radius("gsts schur=exact omega=0.5") == to_digits(0.5, 7));
  CHECK(radius("gsor schur=exact omega1=0.8 omega2=0.5") == to_digits(std::sqrt(0.2), 7));
}

TEST_CASE("the counts on Example 2 stay in the range of Table 3's draws") {
  for (const std::string splitting : {"gsts", "gsts schur=split", "gsor"}) {
    const Result result = converged({.problem = "golub-greif blocks=4",
                                     .splitting = splitting,
                                     .solver = "gmres restart=0",
                                     .stop = {.tolerance = 1e-7, .measure = "absolute-residual"}});
    CHECK(result.iterations.value() >= 21);
    CHECK(result.iterations.value() <= 29);
    CHECK(result.error.value() < 1e-6);
  }
}

TEST_CASE("a step of the two-level scheme with gsts satisfies the two equations of Method 2") {
  const Scratch folder;
  const double tau = 0.9, omega1 = 0.7, omega2 = 1.6;
  // M = diag(2, 4), E = (1, 3), f = (5, 6), g = 7 and B2 = I, from u = (1, 1) and mu = 1.
  const Result next =
      solve({.problem = file_problem(folder, {{2, 0, 1}, {0, 4, 3}, {1, 3, 0}}, {{5}, {6}, {7}}),
             .splitting = fmt::format("gsts schur=identity omega1={} omega2={}", omega1, omega2),
             .strategy = fmt::format("constant tau={}", tau),
             .solver = "two-level",
             .stop = {.max_iterations = 1},
             .start = "ones"});
  const double mu = 1 + tau * (omega1 * (2.0 / 2 + 3 * -1.0 / 4) + 4 - 7), push = omega2 - tau - omega2 * mu;
  CHECK(next.y.at(2) == to_digits(mu, 13));
  CHECK(2 * next.y.at(0) == to_digits(2 - tau * 2 + push + tau * 5, 13));
  CHECK(4 * next.y.at(1) == to_digits(4 - tau * 4 + 3 * push + tau * 6, 13));
}

TEST_CASE("a system too large for a dense Schur complement is solved") {
  CHECK(converged({.problem = "golub-greif blocks=2 constraints=20000",
                   .splitting = "gsts",
                   .solver = "gmres restart=0"})
            .error.value() < 1e-4);
}

TEST_CASE("the weights must not both vanish") {
  const Result result = solve({.problem = small_example, .splitting = "gsts omega=0", .solver = "gmres"});
  CHECK(result.bad_input);
  CHECK(contains(result.message, "must not both be 0"));
}

}  // namespace
}  // namespace splitlab::test
