#include <numbers>

#include <splitlab/capabilities/coefficients.hpp>

#include "checks.hpp"
#include "support/components.hpp"

namespace splitlab::test {
namespace {

const std::string skew_tensor = "k11=1+x k22=1+y k12=0.5+2*x*y k21=0.5-2*x*y";

double centre_value(const std::string& problem) {
  const std::vector<double> y = direct_answer(problem);
  return y[y.size() / 2];
}

double discretisation_error(const std::string& problem) {
  const Components built({.problem = problem});
  const Vector<double> y = built.problem().compute_solution();
  const Vector<double>& u = *built.problem().sampled_solution();
  double largest = 0;
  for (std::size_t i = 0; i < y.n_elem; ++i) largest = std::max(largest, std::abs(y[i] - u[i]));
  return largest;
}

double observed_order(const std::string& problem, int cells) {
  return std::log2(discretisation_error(fmt::format("{} cells={}", problem, cells)) /
                   discretisation_error(fmt::format("{} cells={}", problem, 2 * cells)));
}

void check_refused(const std::string& problem, const char* words) {
  CHECK_THROWS_WITH_AS(Components({.problem = problem}), doctest::Contains(words), InputError);
}

TEST_CASE("centre values keep their reference values") {
  CHECK(centre_value("poisson cells=16") == near(0.0734457666));
  CHECK(centre_value("poisson cells=32") == near(0.0736147374));
  CHECK(centre_value("elliptic cells=32 k=1+9*x*y") == near(0.0256760014));
  CHECK(centre_value("elliptic cells=8 " + skew_tensor) == near(0.0489022783));
  CHECK(centre_value("elliptic cells=16 " + skew_tensor) == near(0.0500157429));
  CHECK(centre_value("elliptic cells=32 " + skew_tensor) == near(0.0503190564));
}

TEST_CASE("manufactured solutions converge at second order, with their Dirichlet data") {
  const auto second = near(2, 0.03);
  CHECK(observed_order("poisson length_y=2 k2=3 shift=1 exact=exp(x+y) f=-3*exp(x+y)", 32) == second);
  CHECK(observed_order("elliptic dim=1 k=1+x exact=exp(x) f=-(2+x)*exp(x)", 16) == second);
  const std::string plane = " exact=exp(x+y) f=-exp(x+y)*";
  CHECK(observed_order("elliptic k=1+x*y" + plane + "(2+2*x*y+x+y)", 16) == second);
  CHECK(observed_order("elliptic domain=x<0.5||y<0.5 k=1+x*y" + plane + "(2+2*x*y+x+y)", 32) == second);
  CHECK(observed_order("elliptic " + skew_tensor + plane + "(5+3*y-x)", 16) == second);
  CHECK(observed_order("elliptic domain=x<0.5||y<0.5 " + skew_tensor + plane + "(5+3*y-x)", 32) == second);
  const std::string space = " exact=exp(x+y+z) f=-exp(x+y+z)*";
  CHECK(observed_order("elliptic dim=3 k33=1+z" + space + "(4+z)", 8) == second);
  CHECK(observed_order("elliptic dim=3 k13=x*z k32=0.5" + space + "(3.5+z+x*z)", 8) == second);
}

TEST_CASE("boundary data reach the right-hand side") {
  const std::vector<double> y = direct_answer("poisson cells=4 f=0 boundary=x+10*y");
  CHECK(y[1] == near(0.5 + 2.5));
  CHECK(y[6] == near(0.25 + 7.5));
  CHECK(direct_answer("poisson cells=2 f=0 exact=x boundary=3")[0] == near(3));
}

TEST_CASE("an exact solution without f solves the discrete system") {
  const std::string problem = "elliptic cells=4 k=1+x exact=exp(x*y)";
  CHECK(direct_answer(problem)[4] == near(std::exp(0.25), 1e-13));
  const Components built({.problem = problem});
  CHECK(built.problem().solution() != nullptr);
  CHECK(built.problem().sampled_solution() == nullptr);
}

TEST_CASE("the bounds hold the spectrum, and are attained where they say so") {
  for (const std::string problem :
       {"poisson cells=7 cells_y=5 k2=9 shift=-3", "elliptic dim=3 cells=5 k=2", "elliptic cells=9 k=1+9*x*y",
        "elliptic cells=10 domain=x<0.5||y<0.5", "elliptic cells=9 k12=0.8*x k21=0.8*x",
        "elliptic dim=3 cells=5 k12=0.4 k21=0.4 k23=-0.6*y k32=-0.6*y k33=2"}) {
    INFO(problem);
    const Components built({.problem = problem});
    const Bounds bounds = built.problem().bounds().value();
    const arma::Mat<double> a = dense(built.matrix());
    const Vector<double> spectrum = hermitian_eigenvalues(a, dense(Sparse<double>::identity(a.n_rows)));
    CHECK(spectrum.front() >= bounds.lower * (1 - 1e-12));
    CHECK(spectrum.back() <= bounds.upper * (1 + 1e-12));
    CHECK(bounds.attained ==
          (spectrum.front() == near(bounds.lower) && spectrum.back() == near(bounds.upper)));
  }
}

TEST_CASE("the ellipticity constants are the extreme eigenvalues of k") {
  const Components built({.problem = "elliptic dim=3 cells=3 k=2 k12=2 k23=1 k32=1"});
  const Bounds range = dynamic_cast<const HasCoefficients&>(built.problem()).ellipticity();
  CHECK(range.lower == near(2 - std::numbers::sqrt2));
  CHECK(range.upper == near(2 + std::numbers::sqrt2));
}

TEST_CASE("a domain keeps its own nodes, and k is not sampled beyond it") {
  CHECK(direct_answer("elliptic cells=32 domain=x<0.5||y<0.5").size() == 705);
  CHECK(direct_answer("elliptic dim=1 cells=98 domain=x<0.5 k=sqrt(0.5-x)").size() == 48);
}

TEST_CASE("bad coefficients and domains are refused") {
  check_refused("elliptic k=x-0.5", "k must be positive");
  check_refused("elliptic k22=0", "k22 must be positive");
  check_refused("elliptic k12=3", "not elliptic");
  check_refused("elliptic k13=0.1", "k13 needs dim = 3");
  check_refused("elliptic domain=x>2", "is empty");
  check_refused("poisson k1=-1", "k1");
  check_refused("poisson cells=4 f=1/(x-0.5)", "not finite");
  check_refused("poisson length=1e-200", "range");
  check_refused("tridiagonal size=1e9 systems=1e9", "limit");
}

TEST_CASE("the tridiagonal problem means A y = f") {
  const auto matrix_of = [](const std::string& size) {
    const Components built(
        {.problem = "tridiagonal periodic=true lower=i diagonal=10*i upper=100*i+s " + size});
    const arma::Mat<double> a = dense(built.matrix());
    const arma::Mat<double> assembled = dense(built.matrix().entries());
    CHECK(std::equal(a.begin(), a.end(), assembled.begin()));
    CHECK(built.matrix().is_hermitian() == (a.n_rows == 1));
    return std::vector<double>(a.begin(), a.end());
  };
  CHECK(matrix_of("size=3") == std::vector<double>{10, 2, 301, 101, 20, 3, 1, 201, 30});
  CHECK(matrix_of("size=2") == std::vector<double>{10, 203, 102, 20});
  CHECK(matrix_of("size=1") == std::vector<double>{112});
  CHECK(Components({.problem = "tridiagonal lower=-i upper=-i-1 systems=3"}).matrix().is_hermitian());
}

}  // namespace
}  // namespace splitlab::test
