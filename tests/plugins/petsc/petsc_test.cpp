#include <doctest/doctest.h>

#include "with_petsc.hpp"

namespace splitlab::test {
namespace {

const std::string flow = "convection-diffusion cells=20 peclet=30";

TEST_CASE("PETSc's methods take the steps that ours do") {
  if (!has_petsc()) return;
  const std::array<std::string, 4> pairs[] = {
      {"poisson cells=24 f=exp(x*y)", "identity", "cg", "-ksp_type cg -pc_type none"},
      {"poisson cells=24 f=exp(x*y)", "ilu", "cg", "-ksp_type cg -pc_type icc"},
      {flow, "identity", "gmres restart=7", "-ksp_gmres_restart 7 -pc_type none"},
      {flow, "ilu", "gmres", ""}};
  for (const auto& [problem, splitting, solver, options] : pairs) {
    const Outcome theirs = petsc(problem, options);
    INFO(theirs.message);
    REQUIRE(theirs.status == Status::converged);
    CHECK(*theirs.iterations ==
          *solve({.problem = problem, .splitting = splitting, .solver = solver}).iterations);
  }
}

TEST_CASE("our nested and relaxation splittings take the steps of PETSc's") {
  if (!has_petsc()) return;
  const std::array<std::string, 3> pairs[] = {
      {"sor omega=1.2", "gmres", "-pc_type sor -pc_sor_forward -pc_sor_omega 1.2"},
      {"gauss-seidel direction=backward", "gmres", "-pc_type sor -pc_sor_backward"},
      {"ssor", "fgmres restart=5", "-ksp_type fgmres -ksp_gmres_restart 5 -pc_type sor"},
      {"combined first=ilu second=jacobi", "gmres",
       "-pc_type composite -pc_composite_type multiplicative -pc_composite_pcs ilu,jacobi"},
      {"combined first=ilu second=jacobi mode=additive", "gmres",
       "-pc_type composite -pc_composite_type additive -pc_composite_pcs ilu,jacobi"},
      {"inner solver=gmres splitting=jacobi steps=3", "fgmres",
       "-ksp_type fgmres -pc_type ksp -ksp_ksp_type gmres -ksp_ksp_pc_side right -ksp_ksp_max_it 3 "
       "-ksp_pc_type jacobi"}};
  for (const auto& [splitting, solver, options] : pairs) {
    const Outcome theirs = petsc(flow, options);
    INFO(options, ": ", theirs.message);
    REQUIRE(theirs.status == Status::converged);
    CHECK(theirs.iterations == solve({.problem = flow, .splitting = splitting, .solver = solver}).iterations);
  }
}

TEST_CASE("PETSc's preconditioners serve our solvers, and our splittings serve PETSc's") {
  if (!has_petsc()) return;
  const std::string grid = "poisson cells=24 f=exp(x*y)";
  const Result ours = solve({.problem = grid, .splitting = "ilu", .solver = "cg"});
  const Case lent{.problem = grid, .splitting = "petsc", .solver = "cg"};
  for (const Outcome& mixed : {with_options(lent, Kind::splitting, "options", "-pc_type icc"),
                               with_options({.problem = grid, .splitting = "ilu", .solver = "petsc"},
                                            Kind::solver, "options", "-ksp_type cg")}) {
    CHECK(steps(mixed) == steps(ours));
    CHECK(mixed.solves == ours.solves);
  }
  CHECK(steps(with_options(lent, Kind::splitting, "options", "-pc_type hypre")) ==
        petsc(grid, "-ksp_type cg -pc_type hypre").iterations);
  CHECK(contains(with_options(lent, Kind::splitting, "options", "-pc_type ksp -ksp_ksp_max_it 2").message,
                 "fgmres"));
  CHECK(contains(with_options(lent, Kind::splitting, "options", "-pc_type sor -pc_sor_forward").message,
                 "symmetric"));
  // Two nested PETSc preconditioners each keep their own options.
  Request both =
      request_for({.problem = flow, .splitting = "combined first=petsc second=petsc", .solver = "petsc"});
  both.splitting.values["second.options"] = "-pc_type jacobi";
  CHECK(steps(run_case(both)) ==
        solve({.problem = flow, .splitting = "combined first=ilu second=jacobi", .solver = "gmres"})
            .iterations);
  CHECK(solve({.problem = "stokes cells=6", .solver = "uzawa inner=petsc"}).ended == "converged");
}

TEST_CASE("PETSc's methods converge from any start, whatever the limit on the steps") {
  if (!has_petsc()) return;
  for (const std::string type :
       {"bcgs",      "bcgsl",  "bicg",       "cg",         "cgls",     "cgne",    "cgs",
        "chebyshev", "cr",     "dgmres",     "fbcgs",      "fbcgsr",   "fcg",     "fgmres",
        "gcr",       "gltr",   "gmres",      "groppcg",    "ibcgs",    "lcd",     "lgmres",
        "lsqr",      "minres", "nash",       "pgmres",     "pipebcgs", "pipecg",  "pipecg2",
        "pipecgrr",  "pipecr", "pipefcg",    "pipefgmres", "pipegcr",  "pipelcg", "pipeprcg",
        "preonly",   "qmrcgs", "richardson", "stcg",       "symmlq",   "tcqmr",   "tfqmr"}) {
    for (const char* start : {"zero", "random"}) {
      const Case asked{.problem = "poisson cells=12 f=exp(x*y)",
                       .solver = "petsc",
                       .stop = {.max_iterations = 2'000'000'000},
                       .start = start};
      const Outcome outcome = with_options(asked, Kind::solver, "options", "-pc_type icc -ksp_type " + type);
      CHECK_MESSAGE(outcome.status == Status::converged, type, " from ", std::string(start), ": ",
                    outcome.message);
    }
  }
  for (const std::string type : {"tsirm", "qcg"}) {
    const Outcome refused = petsc(flow, "-pc_type ksp -ksp_type " + type, {.max_iterations = 1});
    CHECK(refused.status == Status::unsupported);
    CHECK(refused.message.starts_with(type));
  }
}

TEST_CASE("pipelcg does not restart without end, and its solves are counted once") {
  if (!has_petsc()) return;
  int stalls = 0;
  for (const std::string type : {"cholesky", "sor", "ksp", "gamg"})
    stalls +=
        contains(
            petsc("convection-diffusion cells=10 peclet=30", "-ksp_type pipelcg -pc_type " + type).message,
            "without end")
            ? 1
            : 0;
  CHECK(stalls > 0);
  CHECK(petsc("poisson cells=32", "-ksp_type pipelcg -pc_type jacobi", {.max_iterations = 10}).solves == 13);
}

TEST_CASE("a run goes on beyond the steps of one of PETSc's solves") {
  if (!has_petsc()) return;
  const Outcome slow =
      petsc("poisson cells=2", "-ksp_type richardson -ksp_richardson_scale 1.5e-5 -pc_type jacobi",
            {.max_iterations = 2'000'000});
  CHECK(slow.status == Status::converged);
  CHECK(std::abs(static_cast<double>(slow.iterations.value()) - std::log(1e-8) / std::log1p(-1.5e-5)) < 2);
}

TEST_CASE("PETSc is charged for its own work, and not for being judged") {
  if (!has_petsc()) return;
  struct Work {
    std::string options;
    std::int64_t products, solves;
  };
  // The work of ten steps, as PETSc's log reports it in a stand-alone program.
  const Work expected[] = {{"-ksp_type cg", 10, 10},    {"-ksp_type minres", 10, 11},
                           {"-ksp_type gmres", 10, 11}, {"-ksp_type gmres -ksp_pc_side left", 10, 11},
                           {"-ksp_type bcgs", 20, 21},  {"-ksp_type tfqmr", 20, 21},
                           {"-ksp_type fbcgs", 20, 20}};
  for (const auto& [options, products, solves] : expected) {
    for (const char* measure : {"residual", "error"}) {
      const Outcome cut =
          petsc("poisson cells=32", options + " -pc_type jacobi", {.measure = measure, .max_iterations = 10});
      INFO(options);
      CHECK(cut.products == products);
      CHECK(cut.solves == solves);
    }
  }
  CHECK(petsc(flow, "-ksp_type preonly -pc_type lu").products == 0);
  // The norm that CR reports lags far behind its residual.
  const std::string grid = "poisson cells=16 f=exp(x*y)";
  CHECK(steps(petsc(grid, "-ksp_type cr -pc_type icc")) ==
        petsc(grid, "-ksp_type minres -pc_type icc").iterations);
}

TEST_CASE("a stopping option that the host overrides gets a warning, and an inner solver's does not") {
  if (!has_petsc()) return;
  const std::array<std::string, 2> ignored[] = {{"-ksp_rtol 1e-3", "--tolerance"},
                                                {"-KSP_ATOL 1", "--tolerance"},
                                                {"-ksp_divtol 2", "--tolerance"},
                                                {"-ksp_max_it 2", "--max-iterations"}};
  for (const auto& [option, flag] : ignored) {
    const Outcome outcome = petsc(flow, option);
    CHECK(steps(outcome) == steps(petsc(flow, "")));
    CHECK(contains(join(outcome.warnings), flag));
  }
  const Outcome nested = petsc(
      flow, "-ksp_type fgmres -pc_type bjacobi -sub_ksp_type gmres -sub_ksp_rtol 0.1 -sub_ksp_max_it 3");
  CHECK(nested.status == Status::converged);
  CHECK(nested.warnings.empty());
}

TEST_CASE("BiCGStab(l) converges, and multigrid without grids gets a message") {
  if (!has_petsc()) return;
  CHECK(petsc(flow, "-ksp_type bcgsl").status == Status::converged);
  CHECK(petsc(flow, "-ksp_type bcgsl -ksp_bcgsl_ell 4 -pc_type jacobi").status == Status::converged);
  CHECK(contains(petsc(flow, "-pc_type mg").warnings.at(0), "no grids"));
  CHECK(contains(petsc(flow, "-pc_type mg -pc_mg_levels 3").message, "hierarchy of grids"));
  CHECK(contains(petsc(flow, "-pc_type bjacobi -sub_pc_type mg -sub_pc_mg_levels 2").message,
                 "hierarchy of grids"));
}

TEST_CASE("hypre, MUMPS and UMFPACK converge in a few steps, in any measure") {
  if (!has_petsc()) return;
  for (const std::string options :
       {"-ksp_type cg -pc_type hypre -pc_hypre_boomeramg_strong_threshold 0.25",
        "-ksp_type minres -pc_type hypre", "-ksp_type preonly -pc_type lu -pc_factor_mat_solver_type umfpack",
        "-ksp_type preonly -pc_type cholesky -pc_factor_mat_solver_type mumps"}) {
    for (const char* measure : {"residual", "error"}) {
      const Outcome outcome = petsc("poisson cells=32", options, {.measure = measure});
      INFO(options, ": ", outcome.message);
      REQUIRE(outcome.status == Status::converged);
      CHECK(*outcome.iterations < 12);
    }
  }
}

TEST_CASE("PETSc's failures become statuses") {
  if (!has_petsc()) return;
  const Outcome cut = petsc(flow, "-pc_type none", {.max_iterations = 3});
  CHECK(cut.status == Status::max_iterations);
  CHECK(cut.iterations == 3);
  CHECK(petsc("tridiagonal size=2 lower=1 diagonal=1 upper=1 f=i", "-ksp_type preonly -pc_type lu").status ==
        Status::breakdown);
  const Outcome unknown = petsc(flow, "-ksp_type nonesuch");
  CHECK(unknown.bad_input);
  CHECK(contains(unknown.message, "KSP type nonesuch"));
  CHECK(contains(petsc(flow, "-ksp_type bcgs -ksp_gmres_restart 5").message, "had no effect"));
}

}  // namespace
}  // namespace splitlab::test
