// Subdomains and clusters with a splitting in place of the exact solve, their adjoints, and the count of
// work.
#include "host/run_case.hpp"
#include "support/components.hpp"
#include "support/dense.hpp"
#include "sweep_counts.hpp"

namespace splitlab::test {
namespace {

const std::string convected = "convection-diffusion cells=13 peclet=30";

void check_same_run(const Case& nested, const Case& flat) {
  const Result first = solve(nested), second = solve(flat);
  INFO(nested.problem, " | ", nested.splitting, " | ", nested.solver, ": ", first.message);
  REQUIRE(first.ended == "converged");
  CHECK(first.iterations == second.iterations);
  CHECK(largest_difference(first.y, second.y) < 1e-11);
}

void check_same_splitting(Case asked, const std::string& flat) {
  const Case nested = asked;
  asked.splitting = flat;
  check_same_run(nested, asked);
}

TEST_CASE("as a B, a cover with `local` equals the flat method") {
  const std::string rough = "elliptic cells=12 k=1+9*x*y";
  check_same_splitting({rough, "subdomains parts=1 local=ssor local.omega=1.4", "", "cg"}, "ssor omega=1.4");
  check_same_splitting({convected, "clusters parts=1 local=ilu", "", "gmres"}, "ilu");
  check_same_splitting({rough, "clusters parts=3 parts_y=2 local=jacobi", "", "cg"}, "jacobi");
  // A line has no fill, so its incomplete factors are exact.
  check_same_splitting({rough, "clusters parts=11 local=ilu", "", "cg"}, "clusters parts=11");
  check_same_splitting({rough, "subdomains parts=3 overlap=1 local=inner local.solver=direct", "", "cg"},
                       "subdomains parts=3 overlap=1");
  // The inner cover cuts the grid of its piece.
  check_same_splitting(
      {"poisson cells=13", "clusters parts=2 local=clusters local.parts=1 local.parts_y=3", "", "cg"},
      "clusters parts=2 parts_y=3");
  check_same_splitting({rough, "subdomains parts=3 parts_y=3 ordering=multicolour", "", "cg"},
                       "subdomains parts=3 parts_y=3");
}

TEST_CASE("in the schemes, an exact `local` changes nothing and an inexact one only the rate") {
  for (const std::string cover : {"subdomains parts=3", "clusters parts=3 overlap=1"}) {
    for (const char* solver : {"multicomponent scheme=sequential", "multicomponent scheme=parallel"}) {
      Case asked{"poisson cells=12", cover + " local=inner local.solver=direct", "", solver};
      check_same_splitting(asked, cover);
      const Result exact = solve(asked);
      for (const char* local : {"ilu", "ssor local.omega=1.2", "inner local.solver=gmres local.steps=3"}) {
        asked.splitting = cover + " local=" + local;
        asked.threads = 2;
        const Result inexact = solve(asked);
        INFO(asked.splitting, " | ", asked.solver, ": ", inexact.message);
        REQUIRE(inexact.ended == "converged");
        CHECK(inexact.iterations != exact.iterations);
        CHECK(largest_difference(inexact.y, exact.y) < 1e-8);
      }
    }
  }
  check_same_splitting({"navier-stokes cells=6 viscosity=0.1", "subdomains local=inner local.solver=direct",
                        "", "multicomponent"},
                       "subdomains");
}

TEST_CASE("a cover is as variable and as unsymmetric as its `local`") {
  Case asked{"poisson cells=12", "subdomains local=inner local.solver=cg local.steps=3", "", "gmres"};
  CHECK(contains(solve(asked).message, "fgmres"));
  asked.solver = "fgmres";
  CHECK(solve(asked).ended == "converged");
  asked.solver = "multicomponent";
  asked.record.radius = true;
  const Result variable = solve(asked);
  CHECK(variable.ended == "converged");
  CHECK(!variable.metrics.contains("spectral_radius"));
  asked.splitting = "subdomains local=ilu";
  CHECK(solve(asked).metrics.contains("spectral_radius"));
  CHECK(contains(solve({"poisson cells=12", "clusters local=sor", "", "cg"}).message, "symmetric"));
}

TEST_CASE("(B^-1 x, y) = (x, B^-* y), with and without `local`") {
  const DenseSystem system(tridiagonal_rows(9, {-1, 0.3}, {3, 1}, {-0.2, 1}), Column(9, 1));
  for (const char* splitting :
       {"subdomains parts=3 overlap=1", "clusters parts=2 local=ssor", "subdomains parts=2 local=sor",
        "clusters parts=4 ordering=multicolour local=ilu"}) {
    Components<Complex> built({.problem = system.problem(), .splitting = splitting});
    const auto x = random_vector<Complex>(9, 1), y = random_vector<Complex>(9, 2);
    Vector<Complex> image(9);
    built.splitting().apply_adjoint(y, image);
    CHECK(std::abs(splitlab::dot(built.splitting()(x), y) - splitlab::dot(x, image)) < 1e-13);
    CHECK(std::abs(splitlab::dot(built.splitting()(x), y) - splitlab::dot(x, built.splitting()(y))) > 1e-3);
  }
  for (const char* solver : {"cgls", "craig"}) {
    for (const char* splitting : {"subdomains parts=3", "clusters local=ilu", "directions"})
      CHECK(solve({convected, splitting, "", solver}).ended == "converged");
  }
}

TEST_CASE("block Jacobi and additive Schwarz take the steps that PETSc's do") {
  if (!std::filesystem::exists(build_dir() / "lib/splitlab/plugins/petsc-solvers.so"))
    return skip("PETSc is not installed");
  const std::string jacobi = "-pc_type bjacobi -pc_bjacobi_blocks 4 -sub_pc_type ";
  const std::string schwarz = "-pc_type asm -pc_asm_type basic -pc_asm_blocks 4 ";
  const std::string banded = "tridiagonal size=48 lower=-1.3 diagonal=2.1 upper=-0.7";
  const std::array<std::string, 4> pairs[] = {
      {"poisson cells=25 f=exp(x*y)", "parts=1 parts_y=4 local=ilu", "cg", "-ksp_type cg " + jacobi + "icc"},
      {"poisson cells=25 f=exp(x*y)", "parts=1 parts_y=4 local=ssor", "cg", "-ksp_type cg " + jacobi + "sor"},
      {convected, "parts=1 parts_y=4", "gmres", jacobi + "lu"},
      {convected, "parts=1 parts_y=4 local=ilu", "gmres", jacobi + "ilu"},
      {banded, "parts=4 overlap=2 local=jacobi", "gmres", schwarz + "-pc_asm_overlap 2 -sub_pc_type jacobi"},
      {convected, "parts=1 parts_y=4 overlap=1 local=ilu", "gmres",
       schwarz + "-pc_asm_overlap 1 -sub_pc_type ilu"}};
  for (const auto& [problem, cuts, solver, options] : pairs) {
    Request request = request_for({.problem = problem, .solver = "petsc"});
    request.choice(Kind::solver).values["options"] = options;
    const Outcome theirs = run_case(request, {});
    INFO(options, ": ", theirs.message);
    REQUIRE(theirs.status == Status::converged);
    CHECK(theirs.iterations.value() == solve({problem, "clusters " + cuts, "", solver}).iterations.value());
  }
}

TEST_CASE("a sweep counts as a product and a solve, beside the work of `local`, whatever is recorded") {
  struct Work {
    std::string problem, splitting;
    int products, solves;
  };
  for (const auto& [problem, splitting, products, solves] :
       {Work{"poisson cells=8", "directions", 1, 1}, Work{"stokes cells=6", "directions", 1, 1},
        Work{"navier-stokes cells=6", "directions", 2, 1},
        Work{"poisson cells=8", "subdomains parts=3", 1, 1},
        Work{"poisson cells=8", "clusters parts=3 local=ilu", 1, 4}}) {
    Case asked{problem, splitting, "constant tau=0.005", "multicomponent", {.max_iterations = 20}};
    for (const bool recorded : {false, true}) {
      if (recorded) asked.record = {.history = {"error"}, .radius = true};
      const Result result = solve(asked);
      INFO(problem, " | ", splitting);
      CHECK(result.products == 1 + 20 * products);
      CHECK(result.solves == 20 * solves);
    }
  }
}

}  // namespace
}  // namespace splitlab::test
