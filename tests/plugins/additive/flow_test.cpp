#include "sweep_counts.hpp"

namespace splitlab::test {
namespace {

const std::string reynolds_100 = "navier-stokes viscosity=0.01";

/// The Euclidean error of the velocities alone first falls to 1e-6 within one sweep of `expected`.
void check_flow_sweeps(const std::string& flow, int cells, const std::string& tau, int expected,
                       const std::string& scheme = "sequential") {
  Case asked = to_small_error(with_cells(flow, cells), tau, scheme);
  asked.stop.tolerance = 1e-11;
  const Result exact = solve(asked);
  REQUIRE(exact.ended == "converged");
  const auto error_after = [&](int sweeps) {
    asked.stop.max_iterations = sweeps;
    const std::vector<double> y = solve(asked).y;
    double error = 0;
    double size = 0;
    for (int i = 0; i < 2 * cells * (cells - 1); ++i) {
      error = std::hypot(error, y[i] - exact.y[i]);
      size = std::hypot(size, exact.y[i]);
    }
    return error / size;
  };
  INFO(asked.problem);
  CHECK(error_after(expected - 2) > 1e-6);
  CHECK(std::fmin(error_after(expected), error_after(expected + 1)) <= 1e-6);
}

/// The least u on the line x = 1/2 of a square with an even number of cells.
double least_centre_u(const std::string& problem, int cells) {
  const Result result = solve(
      {.problem = with_cells(problem, cells), .solver = "multicomponent", .stop = {.tolerance = 1e-12}});
  REQUIRE(result.ended == "converged");
  double least = 0;
  for (int row = 0; row < cells; ++row) least = std::fmin(least, result.y[row * (cells - 1) + cells / 2 - 1]);
  return least;
}

TEST_CASE("(3.9) has the pinned counts and answers in the Stokes cavity") {
  for (const auto& [cells, sweeps] : {std::pair{8, 52}, {16, 78}, {32, 150}})
    check_flow_sweeps("stokes flow=cavity", cells, "0.05*h", sweeps);
  for (const auto& [cells, u] : {std::pair{8, -0.18458630}, {16, -0.20338230}, {32, -0.20636208}})
    CHECK(std::abs(least_centre_u("stokes flow=cavity", cells) - u) < 1e-8);
}

TEST_CASE("(3.11) has the pinned counts and answers at Re = 100, and diverges at a large tau") {
  for (const auto& [cells, sweeps] : {std::pair{8, 112}, {16, 208}, {32, 403}})
    check_flow_sweeps(reynolds_100, cells, "2*h", sweeps);
  for (const auto& [cells, u] : {std::pair{8, -0.16692487}, {16, -0.19546197}, {32, -0.20893051}})
    CHECK(std::abs(least_centre_u(reynolds_100, cells) - u) < 1e-8);
  check_flow_sweeps(reynolds_100, 16, "10*h", 1321);
  CHECK(solve(to_small_error(with_cells(reynolds_100, 16), "2", "sequential")).ended == "diverged");
}

TEST_CASE("(3.11) with explicit convection has the pinned counts, and a lower limit on tau") {
  const std::string printed = "sequential convection=explicit";
  check_flow_sweeps(reynolds_100, 16, "h", 401, printed);
  check_flow_sweeps(reynolds_100, 16, "3*h", 133, printed);
  CHECK(solve(to_small_error(with_cells(reynolds_100, 16), "10*h", printed)).ended == "diverged");
}

TEST_CASE("the cavity at Re = 100 agrees with Ghia, Ghia and Shin") {
  const Result result = solve({.problem = with_cells(reynolds_100, 64), .solver = "multicomponent"});
  REQUIRE(result.ended == "converged");
  CHECK(std::abs(result.metrics.at("least_centre_u") + 0.21) < 0.005);
}

TEST_CASE("both schemes reach the direct or Newton solution on any rectangle, from any start") {
  for (const std::string problem :
       {"stokes", "stokes epsilon=0.1", "stokes form=negated epsilon=0.1", "navier-stokes viscosity=0.05",
        "navier-stokes viscosity=0.1 flow=manufactured", "navier-stokes viscosity=0.05 epsilon=0.1"}) {
    for (const auto& [splitting, scheme] :
         std::vector<std::array<std::string, 2>>{{"directions", "sequential"},
                                                 {"directions", "parallel"},
                                                 {"directions", "sequential convection=explicit"},
                                                 {"subdomains parts=1", "sequential"},
                                                 {"subdomains", "parallel convection=explicit"},
                                                 {"subdomains parts=2 parts_y=2 overlap=1", "parallel"},
                                                 {"subdomains parts=4 ordering=multicolour", "sequential"}}) {
      const Result result = solve({.problem = problem + " cells=9 cells_y=6 length=2",
                                   .splitting = splitting,
                                   .solver = "multicomponent scheme=" + scheme,
                                   .stop = {.tolerance = 1e-9, .measure = "error"},
                                   .start = "random"});
      INFO(problem, " ", splitting, " ", scheme, ": ", result.message);
      REQUIRE(result.ended == "converged");
      CHECK(*result.residual < 1e-6);
    }
  }
}

TEST_CASE("subdomains precondition Stokes flow, and refuse what they cannot cut") {
  for (const char* cuts : {"parts=1", "parts=3 parts_y=2 overlap=1", "parts=6 parts_y=6"})
    CHECK(solve({"stokes cells=6", "subdomains " + std::string(cuts), "", "gmres restart=100"}).ended ==
          "converged");
  CHECK(contains(solve({"stokes cells=6", "subdomains parts=7", "", "multicomponent"}).message, "at most 6"));
  CHECK(contains(solve({"stokes cells=6 form=augmented", "subdomains", "", "multicomponent"}).message,
                 "augmented"));
}

/// The force under which u = sin^2(pi x) sin(2 pi y), v = -sin(2 pi x) sin^2(pi y), p = x^3 + xy is the flow.
std::string smooth_flow(bool nonlinear) {
  std::string f1 = "viscosity*2*pi^2*sin(2*pi*y)*(1-2*cos(2*pi*x))+3*x^2+y";
  std::string f2 = "-viscosity*2*pi^2*sin(2*pi*x)*(1-2*cos(2*pi*y))+x";
  if (nonlinear) {
    f1 += "+2*pi*sin(pi*x)^2*sin(2*pi*x)*sin(pi*y)^2";
    f2 += "+2*pi*sin(pi*y)^2*sin(2*pi*y)*sin(pi*x)^2";
  }
  return (nonlinear ? "navier-stokes" : "stokes") + (" viscosity=0.1 f1=" + f1) + " f2=" + f2 +
         " exact_u=sin(pi*x)^2*sin(2*pi*y) exact_v=-sin(2*pi*x)*sin(pi*y)^2 exact_p=x^3+x*y";
}

TEST_CASE("under a body force both flows converge to a smooth exact one at second order") {
  for (const bool nonlinear : {false, true}) {
    const Result coarse =
        solve({.problem = smooth_flow(nonlinear) + " cells=16 cells_y=12", .solver = "multicomponent"});
    const Result fine =
        solve({.problem = smooth_flow(nonlinear) + " cells=32 cells_y=24", .solver = "multicomponent"});
    REQUIRE(fine.ended == "converged");
    for (const char* error :
         {"discretisation_error", "velocity_discretisation_error", "pressure_discretisation_error"})
      CHECK(std::abs(std::log2(coarse.metrics.at(error) / fine.metrics.at(error)) - 2) < 0.1);
    // u at (1/2, 5.5/24)
    CHECK(std::abs(fine.y[15 + 5 * 31] - std::sin(2 * std::acos(-1) * 5.5 / 24)) < 0.01);
  }
}

TEST_CASE("a force that is a gradient moves nothing, with or without the lid") {
  const auto velocities = [](const std::string& problem) {
    Result result =
        solve({.problem = problem + " cells=6", .solver = "multicomponent", .stop = {.tolerance = 1e-12}});
    REQUIRE(result.ended == "converged");
    result.y.resize(60);
    return result.y;
  };
  CHECK(largest_difference(velocities("stokes f1=y f2=x"), std::vector<double>(60)) < 1e-10);
  CHECK(largest_difference(velocities("navier-stokes f2=-9.8"), std::vector<double>(60)) < 1e-10);
  CHECK(largest_difference(velocities("stokes flow=cavity f1=y f2=x"), velocities("stokes lid=1")) < 1e-10);
  CHECK(largest_difference(velocities("navier-stokes lid=1 f2=-9.8"), velocities("navier-stokes")) < 1e-10);
  CHECK(contains(solve({.problem = "navier-stokes cells=4 f1=y", .solver = "multicomponent"}).warnings.at(0),
                 "lid=1"));
}

TEST_CASE("the default tau follows the speed of the lid and of a forced flow") {
  const auto sweeps = [](const std::string& flow) {
    const Result result = solve({.problem = "navier-stokes cells=8 " + flow, .solver = "multicomponent"});
    REQUIRE(result.ended == "converged");
    return static_cast<double>(*result.iterations);
  };
  CHECK(sweeps("viscosity=0.5 lid=50") == doctest::Approx(sweeps("viscosity=0.01")).epsilon(0.1));
  CHECK(sweeps("viscosity=1 f1=1e4*y^2") == doctest::Approx(sweeps("viscosity=0.01 f1=y^2")).epsilon(0.1));
}

TEST_CASE("the estimate after (3.10) starts from the norms that the text names") {
  // From zero the terms' errors are the exact terms: here a gradient alone, which is also r_0.
  const Result result = solve({.problem = "stokes cells=8 f1=y f2=x",
                               .strategy = "constant tau=0.01",
                               .solver = "multicomponent",
                               .record = {.history = {"residual"}}});
  const double c0 = 256 * std::pow(std::sin(std::acos(-1) / 16), 2);
  CHECK(result.at("term-error", 0).value == doctest::Approx(1));
  CHECK(*result.at("term-error", 0).bound == doctest::Approx(1 / std::sqrt(2 * c0) + 0.04 * std::sqrt(512)));
}

TEST_CASE("the Stokes flow is no answer to the nonlinear problem") {
  CHECK(solve({.problem = with_cells(reynolds_100, 8), .solver = "gmres"}).ended == "unsupported");
  CHECK(contains(solve({.problem = with_cells(reynolds_100, 8), .solver = "gmres"}).message, "linear"));
  CHECK(solve({.problem = with_cells(reynolds_100, 2), .solver = "multicomponent"}).ended == "converged");
}

}  // namespace
}  // namespace splitlab::test
