#include "helpers.hpp"

namespace splitlab::test {
namespace {

std::int64_t steps_on(const std::string& problem) { return by_multigrid(problem).iterations.value(); }

std::string random_field(int patches) {
  return fmt::format(
      "k=10^(6*mod(abs(sin(floor({0}*x)*12.9898+floor({0}*y)*78.233+floor({0}*z)*37.719))*43758.5453,1))",
      patches);
}

TEST_CASE("at most 25 steps in 2D, on a coarse grid and on a fine one") {
  const std::vector<std::string> coefficients = {"k=mod(floor(5*x)+floor(5*y),2)?1e3:1",
                                                 "k=mod(floor(13*x)+floor(11*y),2)?1e-5:1",
                                                 "k=mod(floor(7*(x+y))+floor(7*(x-y+1)),2)?1e4:1",
                                                 "k=10^(3*sin(37*x+11*y^2)*sin(29*y+17*x^2))",
                                                 "k=sin(60*(x+0.37*y))>0?1e5:1",
                                                 random_field(32),
                                                 random_field(5000),
                                                 "k11=x<0.5?1e-4:1 k22=x<0.5?1:1e-4",
                                                 "k11=10^(3*sin(7*x+3*y)) k22=10^(3*cos(5*y-4*x))",
                                                 rotated("pi/6"),
                                                 "domain=sin(30*x)*sin(30*y)<0.6",
                                                 "neumann=1 k=1+9*x*y"};
  for (const std::string& coefficient : coefficients) {
    for (const int cells : {75, 257}) {
      INFO(coefficient, " on ", cells);
      check_cycle(by_multigrid(fmt::format("elliptic cells={} {}", cells, coefficient)), 25);
    }
  }
}

TEST_CASE("at most 30 steps in 3D") {
  const std::vector<std::string> coefficients = {"k=mod(floor(5*x)+floor(5*y)+floor(5*z),2)?1e3:1",
                                                 "k=10^(3*sin(17*x+5*y^2)*sin(13*y+7*z^2)*sin(11*z+3*x))",
                                                 "k=sin(30*(x+0.4*y+0.7*z))>0?1e5:1",
                                                 random_field(12),
                                                 "k11=x<0.5?1e4:1 k22=y<0.5?1e4:1 k33=z<0.5?1e4:1",
                                                 rotated("3*z+x") + " k33=1e-3",
                                                 "domain=(x-0.5)^2+(y-0.5)^2+(z-0.5)^2<0.24"};
  for (const std::string& coefficient : coefficients) {
    INFO(coefficient);
    check_cycle(by_multigrid("elliptic dim=3 cells=37 " + coefficient), 30);
  }
}

TEST_CASE("Poisson's equation takes a handful of steps on any number of cells") {
  for (int cells = 2; cells <= 70; ++cells) {
    for (const std::string shape :
         {"dim=1", "", "cells_y=2", "cells_y=3", "cells_y=41", "length=30 length_y=1",
          "dim=3 cells_y=9 cells_z=2", "dim=3 cells_y=2 cells_z=12", "dim=3 cells_y=6 cells_z=7"}) {
      INFO(cells, " cells, ", shape);
      const Result result = by_multigrid(fmt::format("poisson cells={} {}", cells, shape));
      CHECK(result.iterations.value() <= 8);
      CHECK((result.metrics.at("levels") > 1) == (result.unknowns.value() > 50));
    }
  }
  check_cycle(by_multigrid("poisson cells=777"), 8, 1.6);
}

TEST_CASE("the answer is the direct solver's, though the cycle's coefficients have single precision") {
  const std::string problem = "elliptic cells=90 k=exp(5*sin(9*x*y)) domain=x+y<1.5";
  const Result direct = solve({.problem = problem, .solver = "direct"});
  const Result ours =
      solve({.problem = problem, .splitting = "multigrid", .solver = "cg", .stop = {.tolerance = 1e-10}});
  REQUIRE(ours.y.size() == direct.y.size());
  double error = 0;
  for (std::size_t i = 0; i < ours.y.size(); ++i) error = std::max(error, std::abs(ours.y[i] - direct.y[i]));
  CHECK(error < 1e-9 * std::ranges::max(direct.y));
}

TEST_CASE("single precision costs at most one step") {
  for (const std::string contrast : {"1e-8", "1e-3", "1e2", "1e4", "1e5"}) {
    const std::string problem =
        fmt::format("elliptic cells=200 k=sin(17*x)*sin(13*y)>0.3?{}:1 f=sin(40*x*y)", contrast);
    check_cycle(by_multigrid(problem),
                static_cast<int>(by_multigrid(problem, "precision=double").iterations.value()) + 1);
  }
}

TEST_CASE("the scale of the coefficient changes no count") {
  for (const std::string scale : {"1e-100", "1e100"})
    CHECK(steps_on(fmt::format("elliptic cells=70 k={}*(1+9*x*y)", scale)) ==
          steps_on("elliptic cells=70 k=1+9*x*y"));
}

TEST_CASE("threads change no bit") {
  for (const std::string problem :
       {"poisson cells=301", "elliptic cells=260 k=mod(floor(5*x)+floor(5*y),2)?1e3:1",
        "elliptic dim=3 cells=52 k=1+9*x*y domain=x<0.5||z<0.6"}) {
    const Result one = by_multigrid(problem);
    for (const int threads : {2, 3})
      CHECK(solve({.problem = problem, .splitting = "multigrid", .solver = "cg", .threads = threads}).y ==
            one.y);
  }
}

TEST_CASE("GMRES takes it for upwind convection and for damped waves") {
  for (const std::string problem :
       {"convection-diffusion cells=128 peclet=1e4 scheme=upwind",
        "convection-diffusion cells=128 peclet=100", "helmholtz cells=128 wavenumber=20"}) {
    INFO(problem);
    const Result result = by_multigrid(problem, "", "gmres");
    CHECK(result.iterations.value() <= 30);
    CHECK(result.metrics.at("levels") >= 2);
  }
}

}  // namespace
}  // namespace splitlab::test
