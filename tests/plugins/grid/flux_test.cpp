#include <numbers>

#include <splitlab/linalg/spectra.hpp>

#include "checks.hpp"
#include "support/components.hpp"

namespace splitlab::test {
namespace {

double error_on(const std::string& problem, int cells) {
  const Result result = solve({.problem = fmt::format("{} cells={}", problem, cells), .solver = "direct"});
  INFO(problem, ": ", result.message);
  REQUIRE(result.ended == "converged");
  return result.metrics.at("discretisation_error");
}

TEST_CASE("a node has the coordinate that a formula means, whatever the length") {
  const auto unknowns = [](const std::string& parameters) {
    const Result result = solve({.problem = parameters + " flux=5", .solver = "direct"});
    CHECK_MESSAGE(result.warnings.empty(), parameters);
    return result.unknowns.value();
  };
  CHECK(unknowns("poisson cells=24 length=0.7 neumann=x==0.7") == 24 * 23);
  for (int cells = 4; cells <= 60; cells += 2) {
    INFO(cells);
    for (const char* length : {"0.1", "0.7", "3.3", "0.0123", "pi", "sqrt(2)"})
      CHECK(unknowns(fmt::format("poisson dim=1 cells={0} length={1} neumann=x=={1}", cells, length)) ==
            cells);
    // The domain ends at an inner line of the box.
    CHECK(unknowns(fmt::format("elliptic dim=1 cells={} length=0.7 domain=x<0.21 neumann=x==0.21",
                               5 * cells)) == 3 * cells / 2);
  }
}

TEST_CASE("a neumann that holds nowhere gets a warning") {
  for (const std::string neumann : {"x==2", "0"}) {
    const Result result = solve({.problem = "poisson cells=8 flux=5 neumann=" + neumann, .solver = "cg"});
    REQUIRE(result.warnings.size() == 1);
    CHECK(result.warnings[0].find("neumann") != std::string::npos);
  }
}

TEST_CASE("a flux boundary is exact for a quadratic") {
  CHECK(error_on("poisson exact=x^2+x*y f=-2 neumann=x==1||y==0 flux=x==1?2+y:-x", 6) < 1e-12);
  CHECK(error_on("poisson dim=3 exact=x^2+y*z f=-2 neumann=x==1 flux=2", 4) < 1e-12);
  CHECK(error_on("poisson exact=x^2+x*y f=-2 neumann=1 flux=nx*(2*x+y)+ny*x", 6) < 1e-12);
  CHECK(error_on("elliptic exact=x^2+x*y f=-2 domain=x<0.5||y<0.5 neumann=x>0 flux=nx*(2*x+y)+ny*x", 8) <
        1e-2);
}

TEST_CASE("Neumann and mixed boundaries are of second order") {
  for (const std::string problem :
       {"poisson dim=1 exact=exp(x) f=-exp(x) neumann=x==0",
        "poisson exact=exp(x+2*y) f=-5*exp(x+2*y) neumann=1",
        "poisson exact=exp(x+2*y) k2=2 shift=3 length=2 f=-6*exp(x+2*y) neumann=1",
        "poisson dim=3 exact=exp(x+y+z) f=-3*exp(x+y+z) neumann=z<1",
        "elliptic k=1+x exact=exp(x+y) f=-(3+2*x)*exp(x+y) neumann=x==1||y==1",
        "elliptic k12=0.3 k21=0.3 exact=exp(x+y) f=-2.6*exp(x+y) neumann=y<1",
        "elliptic exact=exp(x+2*y) f=-5*exp(x+2*y) domain=x<0.5||y<0.5 neumann=1"}) {
    INFO(problem);
    CHECK(std::log2(error_on(problem, 10) / error_on(problem, 20)) == doctest::Approx(2).epsilon(0.08));
  }
}

TEST_CASE("the pure Neumann problem is singular, symmetric and consistent") {
  const std::string problem = "elliptic cells=24 k=1+99*(x>y) neumann=1";
  for (const char* splitting : {"identity", "jacobi", "ssor", "multigrid"})
    CHECK_MESSAGE(solve({.problem = problem, .splitting = splitting, .solver = "cg"}).ended == "converged",
                  splitting);
  const Result multigrid = solve({.problem = problem, .splitting = "multigrid", .solver = "cg"});
  CHECK(multigrid.metrics.at("levels") > 1);
  CHECK(multigrid.iterations.value() <= 25);
  const Result inconsistent = solve({.problem = problem + " f=1", .solver = "cg"});
  CHECK(inconsistent.bad_input);
  CHECK(contains(inconsistent.message, "must sum to zero"));
}

TEST_CASE("each method solves the problems that it is meant for, and refuses the others") {
  const Names problems = {"poisson cells=6 neumann=x==0 f=x*y",
                          "poisson cells=6 neumann=1",
                          "helmholtz cells=6",
                          "poisson cells=6 periodic=x f=x*y",
                          "poisson cells=6 periodic=xy f=x*y-25/144",
                          "poisson dim=1 cells=8 periodic=x",
                          "poisson dim=1 cells=2 periodic=x",
                          "elliptic cells=12 domain=abs(x-0.5)>0.1 neumann=1"};
  // For each problem in turn, + means that the method must converge, and - that it must be unsupported.
  const std::pair<Case, std::string> expectations[] = {
      {{.solver = "adi"}, "--------"},
      {{.solver = "factorised"}, "--------"},
      {{.solver = "fourier"}, "--------"},
      {{.solver = "gtsv"}, "--------"},
      {{.solver = "sweep"}, "++++++++"},
      {{.solver = "direct"}, "++++++++"},
      {{.solver = "direct factorisation=lu"}, "++++++++"},
      {{.solver = "direct factorisation=cholesky"}, "++-+++++"},
      {{.solver = "multicomponent"}, "++----+-"},
      {{.solver = "three-level"}, "++-+++++"},
      {{.splitting = "sequence first=jacobi second=ssor", .solver = "two-level"}, "++-+++++"},
      {{.splitting = "multigrid", .solver = "gmres"}, "++++++++"},
      {{.splitting = "subdomains", .solver = "gmres"}, "++++++++"},
      {{.splitting = "regulariser", .solver = "gmres"}, "++-+++++"},
      {{.splitting = "regulariser regulariser=self", .solver = "gmres"}, "++++++++"},
      {{.splitting = "commuting", .solver = "gmres"}, "++-++---"},
      {{.splitting = "alternating-triangular", .solver = "gmres"}, "+--+----"}};
  for (auto [asked, marks] : expectations) {
    for (std::size_t k = 0; k < problems.size(); ++k) {
      asked.problem = problems[k];
      const Result result = solve(asked);
      INFO(asked.problem, ", ", asked.solver, " ", asked.splitting, ": ", result.message);
      CHECK(result.ended == std::string(marks.at(k) == '+' ? "converged" : "unsupported"));
      if (marks[k] == '-') CHECK(!result.message.empty());
    }
  }
}

TEST_CASE("helmholtz has the eigenvalues of the Laplacian, shifted") {
  const Components<Complex> built({.problem = "helmholtz dim=1 cells=8 wavenumber=5 damping=0.2"});
  const Vector<Complex> values = eigenvalues(dense(built.matrix()));
  const arma::vec real = arma::sort(arma::real(values));
  for (int k = 1; k < 8; ++k) {
    CHECK(real[k - 1] == doctest::Approx(256 * std::pow(std::sin(k * std::numbers::pi / 16), 2) - 25));
    CHECK(values[k - 1].imag() == doctest::Approx(5));
  }
  for (const char* splitting : {"tkm", "ptkm", "dkm"})
    CHECK(solve({.problem = "helmholtz cells=12", .splitting = splitting, .solver = "gmres"}).ended ==
          "converged");
}

}  // namespace
}  // namespace splitlab::test
