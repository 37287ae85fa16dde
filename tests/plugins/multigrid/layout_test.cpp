// Multigrid on singular problems, periodic problems and blocks, all of which it knows through their layouts.
#include <splitlab/linalg/real_part.hpp>
#include <splitlab/nested.hpp>

#include "helpers.hpp"

namespace splitlab::test {
namespace {

TEST_CASE("it converges on separate rooms, each with a free constant") {
  for (const std::string rooms :
       {"cells=32 domain=abs(x-0.5)>0.1 neumann=1", "cells=32 domain=abs(x-0.5)>0.1 neumann=x>0",
        "cells=96 domain=sin(40*x)>-0.5&&sin(34*y)>-0.5 neumann=1",
        "cells=64 domain=x<0.5||(mod(floor(64*x),3)==0&&mod(floor(64*y),3)==0) neumann=1",
        "cells=64 domain=x<0.5||(mod(floor(64*x),5)<3&&mod(floor(64*y),7)<2) neumann=x>0",
        "cells=64 domain=mod(floor(64*y),4)==0 neumann=1",
        "cells=48 domain=abs(x-0.5)>0.1 neumann=1 k11=x<0.7?1e-3:1 k22=x<0.7?1:1e-3",
        "cells=90 domain=sin(37*x+11*y^2)*sin(29*y+17*x^2)>0.3 neumann=1",
        "dim=3 cells=20 domain=abs(x-0.5)>0.1&&abs(z-0.3)>0.06 neumann=1"}) {
    for (const std::string options : {"", "levels=20", "smoother=ssor", "smoother=jacobi", "smoother=ilu"}) {
      INFO(rooms, " ", options);
      for (const std::string problem : {"elliptic exact=x*y ", "elliptic exact=x*x+y "}) {
        const Result result = by_multigrid(problem + rooms, options);
        check_cycle(result, 25);
        CHECK(result.error.value() < 1e-6);
      }
    }
  }
}

TEST_CASE("an iterative solver of a singular coarsest level gets a consistent right-hand side") {
  for (const std::string problem :
       {"poisson cells=64 neumann=1", "elliptic cells=64 domain=abs(x-0.5)>0.1 neumann=1 exact=x*y"}) {
    const Result exact = by_multigrid(problem, "levels=3", "fgmres");
    for (const std::string coarse : {"cg", "cg coarse_splitting=ssor", "cg coarse_splitting=multigrid",
                                     "minres", "gmres", "bicgstab", "direct"}) {
      INFO(problem, " ", coarse);
      check_cycle(by_multigrid(problem, "levels=3 coarse=" + coarse, "fgmres"),
                  static_cast<int>(exact.iterations.value()) + 1);
    }
  }
}

TEST_CASE("it converges on periodic problems, in steps that do not grow with the grid") {
  for (const std::string problem :
       {"poisson cells=32 periodic=xy", "poisson cells=201 periodic=xy", "poisson cells=128 periodic=x",
        "poisson dim=1 cells=500 periodic=x", "poisson dim=3 cells=24 periodic=xyz",
        "elliptic cells=96 periodic=xy k=2+sin(2*pi*x)"}) {
    INFO(problem);
    check_cycle(by_multigrid(problem + " exact=sin(2*pi*x)+cos(2*pi*y)*x"), 12, 5);
  }
}

/// Multigrid and CG on a problem that the test has made.
struct OnOwnProblem {
  explicit OnOwnProblem(const Problem<double>& problem)
      : host(request_for({.problem = "poisson cells=2", .splitting = "multigrid", .solver = "cg"})),
        method(problem, method_choice(host.request()), host.run()) {}

  BuiltProblem host;
  Method<double> method;
};

TEST_CASE("a singular problem that declares no null space is told to declare it") {
  int refused = 0, warned = 0;
  for (int cells = 10; cells < 30; ++cells) {
    const Components neumann({.problem = fmt::format("elliptic cells={} neumann=1 k=1+x*y", cells)});
    const MatrixProblem<double> undeclared(neumann.matrix(),
                                           Layout<double>{.grid = neumann.problem().layout().grid});
    // Whether the coarsest factorisation notices depends on rounding.
    try {
      CHECK(warns_of(OnOwnProblem(undeclared).host.run().warnings, "declare it"));
      ++warned;
    } catch (const Breakdown& failure) {
      CHECK(contains(failure.what(), "declare it"));
      ++refused;
    }
    CHECK(OnOwnProblem(neumann.problem()).host.run().warnings.empty());
  }
  CHECK(refused > 0);
  CHECK(warned > 0);
  CHECK(by_multigrid("poisson cells=32 neumann=1 shift=1e-7 exact=x*y").warnings.empty());
}

TEST_CASE("fields may lie on regions, and keep their null spaces") {
  Components held({.problem = "elliptic cells=14 domain=x+y<1.4", .splitting = "multigrid"});
  Components floating(
      {.problem = "elliptic cells=12 neumann=1 domain=x<0.5||y<0.5", .splitting = "multigrid"});
  const arma::uword first = held.matrix().rows(), order = first + floating.matrix().rows();
  const auto block_diagonal = [&](const Operator<double>& upper, const Operator<double>& lower) {
    Matrix both(order, order, arma::fill::zeros);
    both.submat(0, 0, first - 1, first - 1) = dense(upper);
    both.submat(first, first, order - 1, order - 1) = dense(lower);
    return both;
  };
  arma::vec constant(order, arma::fill::ones);
  constant.head(first).zeros();
  const MatrixProblem<double> fields(
      Sparse<double>(arma::sp_mat(block_diagonal(held.matrix(), floating.matrix()))),
      Layout<double>{.field_grids = {*held.problem().layout().grid, *floating.problem().layout().grid},
                     .null_space = NullSpace<double>(constant)});
  CHECK(distance(dense(OnOwnProblem(fields).method.splitting()),
                 block_diagonal(held.splitting(), floating.splitting())) < 1e-6);
}

TEST_CASE("the real part of a complex problem inherits its grid, and gets the real problem's cycle") {
  Components<Complex> waves(
      {.problem = "helmholtz cells=16 wavenumber=2", .splitting = "combined first=multigrid second=jacobi"});
  const Sparse<double> real = real_part(waves.matrix().entries());
  const auto cycle = nested_splitting<double>(*waves.method().context(Kind::splitting), "first", real);
  Components shifted({.problem = "poisson cells=16 shift=-4", .splitting = "multigrid"});
  CHECK(distance(dense(*cycle), dense(shifted.splitting())) < 1e-6);
  CHECK(distance(dense(*cycle), arma::inv(dense(real))) > 1e-3);
}

}  // namespace
}  // namespace splitlab::test
