// Values pinned on 16 x 16 cells with the bounds 0.25 and 1. literal_test.cpp checks the methods against the
// paper's formulas.
#include "saddle_cases.hpp"

namespace splitlab::test {
namespace {

const std::string semi_chebyshev = "semi-chebyshev lower=0.25 upper=1";

Case stokes_case(const std::string& strategy, const std::string& solver, const std::string& problem = "") {
  const std::string measure = contains(solver, "velocity") ? "velocity-error" : "pressure-error";
  return {.problem = "stokes cells=16 " + problem,
          .strategy = strategy,
          .solver = solver,
          .stop = {.measure = measure},
          .record = {.history = {"pressure-error", "velocity-error"}}};
}

struct Errors {
  double fifth;
  std::int64_t steps;
  double last;
};

Result check_errors(const Case& asked, const Errors& expected) {
  INFO(label_of(asked));
  Result result = converged(asked);
  CHECK(result.iterations == expected.steps);
  CHECK(result.at(asked.stop.measure, 5).value == to_digits(expected.fifth, 7));
  CHECK(result.at(asked.stop.measure, expected.steps).value == to_digits(expected.last, 4));
  CHECK(result.metrics.at("first_block_solves") == expected.steps + 1);
  return result;
}

void check_parameters(const Result& result, const std::vector<std::pair<double, double>>& expected) {
  std::int64_t step = 0;
  for (const auto& [tau, nu] : expected) {
    CHECK(result.at("tau", ++step).value == to_digits(tau, 8));
    CHECK(result.at("nu", step).value == to_digits(nu, 8));
  }
}

constexpr Errors chebyshev_errors{4.869631e-3, 18, 4.06072e-9};
constexpr Errors conjugate_errors{1.726085e-3, 13, 1.84688e-9};

TEST_CASE("uzawa meets the reference errors") {
  check_errors(stokes_case(semi_chebyshev, "uzawa"), chebyshev_errors);
  check_errors(stokes_case("conjugate", "uzawa"), conjugate_errors);
}

TEST_CASE("the parameters (17) reproduce uzawa from any first velocity") {
  check_parameters(check_errors(stokes_case(semi_chebyshev, "arrow-hurwicz"), chebyshev_errors),
                   {{1, 1.6}, {0.84745763, 2.3024390}, {0.86360134, 2.0811226}});
  check_parameters(check_errors(stokes_case("conjugate", "arrow-hurwicz"), conjugate_errors),
                   {{1, 1.6794336}, {0.88237087, 2.1996689}, {0.80411549, 2.0860014}});
  Case asked = stokes_case("conjugate", "uzawa");
  asked.start = "random";
  const Result uzawa = converged(asked);
  asked.solver = "arrow-hurwicz";
  CHECK(converged(asked).at("pressure-error", 8).value == to_digits(uzawa.at("pressure-error", 8).value, 8));
}

TEST_CASE("a Chebyshev set of 12 steps meets its bound at the end") {
  for (const std::string solver : {"uzawa", "arrow-hurwicz", "arrow-hurwicz target=velocity"}) {
    const Result result = converged(stokes_case("chebyshev steps=12 lower=0.25 upper=1", solver));
    CHECK(result.at("pressure-error", 12).value == to_digits(2.888133e-6, 7));
    CHECK(result.at("pressure-error", 12).bound.value() == to_digits(3.763353e-6, 7));
    CHECK(result.iterations == 24);
  }
}

TEST_CASE("constant parameters meet the reference errors") {
  check_errors(stokes_case("optimal lower=0.25 upper=1", "arrow-hurwicz"), {9.004900e-3, 19, 5.41413e-9});
  check_errors(stokes_case("constant tau=1 nu=1.6", "arrow-hurwicz"), {3.968508e-2, 34, 6.85871e-9});
  check_errors(stokes_case("constant tau=0.5 nu=1", "arrow-hurwicz"), {1.930830e-1, 54, 7.06433e-9});
}

TEST_CASE("constant parameters converge just where tau nu Gamma < 2 (2 - tau)") {
  CHECK(solve(stokes_case("constant tau=1.2 nu=1.3", "arrow-hurwicz")).ended == "converged");
  CHECK(solve(stokes_case("constant tau=1.2 nu=1.4", "arrow-hurwicz")).ended == "diverged");
  CHECK(converged(stokes_case("constant tau=1", "arrow-hurwicz")).metrics.at("nu") ==
        to_digits(2 / 1.265425, 3));
}

TEST_CASE("the optimal constants have the spectral radius q0, with epsilon too") {
  for (const double epsilon : {0.0, 0.1}) {
    const double lower = 0.25 + epsilon;
    const double upper = 1.05 + epsilon;
    const Result result = converged({.problem = fmt::format("stokes cells=6 epsilon={}", epsilon),
                                     .strategy = fmt::format("optimal lower={} upper={}", lower, upper),
                                     .solver = "arrow-hurwicz",
                                     .record = {.radius = true}});
    const double root = std::sqrt(lower / upper);
    CHECK(result.metrics.at("spectral_radius") == to_digits((1 - root) / (1 + root), 7));
  }
}

TEST_CASE("with (22) the velocity converges, the scheme's pressure diverges, and the answer is valid") {
  const Result chebyshev =
      check_errors(stokes_case(semi_chebyshev, "arrow-hurwicz target=velocity steps=20"), chebyshev_errors);
  check_parameters(chebyshev, {{0.05, 32}, {0.011553273, 168.88889}, {0.0014410247, 1247.2099}});
  CHECK(chebyshev.at("pressure-drift", 10).value == to_digits(2.476698e5, 5));
  CHECK(chebyshev.at("pressure-error", 18).value == to_digits(chebyshev_errors.last, 4));

  const Result conjugate =
      check_errors(stokes_case("conjugate", "arrow-hurwicz target=velocity steps=20"), conjugate_errors);
  check_parameters(conjugate, {{0.05, 33.588672}, {0.0081087845, 239.36063}, {0.0015186199, 1104.5463}});
  CHECK(conjugate.at("pressure-drift", 10).value == to_digits(2.432180e6, 5));
  CHECK(conjugate.residual.value() < 1e-8);
}

TEST_CASE("the backward recurrence ends on a valid pressure") {
  const Result result =
      converged(stokes_case(semi_chebyshev, "arrow-hurwicz target=velocity steps=12 recurrence=backward"));
  check_parameters(result, {{0.8, 2}});
  CHECK(result.at("tau", 12).value == 1);
  CHECK(result.at("velocity-error", 12).value == to_digits(2.888133e-6, 7));
  CHECK(result.at("pressure-error", 12).value == to_digits(2.888133e-6, 7));
  CHECK(result.at("pressure-drift", 12).value < 1e-12);
  check_refused(stokes_case("conjugate", "arrow-hurwicz target=velocity recurrence=backward"), "unsupported",
                "known in advance");
}

TEST_CASE("k0 comes from the bounds, and a short cycle is repeated") {
  CHECK(converged(stokes_case(semi_chebyshev, "arrow-hurwicz target=velocity"))
            .parameter(Kind::solver, "steps") == 18);
  for (const std::string steps : {"1", "2", "5"}) {
    CHECK(converged(stokes_case("conjugate", "arrow-hurwicz target=velocity steps=" + steps)).cycles.value() >
          2);
  }
}

TEST_CASE("tau may leave (0, 1) under (20)") {
  const Scratch folder;
  const Result result =
      converged({.problem = file_problem(folder, {{1, 0, 1, 0}, {0, 1, 0, 10}, {1, 0, 0, 0}, {0, 10, 0, 0}},
                                         {{1}, {0.1}, {0}, {0}}),
                 .solver = "arrow-hurwicz target=velocity steps=2",
                 .record = {.history = {"residual"}}});
  CHECK(result.iterations == 2);
  CHECK(result.at("tau", 2).value == to_digits(24.5025, 6));
}

TEST_CASE("epsilon extends (17)") {
  const Errors chebyshev{1.923411e-3, 15, 5.58170e-9};
  const Errors conjugate{7.098048e-4, 12, 1.55463e-9};
  const std::string bounded = "semi-chebyshev lower=0.35 upper=1.1";
  check_parameters(check_errors(stokes_case(bounded, "arrow-hurwicz", "epsilon=0.1"), chebyshev),
                   {{1, 1.3793103}, {0.86567164, 1.8393960}, {0.88795903, 1.6833244}});
  check_parameters(check_errors(stokes_case("conjugate", "arrow-hurwicz", "epsilon=0.1"), conjugate),
                   {{1, 1.5067035}, {0.88360666, 1.8250872}, {0.84090867, 1.6163062}});
  check_errors(stokes_case(bounded, "uzawa", "epsilon=0.1"), chebyshev);
  check_errors(stokes_case("conjugate", "uzawa", "epsilon=0.1"), conjugate);
}

TEST_CASE("a (2,2) block that is no multiple of C still gives uzawa's pressures") {
  const double uzawa =
      converged(stokes_case("conjugate", "uzawa c=diagonal", "epsilon=0.1")).at("pressure-error", 6).value;
  for (const std::string target : {"pressure", "velocity"}) {
    const Result result =
        converged(stokes_case("conjugate", "arrow-hurwicz c=diagonal target=" + target, "epsilon=0.1"));
    CHECK(result.at("pressure-error", 6).value == to_digits(uzawa, 8));
  }
}

TEST_CASE("the estimated bounds hold the spectrum of the Schur complement tightly") {
  for (const auto& [cells, least] : {std::pair{8, 0.309757473}, {16, 0.265425093}, {32, 0.241607656}}) {
    const Result result = converged(
        {.problem = fmt::format("stokes cells={}", cells), .strategy = "semi-chebyshev", .solver = "uzawa"});
    CHECK(result.parameter(Kind::strategy, "lower") <= least + 1e-9);
    CHECK(result.parameter(Kind::strategy, "lower") > 0.98 * least);
    CHECK(result.parameter(Kind::strategy, "upper") >= 1 - 1e-9);
    CHECK(result.parameter(Kind::strategy, "upper") < 1.02);
  }
}

TEST_CASE("an inner solver takes the place of the factorisation, however loose") {
  for (const std::string solver : {"uzawa", "arrow-hurwicz", "arrow-hurwicz target=velocity"}) {
    CHECK(converged(stokes_case("conjugate", solver + " inner=cg inner_splitting=ssor")).iterations == 13);
    converged(stokes_case("conjugate", solver + " inner=cg inner_tolerance=1e-3"));
    converged(stokes_case(semi_chebyshev, solver + " inner=cg inner_tolerance=1e-3"));
  }
}

TEST_CASE("a tolerance below rounding ends promptly with a valid pair") {
  for (const Case& asked : saddle_methods("stokes cells=8", 1e-30)) {
    INFO(label_of(asked));
    const Result result = solve(asked);
    CHECK(result.ended == "stagnated");
    CHECK(result.iterations.value() < 3000);
    CHECK(result.residual.value() < 1e-13);
  }
}

}  // namespace
}  // namespace splitlab::test
