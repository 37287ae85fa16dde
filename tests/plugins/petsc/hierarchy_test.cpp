// The metrics `levels` and `operator_complexity` of `petsc`, against what PETSc and hypre print themselves.
#include <fmt/core.h>

#include <sstream>

#include "with_petsc.hpp"

namespace splitlab::test {
namespace {

const std::string mesh = "fem-diffusion cells=60";

/// The numbers that follow each occurrence of `label`.
std::vector<double> numbers_after(const std::string& text, const std::string& label) {
  std::vector<double> numbers;
  for (auto at = text.find(label); at != text.npos; at = text.find(label, at + 1))
    std::istringstream(text.substr(at + label.size(), 40)) >> numbers.emplace_back();
  return numbers;
}

std::string printed_by_petsc(const std::string& problem, const std::string& options) {
  const Scratch folder;
  return shell(folder,
               fmt::format("splitlab solve --problem {} --solver petsc 'options={}' 2>&1", problem, options))
      .out;
}

/// Checks the metrics of both the solver and the splitting. The peers print six digits.
void check_metrics(const std::string& problem, const std::string& options, double levels, double complexity) {
  INFO(problem, " ", options);
  const Outcome as_splitting = with_options({.problem = problem, .splitting = "petsc", .solver = "gmres"},
                                            Kind::splitting, "options", options);
  for (const Outcome& outcome : {petsc(problem, options), as_splitting}) {
    CHECK(steps(outcome) < 100);
    CHECK(outcome.metrics.at("levels") == levels);
    CHECK(outcome.metrics.at("operator_complexity") == doctest::Approx(complexity).epsilon(1e-5));
  }
}

TEST_CASE("the size of GAMG's hierarchy is the one that -ksp_view shows") {
  if (!has_petsc()) return;
  for (const std::string problem : {"fem-diffusion cells=60", "elasticity cells=30", "poisson cells=3"}) {
    const std::string view = printed_by_petsc(problem, "-pc_type gamg -ksp_view");
    check_metrics(problem, "-pc_type gamg", numbers_after(view, "levels=").at(0),
                  numbers_after(view, "operator =").at(0));
  }
}

TEST_CASE("the size of BoomerAMG's hierarchy is the one that its statistics show") {
  if (!has_petsc()) return;
  for (const std::string& problem :
       {mesh, std::string("elasticity cells=20"), std::string("poisson cells=3")}) {
    for (const std::string options : {"-pc_type hypre", "-pc_type hypre -pc_hypre_boomeramg_agg_nl 1",
                                      "-pc_type hypre -pc_hypre_boomeramg_max_levels 3"}) {
      const std::string statistics =
          printed_by_petsc(problem, options + " -pc_hypre_boomeramg_print_statistics");
      check_metrics(problem, options, numbers_after(statistics, "Num levels =").at(0),
                    numbers_after(statistics, "operator =").at(0));
    }
  }
}

TEST_CASE("a preconditioner without levels reports none") {
  if (!has_petsc()) return;
  for (const std::string options : {"", "-pc_type jacobi", "-pc_type hypre -pc_hypre_type euclid",
                                    "-pc_type hypre -pc_hypre_type parasails"}) {
    const Outcome outcome = petsc("poisson cells=16", options);
    CHECK(steps(outcome) > 0);
    CHECK_FALSE(outcome.metrics.contains("levels"));
    CHECK_FALSE(outcome.metrics.contains("operator_complexity"));
  }
}

TEST_CASE("PETSc's solver leaves the metrics of our own multigrid as they are") {
  if (!has_petsc()) return;
  const Result inside = solve({.problem = mesh, .splitting = "amg", .solver = "petsc"});
  CHECK(inside.metrics == solve({.problem = mesh, .splitting = "amg", .solver = "gmres"}).metrics);
}

}  // namespace
}  // namespace splitlab::test
