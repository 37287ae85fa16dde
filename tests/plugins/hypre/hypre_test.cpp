#include <doctest/doctest.h>

#include "support/environment.hpp"
#include "support/solve.hpp"

namespace splitlab::test {
namespace {

bool has_hypre() {
  const bool is_built = std::filesystem::exists(build_dir() / "lib/splitlab/plugins/hypre-solvers.so");
  if (!is_built) skip("hypre is not installed");
  return is_built;
}

bool is_refused(const Case& asked, const std::string& reason) {
  const Result result = solve(asked);
  return result.ended == "unsupported" && contains(result.message, reason);
}

TEST_CASE("PFMG and SMG find the direct solver's answer in a multigrid's number of steps") {
  if (!has_hypre()) return;
  for (const char* problem : {"poisson cells=33 cells_y=20", "elliptic dim=3 cells=9 cells_z=12 k=1+9*x*y",
                              "elliptic cells=24 k12=0.3 k21=0.3", "elliptic cells=24 domain=x<0.5||y<0.5",
                              "poisson cells=24 neumann=x==0"}) {
    for (const char* solver :
         {"hypre", "hypre symmetric=false", "hypre method=smg", "hypre method=smg krylov=none",
          "hypre krylov=none before=2 after=2 skip=false"}) {
      const Result result = solve({.problem = problem, .solver = solver, .stop = {.measure = "error"}});
      INFO(problem, ", ", solver, ": ", result.message);
      CHECK(result.ended == "converged");
      CHECK(result.iterations.value_or(100) < 40);
    }
  }
}

TEST_CASE("red-black relaxation refuses a stencil with corners, which the other settings take") {
  if (!has_hypre()) return;
  for (const char* problem :
       {"elliptic cells=16 k12=0.3 k21=0.3", "elliptic dim=3 cells=8 k12=0.3 k21=0.3"}) {
    for (const char* solver : {"hypre relaxation=red-black", "hypre relaxation=red-black symmetric=false",
                               "hypre relaxation=red-black-nonsymmetric krylov=none"})
      CHECK(is_refused({.problem = problem, .solver = solver}, "diagonal neighbours"));
    for (const char* solver : {"hypre", "hypre method=smg relaxation=red-black"})
      CHECK(solve({.problem = problem, .solver = solver}).ended == "converged");
  }
}

TEST_CASE("a stencil that wraps round is refused, and never cut short") {
  if (!has_hypre()) return;
  for (const char* problem :
       {"poisson cells=16 periodic=x", "poisson dim=3 cells=4 periodic=z", "elliptic cells=3 periodic=y"}) {
    for (const char* solver : {"hypre", "hypre symmetric=false", "hypre method=smg"})
      CHECK(is_refused({.problem = problem, .solver = solver}, "periodic"));
  }
}

TEST_CASE("hypre stops when the host says, and its tuning has effect") {
  if (!has_hypre()) return;
  const auto residual = [](const std::string& tuning) {
    const Result cut =
        solve({.problem = "poisson cells=32", .solver = "hypre " + tuning, .stop = {.max_iterations = 3}});
    CHECK(cut.ended == "max_iterations");
    CHECK(cut.solves == 3);
    return cut.residual.value();
  };
  for (const char* tuning : {"relaxation=red-black", "before=2 after=2", "galerkin=false", "skip=false",
                             "weight=0.5", "krylov=none"})
    CHECK_MESSAGE(residual(tuning) != residual(""), tuning);
  CHECK(is_refused({.problem = "stokes cells=4", .solver = "hypre"}, "on a grid"));
}

}  // namespace
}  // namespace splitlab::test
