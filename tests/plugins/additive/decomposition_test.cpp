#include "sweep_counts.hpp"

namespace splitlab::test {
namespace {

TEST_CASE("cluster aggregation has the pinned counts") {
  check_sweeps(to_small_error("poisson cells=16", "0.01", "plain", "clusters parts=2"), 100);
  check_sweeps(to_small_error("poisson cells=16", "1", "plain", "clusters parts=2"), 33);
  check_sweeps(to_small_error("poisson cells=16", "0.01", "plain", "clusters parts=4"), 121);
  check_sweeps(to_small_error("poisson cells=16", "1", "plain", "clusters parts=4"), 51);
}

TEST_CASE("strips and boxes have the pinned counts") {
  for (const auto& [cells, parts, overlap, sequential, unit_sigma, default_sigma] :
       std::vector<std::array<int, 6>>{{16, 2, 0, 59, 44, 44},
                                       {16, 4, 0, 65, 37, 56},
                                       {16, 4, 1, 85, 81, 151},
                                       {32, 4, 0, 80, 71, 75},
                                       {32, 4, 2, 144, 141, 266}}) {
    const std::string problem = with_cells("poisson", cells);
    const std::string strips =
        "subdomains parts=" + std::to_string(parts) + " overlap=" + std::to_string(overlap);
    check_sweeps(to_small_error(problem, "0.3*h", "sequential", strips), sequential);
    check_sweeps(to_small_error(problem, "0.3*h", "parallel sigma=1", strips), unit_sigma);
    check_sweeps(to_small_error(problem, "0.3*h", "parallel", strips), default_sigma);
  }
  check_sweeps(to_small_error("poisson cells=16", "0.3*h", "sequential", "subdomains parts=2 parts_y=2"),
               168);
}

void check_against_direct(const std::string& problem, const std::string& cuts) {
  const Result exact = solve({.problem = problem, .solver = "direct"});
  for (const std::string splitting : {"subdomains ", "clusters "}) {
    for (const char* solver : {"multicomponent", "multicomponent scheme=parallel", "gmres"}) {
      const Result result = solve({.problem = problem, .splitting = splitting + cuts, .solver = solver});
      INFO(problem, " | ", splitting, cuts, " | ", std::string(solver), ": ", result.message);
      REQUIRE(result.ended == "converged");
      CHECK(largest_difference(result.y, exact.y) < 1e-6);
      CHECK(largest_difference(result.y_imaginary, exact.y_imaginary) < 1e-6);
    }
  }
}

TEST_CASE("uneven pieces of any grid problem give the direct solution") {
  check_against_direct("poisson cells=13 cells_y=9", "parts=3 parts_y=2 overlap=1");
  check_against_direct("poisson dim=3 cells=6", "parts=2 parts_y=2 parts_z=2");
  check_against_direct("poisson dim=1 cells=7", "parts=6");
  check_against_direct("poisson cells=2", "");
  check_against_direct("poisson cells=6", "parts=3 overlap=1000");
  check_against_direct("elliptic cells=12 k=1+5*x domain=x<0.4||y<0.4", "parts=2 parts_y=2");
  check_against_direct("elliptic cells=10 k12=0.6 k21=0.2*x", "parts=3");
  check_against_direct("convection-diffusion cells=12 peclet=100", "parts=3");
}

TEST_CASE("a user's matrix, real or complex, is cut along its graph") {
  check_against_direct("tridiagonal size=30 lower=-1 diagonal=2.1 upper=-1 periodic=true",
                       "parts=4 overlap=2");
  const Scratch folder;
  const std::string file =
      folder.write("a.mtx",
                   "%%MatrixMarket matrix coordinate complex hermitian\n4 4 8\n"
                   "1 1 3 0\n2 2 3 0\n3 3 3 0\n4 4 3 0\n2 1 0 1\n3 2 -1 0\n4 3 1 1\n4 1 0 -1\n");
  check_against_direct("matrix-market file=" + file, "parts=3");
}

TEST_CASE("a multicolour decomposition has a copy for each colour, however many pieces there are") {
  for (const auto& [splitting, colours] : {std::pair{"subdomains parts=6", 2},
                                           {"subdomains parts=4 parts_y=4", 4},
                                           {"clusters parts=4 parts_y=4", 2},
                                           {"clusters parts=6 overlap=1", 3}}) {
    const Result result =
        solve({"poisson cells=13", splitting + std::string(" ordering=multicolour"), "", "multicomponent"});
    INFO(std::string(splitting));
    CHECK(result.metrics.at("copies") == colours);
  }
  check_against_direct("poisson cells=13 cells_y=9", "parts=4 parts_y=3 ordering=multicolour");
  check_against_direct("tridiagonal size=30 lower=-1 diagonal=2.1 upper=-1 periodic=true",
                       "parts=5 ordering=multicolour");
}

TEST_CASE("with a node in each cluster and a huge tau, two colours are red-black Gauss-Seidel") {
  const Result result = solve({.problem = "poisson cells=8",
                               .splitting = "clusters parts=7 parts_y=7 ordering=multicolour",
                               .solver = "multicomponent scheme=plain",
                               .record = {.radius = true}});
  // Young's theorem: the square of Jacobi's radius.
  CHECK(result.metrics.at("spectral_radius") == doctest::Approx(std::pow(std::cos(std::acos(-1) / 8), 2)));
}

TEST_CASE("clusters take any G_a that meet (1.4), and refuse others") {
  const Scratch folder;
  const std::string first = write_square(folder, "g1.mtx", {1, 2, 0, 2, 4, 0, 0, 0, 0});
  const auto with_second = [&](const std::vector<double>& second, const std::string& more = "",
                               const std::string& scheme = "plain") {
    return solve(
        {.problem = "tridiagonal size=3 lower=-1 diagonal=2 upper=-1 f=1",
         .splitting = "clusters files=" + first + "," + write_square(folder, "g2.mtx", second) + more,
         .solver = "multicomponent scheme=" + scheme,
         .start = "random"});
  };
  const std::vector<double> fitting = {0, 0, 0, 0, 2, -1, 0, -1, 3};
  for (const char* scheme : {"plain", "sequential", "parallel"}) {
    const Result result = with_second(fitting, "", scheme);
    REQUIRE(result.ended == "converged");
    CHECK(largest_difference(result.y, {1.5, 2, 1.5}) < 1e-7);
  }
  CHECK(contains(with_second({0, 0, 0, 0, 2, -1, 0, 1, 3}).message, "g2.mtx is not symmetric"));
  CHECK(contains(with_second({0, 0, 0, 0, 1, 2, 0, 2, 1}).message, "g2.mtx has a negative eigenvalue"));
  CHECK(
      contains(with_second({0, 0, 0, 0, 0, 0, 0, 0, 1}).message, "sum of the G_a is not positive definite"));
  CHECK(contains(with_second(std::vector<double>(9)).message, "sum of the G_a is not positive definite"));
  CHECK(contains(with_second({1}).message, "is 1 x 1, but A is 3 x 3"));
  CHECK(contains(with_second(fitting, " parts=2").message, "must be left out"));
}

TEST_CASE("cuts that the problem has no room for are refused") {
  const auto refusal = [](const char* problem, const char* splitting) {
    const Result result = solve({.problem = problem, .splitting = splitting, .solver = "multicomponent"});
    CHECK(result.ended == "unsupported");
    return result.message;
  };
  CHECK(contains(refusal("poisson cells=8", "subdomains parts=8"), "at most 7"));
  CHECK(contains(refusal("poisson cells=8", "clusters parts_z=2"), "parts_z"));
  CHECK(contains(refusal("stokes cells=4", "clusters parts_y=2"), "need a problem on a grid"));
  CHECK(contains(refusal("poisson cells=8 shift=-100", "subdomains"), "positive definite"));
}

}  // namespace
}  // namespace splitlab::test
