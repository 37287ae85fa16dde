#include "sweep_counts.hpp"

namespace splitlab::test {
namespace {

const std::string skewed = "elliptic k11=1+x k22=1+y k12=0.5+2*x*y k21=0.5-2*x*y";

TEST_CASE("(3.7) needs a tau of order h^2, and its parallel substitute does not") {
  check_sweeps_by_grid(to_small_error(skewed, "0.5*h^2", "sequential"), {96, 245, 993});
  check_sweeps_by_grid(to_small_error(skewed, "0.1*h", "parallel"), {39, 78, 156});
  check_sweeps_by_grid(to_small_error(skewed, "0.1*h", "sequential"), {428});
  for (const int cells : {16, 32})
    CHECK(solve(to_small_error(with_cells(skewed, cells), "0.1*h", "sequential")).ended == "diverged");
}

TEST_CASE("the answers with mixed derivatives have the pinned centre values") {
  for (const auto& [cells, centre] : {std::pair{8, 0.0489022783}, {16, 0.0500157429}, {32, 0.0503190564}}) {
    const Result result = solve(
        {.problem = with_cells(skewed, cells), .solver = "multicomponent", .stop = {.tolerance = 1e-10}});
    CHECK(std::abs(result.y[result.y.size() / 2] - centre) < 1e-10);
  }
}

TEST_CASE("both schemes solve mixed problems in 3D and on part of a box with their default tau") {
  for (const char* problem :
       {"elliptic dim=3 cells=7 cells_y=5 k12=0.5*z k21=0.2 k13=0.3*y k32=-0.4*x boundary=x",
        "elliptic cells=12 k12=0.9 k21=0.9 domain=x<0.5||y<0.5",
        "elliptic cells=12 k12=20*x*y k21=-20*x*y"}) {
    const Result exact = solve({.problem = problem, .solver = "direct"});
    for (const std::string scheme : {"sequential", "parallel"}) {
      const Result result = solve({.problem = problem, .solver = "multicomponent scheme=" + scheme});
      INFO(std::string(problem), " ", scheme);
      REQUIRE(result.ended == "converged");
      CHECK(largest_difference(result.y, exact.y) < 1e-7);
    }
  }
}

TEST_CASE("a tau without a scheme means the paper's scheme, and neither means the stable one") {
  Case asked{.problem = with_cells(skewed, 8), .solver = "multicomponent"};
  CHECK(solve(asked).parameter(Kind::solver, "sigma") == 2);
  check_sweeps(to_small_error(asked.problem, "0.5*h^2", "auto"), 96);
}

}  // namespace
}  // namespace splitlab::test
