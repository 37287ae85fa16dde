#include <doctest/doctest.h>

#include <splitlab/linalg/spectra.hpp>

#include "support/components.hpp"
#include "support/environment.hpp"

namespace splitlab::test {
namespace {

using Matrix = arma::Mat<double>;

const std::string definite = "elliptic cells=6 cells_y=5 k=1+9*x*y",
                  general = "convection-diffusion cells=6 peclet=20";

template <class T = double>
arma::Mat<T> inverse_b(const std::string& problem, const std::string& splitting) {
  Components<T> built({.problem = problem, .splitting = splitting, .solver = "fgmres"});
  return dense(built.splitting());
}

Matrix matrix_of(const std::string& problem) { return dense(Components({.problem = problem}).matrix()); }

template <class T>
double gap(const arma::Mat<T>& a, const arma::Mat<T>& b) {
  return arma::norm(a - b, "fro") / arma::norm(b, "fro");
}

TEST_CASE("sor and gauss-seidel invert their triangles") {
  const Matrix a = matrix_of(general), d = arma::diagmat(a);
  CHECK(gap<double>(inverse_b(general, "gauss-seidel"), arma::inv(arma::trimatl(a))) < 1e-13);
  CHECK(gap<double>(inverse_b(general, "sor omega=1.3 direction=backward"),
                    arma::inv(arma::trimatu(a) - d + d / 1.3)) < 1e-13);
}

TEST_CASE("the multicolour ordering of a five-point grid is red-black") {
  const std::string problem = "poisson cells=5 cells_y=4";
  const Matrix a = matrix_of(problem);
  Matrix b = a;
  // Four nodes to a line. A red row keeps only its diagonal.
  for (arma::uword i = 0; i < a.n_rows; ++i) {
    if ((i % 4 + i / 4) % 2 != 0) continue;
    b.row(i).zeros();
    b(i, i) = a(i, i);
  }
  CHECK(gap<double>(inverse_b(problem, "gauss-seidel ordering=multicolour"), arma::inv(b)) < 1e-13);
  CHECK(gap<double>(inverse_b(problem, "ssor ordering=multicolour"),
                    arma::inv(b * arma::inv(arma::diagmat(a)) * b.t())) < 1e-13);
}

TEST_CASE("combined multiplies or adds its splittings' steps") {
  for (const std::string& problem : {definite, general}) {
    const Matrix a = matrix_of(problem), e = arma::eye(arma::size(a));
    const Matrix first = inverse_b(problem, "sor omega=1.2"), second = inverse_b(problem, "jacobi");
    const Matrix last = problem == definite ? first.t() : first;
    const std::string both = "combined first=sor first.omega=1.2 second=jacobi mode=";
    CHECK(gap<double>(inverse_b(problem, both + "additive"), first + second) < 1e-13);
    CHECK(gap<double>(e - inverse_b(problem, both + "multiplicative") * a,
                      (e - second * a) * (e - first * a)) < 1e-13);
    CHECK(gap<double>(e - inverse_b(problem, both + "symmetric") * a,
                      (e - last * a) * (e - second * a) * (e - first * a)) < 1e-13);
  }
}

TEST_CASE("a sweep forward and a sweep back are SSOR, and CG takes them") {
  const Case flat{.problem = "poisson cells=24", .splitting = "ssor omega=1.4", .solver = "cg"};
  Case nested = flat;
  nested.splitting =
      "combined first=sor first.omega=1.4 second=sor second.omega=1.4 second.direction=backward";
  REQUIRE(solve(nested).ended == "converged");
  CHECK(solve(nested).iterations.value() == solve(flat).iterations.value());
  nested.splitting = "combined first=sor second=sor";
  CHECK(solve(nested).ended == "unsupported");
  CHECK(contains(solve(nested).message, "symmetric"));
}

TEST_CASE("inner is the flat method that it must equal") {
  const Matrix a = matrix_of(general), e = arma::eye(arma::size(a));
  const Matrix step = e - inverse_b(general, "gauss-seidel") * a;
  const std::string sweeps = "inner solver=two-level strategy=constant splitting=gauss-seidel steps=3";
  CHECK(gap<double>(e - inverse_b(general, sweeps) * a, step * step * step) < 1e-12);
  CHECK(gap<double>(inverse_b(general, "inner solver=direct"), arma::inv(a)) < 1e-12);
  CHECK(gap<double>(inverse_b(general, "inner solver=gmres solver.restart=0 tolerance=1e-13"), arma::inv(a)) <
        1e-10);
  CHECK(gap<double>(inverse_b("poisson cells=6", "inner solver=fourier"),
                    arma::inv(matrix_of("poisson cells=6"))) < 1e-12);
  // One step of flexible GMRES keeps what five of CG found, and can only improve on it.
  const Result five = solve({.problem = definite, .solver = "cg", .stop = {.max_iterations = 5}});
  const Result one = solve({.problem = definite,
                            .splitting = "inner solver=cg steps=5",
                            .solver = "fgmres",
                            .stop = {.max_iterations = 1}});
  CHECK(arma::norm_dot(arma::vec(five.y), arma::vec(one.y)) == doctest::Approx(1).epsilon(1e-12));
  CHECK(one.residual.value() <= five.residual.value());
}

TEST_CASE("every solver that needs a fixed B refuses a variable one, at any depth, and names fgmres") {
  for (const char* solver : {"cg", "cr", "minres", "gmres", "bicgstab", "cgls", "craig"}) {
    for (const char* splitting :
         {"inner solver=cg steps=3", "inner solver=two-level strategy=steepest-descent steps=2",
          "combined first=jacobi second=inner second.tolerance=0.1"}) {
      const Result result = solve({.problem = definite, .splitting = splitting, .solver = solver});
      INFO(solver, " with ", splitting, ": ", result.message);
      CHECK(result.ended == "unsupported");
      CHECK(contains(result.message, "fgmres"));
    }
    CHECK(solve({.problem = definite,
                 .splitting = "inner solver=two-level strategy=chebyshev steps=4",
                 .solver = solver})
              .ended == "converged");
  }
}

TEST_CASE("fgmres with a fixed B takes the steps of gmres") {
  for (const std::string& problem : {general, std::string("helmholtz cells=10 wavenumber=8")}) {
    const Result flexible = solve({.problem = problem, .splitting = "ssor", .solver = "fgmres restart=4"});
    CHECK(flexible.ended == "converged");
    CHECK(flexible.iterations ==
          solve({.problem = problem, .splitting = "ssor", .solver = "gmres restart=4"}).iterations);
  }
}

TEST_CASE("adjoints are the conjugate transposes") {
  const std::string problem = "helmholtz cells=5 wavenumber=3";
  for (const char* splitting :
       {"jacobi", "ilu", "ssor omega1=1.2 omega2=0.7", "sor ordering=multicolour", "inner solver=direct",
        "inner solver=two-level strategy=constant splitting=sor steps=2", "combined first=sor second=ilu",
        "combined first=sor second=jacobi mode=symmetric"}) {
    Components<Complex> built({.problem = problem, .splitting = splitting});
    const Splitting<Complex>& b = built.splitting();
    const FunctionOperator<Complex> adjoint(b.rows(), [&](const auto& x, auto& y) { b.apply_adjoint(x, y); });
    INFO(splitting);
    CHECK(gap<Complex>(dense(adjoint), dense(b).t()) < 1e-12);
    for (const char* solver : {"cgls", "craig"})
      CHECK(solve({.problem = general, .splitting = splitting, .solver = solver}).ended == "converged");
  }
}

TEST_CASE("a nest that is too deep is refused") {
  std::string words = "inner", path;
  for (int depth = 1; depth <= deepest_nesting + 1; ++depth) {
    words += fmt::format(" {0}solver=fgmres {0}steps=1 {0}splitting={1}", path,
                         depth > deepest_nesting ? "jacobi" : "inner");
    path += "splitting.";
    const Case asked{.problem = definite, .splitting = words, .solver = "fgmres"};
    if (depth < deepest_nesting) CHECK(solve(asked).ended == "converged");
    if (depth > deepest_nesting) CHECK_THROWS_WITH(solve(asked), doctest::Contains("nested too deeply"));
  }
}

}  // namespace
}  // namespace splitlab::test
