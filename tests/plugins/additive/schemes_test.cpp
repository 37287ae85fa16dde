#include "sweep_counts.hpp"

namespace splitlab::test {
namespace {

const std::string papers_tau = "0.125*h^2/sin(pi*h/2)^2";

Case on_file_parts(const Scratch& folder, const std::vector<std::vector<double>>& parts) {
  std::vector<double> sum(parts[0].size());
  std::string files;
  for (std::size_t a = 0; a < parts.size(); ++a) {
    for (std::size_t k = 0; k < sum.size(); ++k) sum[k] += parts[a][k];
    files += (a == 0 ? "" : ",") + write_square(folder, std::to_string(a) + ".mtx", parts[a]);
  }
  return {.problem = "matrix-market file=" + write_square(folder, "sum.mtx", sum),
          .splitting = "parts files=" + files,
          .solver = "multicomponent"};
}

double radius_of(Case asked, const std::string& tau, const std::string& scheme) {
  asked.strategy = "constant tau=" + tau;
  asked.solver = "multicomponent scheme=" + scheme;
  asked.stop.max_iterations = 2;
  asked.record.radius = true;
  return solve(asked).metrics.at("spectral_radius");
}

TEST_CASE("(1.6) has the pinned spectral radii, three of them above 1, where (2.1) converges") {
  struct Example {
    std::vector<std::vector<double>> parts;
    std::string tau;
    double radius;
  };
  for (const auto& [parts, tau, radius] :
       {Example{{{100}, {100}}, "0.5", 0.980582}, Example{{{1}, {20}, {0}, {20}}, "0.5", 1.049292},
        Example{{{0.01, 0, 0, 0.01}, {10, 0, 0, 0}, {40, -20, -20, 10}}, "0.5", 1.032662},
        Example{{{0.01, -1, 1, 0.01}, {0, 2, -2, 0}}, "1", 1.017515}}) {
    const Scratch folder;
    const Case asked = on_file_parts(folder, parts);
    CHECK(std::abs(radius_of(asked, tau, "sequential") - radius) < 1e-6);
    CHECK(radius_of(asked, tau, "parallel") < 1);
    CHECK(solve(asked).ended == "converged");
  }
}

TEST_CASE("at the paper's tau the radius of (1.6) tends to 1 as the grid is refined") {
  CHECK(std::abs(radius_of({.problem = "poisson cells=8"}, papers_tau, "sequential") - 0.929256) < 1e-6);
  CHECK(std::abs(radius_of({.problem = "poisson cells=16"}, papers_tau, "sequential") - 0.981147) < 1e-6);
}

TEST_CASE("the sweep counts for Poisson's equation keep their pinned values") {
  check_sweeps_by_grid(to_small_error("poisson", papers_tau, "sequential"), {74, 189, 463, 984});
  check_sweeps_by_grid(to_small_error("poisson", "0.1*h", "sequential"), {54, 112, 224, 448});
  check_sweeps_by_grid(to_small_error("poisson", "0.1*h", "parallel"), {57, 113, 224, 448});
  check_sweeps_by_grid(to_small_error("poisson dim=3", papers_tau, "sequential"), {200, 707});
  check_sweeps_by_grid(to_small_error("poisson dim=3", "0.1*h", "sequential"), {55, 81});
  check_sweeps_by_grid(to_small_error("poisson dim=3", "0.1*h", "parallel"), {38, 75});

  Case classical = to_small_error("poisson", "0.3*h", "");
  classical.solver = "factorised";
  check_sweeps_by_grid(classical, {19, 38, 75, 150});
  classical.problem = "poisson dim=3";
  check_sweeps_by_grid(classical, {19, 32});
}

TEST_CASE("(1.6) reports its first copy") {
  Case asked = to_small_error("poisson cells=16", "0.1*h", "sequential");
  asked.stop.max_iterations = 5;
  CHECK(std::abs(solve(asked).y[112] - 0.0292878139) < 1e-10);
}

TEST_CASE("(1.3) drives its own residual to zero at a wrong answer, and is not called converged") {
  Case asked = to_small_error("poisson cells=16", "0.1*h", "plain");
  asked.stop.max_iterations = 2000;
  asked.record.history = {"error"};
  const Result result = solve(asked);
  CHECK(result.ended == "inaccurate");
  CHECK(std::abs(*result.error - 0.050144) < 1e-6);
  CHECK(result.history("own-residual").back().value < 1e-9);
  for (const char* measure : {"residual", "step", "preconditioned-residual"}) {
    asked.stop.measure = measure;
    const std::string ended = solve(asked).ended;
    CHECK_MESSAGE(ended == "inaccurate", std::string(measure));
  }
}

TEST_CASE("Q of the scalars (1, 10) breaks Lemma 2.1 at the second sweep") {
  const Scratch folder;
  Case asked = on_file_parts(folder, {{1}, {10}});
  asked.strategy = "constant tau=0.5";
  asked.record.history = {"error"};
  const auto second = solve(asked).at("Q", 2);
  CHECK(std::abs(121 * second.value - 45.26) < 0.005);
  CHECK(*second.bound == doctest::Approx(0.25));
}

TEST_CASE("the parallel scheme gives the same bits on any number of threads") {
  for (Case asked :
       {Case{.problem = "poisson cells=200"},
        Case{.problem = "poisson cells=40", .splitting = "subdomains parts=3 parts_y=2 overlap=1"},
        Case{.problem = "poisson cells=40", .splitting = "clusters parts=5"},
        Case{.problem = "elliptic dim=3 cells=8 k12=0.3 k32=0.2*x"},
        Case{.problem = "navier-stokes cells=12 viscosity=0.05"}}) {
    asked.solver = "multicomponent scheme=parallel";
    asked.stop.max_iterations = 6;
    const Result serial = solve(asked);
    asked.threads = 3;
    INFO(asked.problem);
    CHECK(serial.iterations == 6);
    CHECK(largest_difference(solve(asked).y, serial.y) == 0);
  }
}

TEST_CASE("with no parameter given, every kind of problem converges in O(1/h) sweeps") {
  for (const char* problem :
       {"poisson", "poisson dim=1", "poisson dim=3", "poisson k1=100", "poisson length=20 length_y=5",
        "elliptic k=1+9*x*y", "elliptic domain=x<0.5||y<0.5", "elliptic k12=0.5 k21=0.5",
        "elliptic dim=3 k12=0.4*z k31=0.3", "convection-diffusion peclet=100", "stokes",
        "stokes viscosity=1e-3", "navier-stokes", "navier-stokes viscosity=0.01"}) {
    const Result result = solve({.problem = with_cells(problem, 16), .solver = "multicomponent"});
    INFO(std::string(problem), ": ", result.message);
    REQUIRE(result.ended == "converged");
    CHECK(*result.iterations < 400);
  }
}

TEST_CASE("a zero right-hand side needs no sweep, and its scale changes no count") {
  CHECK(solve({.problem = "poisson cells=8 f=0", .solver = "multicomponent"}).iterations == 0);
  const auto count = solve({.problem = "poisson cells=8", .solver = "multicomponent"}).iterations.value();
  REQUIRE(count > 10);
  for (const std::string change : {"f=1e100", "f=1e-100", "k1=1e100 k2=1e100", "k1=1e-100 k2=1e-100"})
    CHECK(solve({.problem = "poisson cells=8 " + change, .solver = "multicomponent"}).iterations == count);
}

TEST_CASE("parts that are not those of A are refused, and so is a splitting without parts") {
  const Scratch folder;
  Case asked = on_file_parts(folder, {{1, 0, 0, 1}, {2, 1, 1, 2}});
  write_square(folder, "1.mtx", {2, 1, 0, 2});
  CHECK(contains(solve(asked).message, "off by 1 in row 2, column 1"));
  write_square(folder, "1.mtx", {2});
  CHECK(contains(solve(asked).message, "is 1 x 1, but A is 2 x 2"));
  asked.splitting = "jacobi";
  CHECK(solve(asked).ended == "unsupported");
  CHECK(contains(solve(asked).message, "a splitting of A into a sum"));
}

}  // namespace
}  // namespace splitlab::test
