#include <doctest/doctest.h>

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <set>
#include <sstream>

#include "with_petsc.hpp"

namespace splitlab::test {
namespace {

/// The first option makes PETSc stop at once, so no later one is ever acted on.
bool is_refused_in_a_file(const std::string& option) {
  const Outcome outcome = petsc("poisson cells=2", "-mat_block_size 0 " + option);
  return outcome.bad_input && contains(outcome.message, "may only choose and tune");
}

TEST_CASE("an experiment file may tune any solver, at any depth") {
  if (!has_petsc()) return;
  for (const std::string options :
       {"-pc_type hypre -pc_hypre_boomeramg_numfunctions 3 -pc_hypre_boomeramg_nodal_coarsen 1",
        "-pc_type hypre -pc_hypre_boomeramg_relax_type_down SOR/Jacobi -pc_hypre_boomeramg_interp_type ext+i",
        "-pc_type gamg -mg_levels_1_ksp_max_it 3 -mg_levels_1_pc_type sor -pc_gamg_esteig_ksp_type cg",
        "-pc_type gamg -mg_coarse_pc_type redundant -mg_coarse_redundant_pc_type svd",
        "-pc_type asm -pc_asm_local_blocks 4 -sub_pc_type ksp -sub_ksp_ksp_max_it 2 -sub_ksp_ksp_pc_side "
        "right",
        "-mat_block_size 3 -pc_type fieldsplit -fieldsplit_2_pc_type bjacobi "
        "-fieldsplit_2_sub_pc_factor_levels 1",
        "-pc_type lu -pc_factor_mat_solver_type mumps -mat_mumps_icntl_23 100 -mat_mumps_cntl_4 1e-12",
        "-mat_block_size 3 -mat_type baij -pc_type pbjacobi"}) {
    const Outcome outcome = petsc("poisson cells=16", "-ksp_type fgmres " + options);
    CHECK_MESSAGE(outcome.status == Status::converged, options, ": ", outcome.message);
  }
  CHECK(contains(petsc("poisson cells=16", "-mat_block_size 2").message, "does not divide the 225"));
  CHECK(petsc("poisson cells=16", "-ksp_diagonal_scale").status == Status::unsupported);
}

TEST_CASE("of the options that PETSc's help lists, only those of input and output are refused") {
  if (!has_petsc()) return;
  const Scratch folder;
  std::set<std::string> viewers, others;
  for (const char* method :
       {"-pc_type gamg", "-pc_type hypre -ksp_type cg", "-pc_type asm -ksp_type dgmres",
        "-pc_type gasm -ksp_type bcgsl", "-pc_type fieldsplit -mat_block_size 3 -ksp_type fcg",
        "-pc_type lu -pc_factor_mat_solver_type umfpack -ksp_type minres",
        "-pc_type cholesky -pc_factor_mat_solver_type cholmod -ksp_type chebyshev"}) {
    const Output help =
        shell(folder,
              fmt::format("splitlab solve --problem poisson cells=16 --solver petsc 'options=-help {}' 2>&1",
                          method));
    std::istringstream lines(help.out);
    for (std::string line; std::getline(lines, line);) {
      if (!line.starts_with("  -")) continue;
      const std::string name = line.substr(2, line.find_first_of(" :", 2) - 2);
      const std::string meaning = lower_case(line);
      const auto mentions = [&](const char* word) { return contains(meaning, word); };
      if (mentions("[:[filename]")) viewers.insert(name);
      const bool is_of_solver = contains(name, "ksp_") || contains(name, "pc_") || contains(name, "mat_");
      if (is_of_solver &&
          std::ranges::none_of(std::array{"view", "monitor", "print", "_log", "dump", "plot", "test", "_prl"},
                               mentions))
        others.insert(name);
    }
  }
  REQUIRE(viewers.size() > 20);
  REQUIRE(others.size() > 200);
  for (const std::string& name : viewers) CHECK_MESSAGE(is_refused_in_a_file(name), name);
  for (const std::string& name : others) CHECK_MESSAGE(!is_refused_in_a_file(name), name);
}

TEST_CASE("an experiment file cannot make PETSc write a file or load a library") {
  if (!has_petsc()) return;
  const Scratch folder;
  const std::string target = folder / "written.txt";
  for (const char* name : {"-ksp_view",
                           "-KSP_MONITOR",
                           "-sub_ksp_view_mat",
                           "-options_file",
                           "-dll_append",
                           "-log_view",
                           "-info",
                           "-ksp_converged_reason",
                           "-pc_gamg_esteig_ksp_converged_reason",
                           "-ksp_monitor_python",
                           "-pc_python_type",
                           "-pc_bddc_load",
                           "-pc_bddc_save",
                           "-pc_mg_dump_binary",
                           "-pc_hypre_mat_view",
                           "-mat_coarsen_view",
                           "-pc_fieldsplit_gkb_monitor",
                           "-mat_mumps_ooc_tmpdir",
                           "-mat_mumps_icntl_22",
                           "-mat_mumps_icntl_3",
                           "-pc_bddc_coarse_mat_mumps_icntl_22",
                           "-mat_factor_dump_on_error",
                           "-pc_nn_save_coarse_matrix"}) {
    for (const std::string& value : {std::string(), std::string("1"), target})
      CHECK_MESSAGE(is_refused_in_a_file(name + (" " + value)), std::string(name), " ", value);
  }
  for (const std::string& option :
       {"-pc_gamg_unheard_of " + target, "-pc_gamg_unheard_of binary:" + target,
        std::string("-pc_type Python"), std::string("-pc_composite_pcs ilu,python"),
        std::string("-mat_type shell")})
    CHECK_MESSAGE(is_refused_in_a_file(option), option);
  CHECK(std::filesystem::is_empty(folder.path()));
  CHECK(shell(folder,
              "splitlab solve --problem poisson cells=8 --solver petsc 'options=-ksp_view :written.txt'")
            .exit_code == 0);
  CHECK(contains(folder.read("written.txt"), "gmres"));
}

}  // namespace
}  // namespace splitlab::test
