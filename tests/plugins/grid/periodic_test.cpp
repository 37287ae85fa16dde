#include <numbers>

#include <splitlab/linalg/spectra.hpp>

#include "checks.hpp"
#include "support/components.hpp"

namespace splitlab::test {
namespace {

/// The eigenvalues of -u'' on the unit interval, on a grid with periodic or with Dirichlet ends.
std::vector<double> eigenvalues_on_line(int cells, bool is_periodic) {
  std::vector<double> values;
  for (int k = is_periodic ? 0 : 1; k < cells; ++k)
    values.push_back(
        std::pow(2 * cells * std::sin(k * std::numbers::pi / (is_periodic ? cells : 2 * cells)), 2));
  return values;
}

TEST_CASE("the periodic Laplacian has its known eigenvalues") {
  const std::pair<int, std::string> boxes[] = {{1, "x"}, {2, "x"},  {2, "Y"},   {2, "yx"},
                                               {3, "z"}, {3, "zX"}, {3, "xyz"}, {2, "none"}};
  for (const auto& [dim, axes] : boxes) {
    for (const int cells : {2, 3, 6}) {
      const std::string problem =
          fmt::format("poisson dim={} cells={} periodic={} k1=1 k2=2 k3=3 shift=0.5", dim, cells, axes);
      INFO(problem);
      std::vector<double> sums = {0.5};
      for (int axis = 0; axis < dim; ++axis) {
        const bool is_periodic = lower_case(axes).find("xyz"[axis]) != std::string::npos;
        for (const double sum : std::exchange(sums, {})) {
          for (const double value : eigenvalues_on_line(cells, is_periodic))
            sums.push_back(sum + (axis + 1) * value);
        }
      }
      std::ranges::sort(sums);
      const Components<double> built({.problem = problem});
      REQUIRE(built.matrix().is_hermitian());
      const arma::vec found = arma::sort(arma::real(eigenvalues(dense(built.matrix()))));
      CHECK(relative_distance({found.begin(), found.end()}, sums) < 1e-13);
    }
  }
}

TEST_CASE("periodic problems are of second order") {
  // With the length 2 pi, sin and cos of a coordinate are periodic.
  for (const std::string problem :
       {"poisson dim=1 periodic=x exact=sin(x+1) f=sin(x+1)",
        "poisson periodic=xy k2=2 shift=3 exact=sin(x+y+1) f=6*sin(x+y+1)",
        "poisson periodic=x exact=sin(x+1)*exp(y/4) f=15/16*sin(x+1)*exp(y/4)",
        "poisson periodic=y neumann=1 exact=sin(y+1)*exp(x/4) f=15/16*sin(y+1)*exp(x/4)",
        "poisson dim=3 periodic=xz neumann=y==0 exact=sin(x+z)*exp(y/4) f=31/16*sin(x+z)*exp(y/4)",
        "elliptic periodic=xy k=2+sin(x) exact=sin(x+y) f=2*(2+sin(x))*sin(x+y)-cos(x)*cos(x+y)",
        ("elliptic periodic=xy k12=0.4 k21=0.1*sin(y) exact=sin(x+y) "
         "f=(2.4+0.1*sin(y))*sin(x+y)-0.1*cos(y)*cos(x+y)"),
        "elliptic periodic=x k12=0.3 k21=0.3 exact=sin(x+y) f=2.6*sin(x+y)",
        "elliptic periodic=xy domain=abs(x-pi)>1.6||abs(y-pi)>1.6 exact=sin(x+y+1) f=2*sin(x+y+1)"}) {
    INFO(problem);
    const auto error = [&](int cells) {
      const Result result =
          converged({.problem = fmt::format("{} length=2*pi cells={}", problem, cells), .solver = "direct"});
      CHECK(result.warnings.empty());
      return result.metrics.at("discretisation_error");
    };
    CHECK(std::log2(error(12) / error(24)) == near(2, 0.08));
  }
}

TEST_CASE("moving a domain and its data along a periodic axis only renumbers the unknowns") {
  const auto sorted_answer = [](const char* x) {
    std::vector<double> y =
        direct_answer(fmt::format("elliptic cells=16 periodic=x domain=cos(2*pi*{0})+y<1.31 neumann=y>0 "
                                  "k=2+sin(2*pi*{0}) k12=0.2*y f=2+cos(2*pi*{0})",
                                  x));
    std::ranges::sort(y);
    return y;
  };
  CHECK(relative_distance(sorted_answer("x"), sorted_answer("(x+7/16)")) < 1e-11);
}

TEST_CASE("a singular periodic problem has a default f with a solution, and refuses an f without one") {
  for (const char* box : {"dim=1 cells=2 periodic=x", "cells=2 periodic=xy", "cells=9 periodic=y neumann=1",
                          "dim=3 cells=4 periodic=xyz"}) {
    CHECK(length_of(converged({.problem = fmt::format("poisson {}", box), .solver = "cg"}).y) > 0.01);
    const Result refused = solve({.problem = fmt::format("poisson {} f=1", box), .solver = "cg"});
    CHECK(refused.bad_input);
    CHECK(contains(refused.message, "periodic axes and no Dirichlet data"));
  }
}

TEST_CASE("periodic names each existing axis at most once") {
  for (const std::string axes : {"z", "xx", "xX", "w", "1", "x,y", "true"}) {
    const Result result = solve({.problem = "elliptic cells=4 periodic=" + axes, .solver = "cg"});
    CHECK(result.bad_input);
    CHECK(contains(result.message, "periodic is '" + axes + "'"));
  }
}

TEST_CASE("an exact solution that is not periodic gets a warning") {
  const auto warnings = [](const std::string& data) {
    return join(converged({.problem = "elliptic cells=8 periodic=x " + data, .solver = "direct"}).warnings);
  };
  CHECK(contains(warnings("exact=x*y f=0"), "not periodic in x: its values"));
  CHECK(contains(warnings("exact=x*(1-x) f=2"), "not periodic in x: its fluxes"));
  CHECK(warnings("exact=y f=0").empty());
  CHECK(warnings("exact=cos(16*pi*x) f=256*pi^2*cos(16*pi*x)").empty());
  // Without f, `exact` is the solution of the system, which any vector can be.
  CHECK(warnings("exact=x*y").empty());
}

}  // namespace
}  // namespace splitlab::test
