#include <numbers>

#include "checks.hpp"
#include "support/components.hpp"

namespace splitlab::test {
namespace {

const std::string l_shape = "elliptic cells=32 domain=x<0.5||y<0.5";
const std::string chequered_cube = "elliptic dim=3 cells=8 k=mod((x>=0.5)+(y>=0.5)+(z>=0.5),2)==0?1000:1";

double step_radius(const std::string& problem, const std::string& strategy,
                   const std::string& solver = "factorised") {
  Components built({.problem = problem, .strategy = strategy, .solver = solver});
  return spectral_radius(*built.method().solver().transition());
}

TEST_CASE("rounding does not stall ADI on a fine grid, in either order") {
  for (const std::string order : {"ascending", "descending"}) {
    CHECK(converged({.problem = "poisson cells=1000", .strategy = "jordan order=" + order, .solver = "adi"})
              .iterations == 29);
  }
}

TEST_CASE("a step is one product and one solve, fused or not") {
  for (const std::string problem : {"poisson cells=40", "poisson dim=3 cells=9", "elliptic k=1+x"}) {
    const Result result = converged({.problem = problem, .solver = "adi"});
    CHECK(result.solves == result.iterations);
    CHECK(result.products == *result.iterations + 1);  // and the last residual
  }
}

TEST_CASE("a set is sized from the stopping measure at the start") {
  for (const std::string measure :
       {"residual", "absolute-residual", "preconditioned-residual", "normal-residual"}) {
    INFO(measure);
    Case asked{.problem = "poisson cells=64",
               .solver = "adi",
               .stop = {.tolerance = 1e-4, .measure = measure, .residual_factor = 1e9},
               .start = "ones"};
    const Result result = converged(asked);
    CHECK(result.cycles == 1);
    // (3.14), with eta = tan^2(pi h/2)
    const double eps = 1e-4 / result.at(measure, 0).value;
    CHECK(result.iterations ==
          std::ceil(std::log(4 / eps) * std::log(4 / std::pow(std::tan(std::numbers::pi / 128), 2)) /
                    std::pow(std::numbers::pi, 2)));
  }
  CHECK(converged({.problem = "poisson cells=256", .solver = "adi", .start = "ones"}).iterations == 34);
  CHECK(converged({.problem = "poisson", .strategy = "chebyshev", .solver = "two-level", .start = "random"})
            .cycles == 1);
}

TEST_CASE("parameters of a set that contradict each other or the problem") {
  check_ends({.problem = "poisson", .strategy = "logarithmic set=uniform c=0.5", .solver = "adi"}, "error",
             "set=blend");
  check_ends({.problem = "poisson", .strategy = "jordan lower3=1", .solver = "adi"}, "unsupported",
             "no direction 3");
  check_ends({.problem = "poisson", .strategy = "jordan lower2=9 upper2=8", .solver = "adi"}, "error",
             "above");
  check_ends({.problem = "poisson", .strategy = "logarithmic lower1=-1", .solver = "adi"}, "unsupported",
             "positive");
}

TEST_CASE("on the L-shape the set is repeated until the residual is small") {
  const auto run = [](const std::string& order, std::int64_t most) {
    return solve({.problem = l_shape,
                  .strategy = "logarithmic steps=20 widen=1 order=" + order,
                  .solver = "factorised",
                  .stop = {.max_iterations = most}});
  };
  CHECK(run("descending", 999).cycles == 3);
  CHECK(run("ascending", 999).cycles == 4);
  CHECK(run("descending", 20).residual.value() == near(3.8e-4, 0.02));
  CHECK(run("ascending", 20).residual.value() == near(7.9e-2, 0.01));
  CHECK(converged({.problem = l_shape, .solver = "factorised"}).parameter(Kind::strategy, "widen") == 3);
}

TEST_CASE("with jumping coefficients one step contracts in 2D, but not in 3D") {
  for (const double tau : {1e-4, 1e-2, 1.0, 100.0}) {
    CHECK(step_radius("elliptic cells=12 k=(x>=0.5)==(y>=0.5)?1000:1", fmt::format("constant tau={}", tau)) <
          1);
  }
  CHECK(step_radius(chequered_cube, "constant tau=0.01") == near(4.41, 2e-3));
  CHECK(solve({.problem = chequered_cube, .solver = "factorised"}).ended == "diverged");
}

TEST_CASE("a constant step takes the counts of classical ADI") {
  const auto count = [](int dim, int cells, const std::string& solver, const std::string& tau) {
    return converged({.problem = fmt::format("poisson dim={} cells={}", dim, cells),
                      .strategy = "constant tau=" + tau,
                      .solver = solver,
                      .stop = {.tolerance = 1e-6, .measure = "error"}})
        .iterations;
  };
  CHECK(count(2, 8, "factorised", "0.3*h") == 19);
  CHECK(count(2, 16, "factorised", "0.3*h") == 38);
  CHECK(count(2, 32, "factorised", "0.3*h") == 75);
  CHECK(count(2, 64, "adi", "0.15*h") == 150);
  CHECK(count(3, 8, "factorised", "0.3*h") == 19);
  CHECK(count(3, 16, "adi", "0.15*h") == 32);
}

TEST_CASE("the optimal constant step has the least spectral radius") {
  const double root = std::tan(std::numbers::pi / 16);
  CHECK(step_radius("poisson cells=8", "optimal", "adi") == near(std::pow((1 - root) / (1 + root), 2)));
  for (const std::string problem : {"poisson cells=9 cells_y=5 k2=20", "poisson dim=3 cells=5 k3=4"}) {
    const double best = step_radius(problem, "optimal");
    for (double tau = 1e-3; tau < 0.3; tau *= 1.3) {
      CHECK(best <= step_radius(problem, fmt::format("constant tau={}", tau)));
    }
  }
}

TEST_CASE("either solver takes either set, and one set is enough in a box") {
  for (const std::string problem :
       {"poisson dim=1 cells=200", "poisson cells=2", "poisson cells=2 cells_y=40",
        "poisson cells=40 cells_y=2", "poisson cells=50 k2=1e8", "poisson cells=50 k2=1e-30",
        "poisson dim=3 cells=2", "poisson dim=3 cells=24", "poisson dim=3 cells=20 cells_y=2 k3=100",
        "poisson dim=3 cells=9 k1=1e100 k2=1e100 k3=1e100", "poisson cells=30 k1=1e-100 k2=3e-100"}) {
    for (const std::string strategy : {"jordan", "logarithmic"}) {
      INFO(problem, " ", strategy);
      const Result adi = converged({.problem = problem, .strategy = strategy, .solver = "adi"});
      CHECK(adi.iterations == adi.parameter(Kind::strategy, "steps"));
      CHECK(converged({.problem = problem, .strategy = strategy, .solver = "factorised"}).y == adi.y);
    }
  }
}

TEST_CASE("Jordan's steps allow one indefinite direction") {
  CHECK(converged({.problem = "poisson cells=32 shift=-15", .solver = "adi"}).cycles == 1);
  check_ends({.problem = "poisson shift=-15", .solver = "factorised"}, "unsupported", "positive directions");
  check_ends({.problem = "poisson shift=-25", .solver = "adi"}, "unsupported", "positive definite");
}

TEST_CASE("what cannot alternate is unsupported") {
  check_ends({.problem = "elliptic k12=0.5", .solver = "adi"}, "unsupported", "mixed derivatives");
  check_ends({.problem = "tridiagonal", .solver = "factorised"}, "unsupported", "axes");
  check_ends({.problem = "poisson", .splitting = "jacobi", .solver = "adi"}, "unsupported", "directions");
  check_ends({.problem = "poisson", .strategy = "jordan", .solver = "two-level"}, "unsupported", "adi");
  check_ends({.problem = "poisson dim=3 cells=4", .strategy = "constant tau=1 nu=2", .solver = "adi"},
             "unsupported", "two directions");
}

TEST_CASE("fourier solves constant coefficients in one step, and nothing else") {
  const std::string problem = "poisson cells=23 cells_y=12 k2=3 shift=-70 f=x boundary=y";
  const Result result = converged({.problem = problem, .solver = "fourier"});
  CHECK(result.iterations == 1);
  CHECK(relative_distance(result.y, direct_answer(problem)) < 1e-12);
  check_ends({.problem = "poisson cells=2 shift=-16", .solver = "fourier"}, "breakdown", "singular");
  check_ends({.problem = "elliptic k=1+x", .solver = "fourier"}, "unsupported", "constant coefficients");
  check_ends({.problem = l_shape, .solver = "fourier"}, "unsupported", "whole box");
  check_ends({.problem = "elliptic k12=0.5", .solver = "fourier"}, "unsupported", "mixed");
}

}  // namespace
}  // namespace splitlab::test
