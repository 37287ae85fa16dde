// Domains of several separate parts ("rooms"). A room without Dirichlet data floats: a constant is free in
// it.
#include <splitlab/linalg/spectra.hpp>

#include "checks.hpp"
#include "support/components.hpp"

namespace splitlab::test {
namespace {

const std::string two_rooms = "elliptic cells=16 domain=abs(x-0.5)>0.1 ";

TEST_CASE("the declared null space is that of the dense matrix") {
  const std::pair<std::string, std::size_t> cases[] = {
      {two_rooms + "neumann=1", 2},
      {two_rooms + "neumann=x>0", 1},
      {two_rooms + "neumann=y>0", 0},
      {two_rooms + "neumann=1 k=1+y k12=0.3 k21=-0.1*x", 2},
      {two_rooms + "neumann=1 periodic=y", 2},
      {two_rooms + "neumann=1 periodic=x", 1},
      {"elliptic cells=12 domain=abs(x-0.5)>0.1&&abs(y-0.5)>0.1 neumann=x+y>0", 3},
      {"elliptic dim=1 cells=40 domain=sin(7*pi*x)>0.3 neumann=1", 4},
      {"elliptic dim=3 cells=6 domain=abs(z-0.5)>0.2 neumann=1", 2},
      {"poisson cells=6 periodic=xy", 1},
      {"poisson cells=6 periodic=xy shift=1", 0},
      {"poisson cells=6 periodic=x", 0}};
  for (const auto& [problem, dimension] : cases) {
    INFO(problem);
    const Components<double> built({.problem = problem});
    const arma::mat a = dense(built.matrix());
    const NullSpace<double>& null_space = built.problem().layout().null_space;
    CHECK(a.n_rows - arma::rank(a) == dimension);
    REQUIRE(null_space.dimension() == dimension);
    REQUIRE((built.problem().null_vector() != nullptr) == (dimension > 0));
    if (dimension == 0) continue;
    const arma::mat vectors =
        arma::join_rows(null_space.basis(), arma::normalise(*built.problem().null_vector()));
    CHECK(arma::abs(a * vectors).max() < 1e-13 * a.max());
    CHECK(arma::abs(a.t() * vectors).max() < 1e-13 * a.max());
  }
}

TEST_CASE("errors are taken modulo a constant in each floating room") {
  for (const std::string neumann : {"neumann=1", "neumann=x>0"}) {
    for (const std::string solver : {"cg", "direct"}) {
      INFO(neumann, " ", solver);
      CHECK(converged({.problem = two_rooms + neumann + " exact=x*y", .solver = solver}).error.value() <
            1e-6);
      // The scheme is exact for a quadratic, if each room's sources are balanced by that room's flux.
      const Result result =
          converged({.problem = two_rooms + neumann + " exact=x^2+x*y f=-2", .solver = solver});
      CHECK(result.metrics.at("discretisation_error") < 1e-6);
    }
  }
}

TEST_CASE("every factorisation returns the answer whose mean is zero in each floating room") {
  const std::string problem = two_rooms + "neumann=1 k=1+x*y";
  // From zero, conjugate gradients stay in the range of A.
  const Result reference = converged({.problem = problem, .solver = "cg", .stop = {.tolerance = 1e-12}});
  for (const std::string kind : {"auto", "cholesky", "lu"})
    CHECK(relative_distance(converged({.problem = problem, .solver = "direct factorisation=" + kind}).y,
                            reference.y) < 1e-9);
}

TEST_CASE("the imbalance is judged and removed room by room") {
  for (const std::string neumann : {"neumann=1", "neumann=x>0"}) {
    INFO(neumann);
    const auto with = [&](const char* f) {
      return solve({.problem = two_rooms + neumann + f, .solver = "cg"});
    };
    const Result by_default = with("");
    CHECK(by_default.ended == "converged");
    CHECK(by_default.metrics.at("imbalance") < 1e-14);

    // This f sums to zero over the whole domain, but has one sign in each room.
    const Result opposed = with(" f=x-0.5");
    CHECK(opposed.bad_input);
    CHECK(contains(opposed.message, "separate part"));

    // In the right room f is 1.1, 0.1 and -0.9, above, on and below the middle line, which has 1/16 of the
    // area.
    const Result uneven = with(" f=sign(y-0.5)+0.1*(x>0.5)");
    CHECK(uneven.ended == "converged");
    CHECK(uneven.metrics.at("imbalance") == near(0.1 / (15.0 / 16 + 0.1 / 16)));
    CHECK(uneven.warnings.size() == 1);

    CHECK(with(" f=x<0.5?y-0.5:1e-30").ended == "converged");
  }
}

}  // namespace
}  // namespace splitlab::test
