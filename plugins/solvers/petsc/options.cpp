#include "options.hpp"

#include <algorithm>
#include <cctype>
#include <map>
#include <sstream>
#include <string_view>

#include <splitlab/core/errors.hpp>
#include <splitlab/core/names.hpp>

namespace splitlab {
namespace {

/// Each line holds a stem and then its endings. It lists what is allowed, so that an option which a later
/// PETSc adds is refused.
constexpr std::string_view solver_options = R"(
ksp_ type pc_side norm_type rtol atol divtol max_it
ksp_ cg_type cg_single_reduction bcgsl_ell gcr_restart lgmres_augment richardson_scale richardson_self_scale
ksp_gmres_ restart classicalgramschmidt modifiedgramschmidt cgs_refinement_type preallocate
ksp_chebyshev_ eigenvalues esteig esteig_steps
pc_ type jacobi_type jacobi_abs eisenstat_omega bjacobi_blocks asm_blocks asm_overlap asm_type
pc_sor_ omega its lits symmetric forward backward local_symmetric local_forward local_backward
pc_factor_ levels fill mat_ordering_type mat_solver_type shift_type shift_amount zeropivot diagonal_fill
pc_factor_ nonzeros_along_diagonal
pc_mg_ type levels cycle_type
pc_composite_ type pcs
pc_fieldsplit_ type detect_saddle_point schur_fact_type schur_precondition block_size
pc_gamg_ type threshold threshold_scale agg_nsmooths aggressive_coarsening square_graph coarse_eq_limit
pc_ml_ maxnlevels maxcoarsesize coarsenscheme dampingfactor threshold
pc_hypre_ type euclid_level parasails_nlevels parasails_thresh parasails_filter parasails_sym
pc_hypre_boomeramg_ cycle_type max_levels max_iter tol truncfactor p_max agg_nl agg_num_paths max_row_sum
pc_hypre_boomeramg_ strong_threshold coarsen_type interp_type measure_type restriction_type no_cf
pc_hypre_boomeramg_ max_coarse_size min_coarse_size relax_weight_all outer_relax_weight_all
pc_hypre_boomeramg_ smooth_type smooth_num_levels
pc_hypre_boomeramg_relax_type_ all down up coarse
pc_hypre_boomeramg_grid_sweeps_ all down up coarse
mat_umfpack_ strategy ordering scale irstep pivot_tolerance sym_pivot_tolerance
mat_cholmod_ factor nmethods supernodal_switch
mat_mumps_ icntl_6 icntl_7 icntl_8 icntl_10 icntl_12 icntl_14 icntl_24 icntl_35 cntl_1 cntl_3 cntl_7
)";

/// The solvers inside a preconditioner take the same options under these.
constexpr std::string_view nesting_prefixes[] = {"fieldsplit_0_", "fieldsplit_1_", "sub_0_",    "sub_1_",
                                                 "sub_",          "mg_levels_",    "mg_coarse_"};

/// Types that run or load other code, or wait for other processes.
constexpr std::string_view foreign_types[] = {"python", "shell", "hpddm", "mpi", "matlab"};

const Names& allowed_names() {
  static const Names names = [] {
    Names list;
    std::istringstream lines{std::string(solver_options)};
    for (std::string line, stem; std::getline(lines, line);) {
      std::istringstream words(line);
      words >> stem;
      for (std::string ending; words >> ending;) list.push_back(stem + ending);
    }
    return list;
  }();
  return names;
}

void check_is_solver_option(const PetscOption& option) {
  // PETSc ignores letter case.
  std::string name = lower_case(option.name.substr(1));
  // Those of `-pc_type ksp`.
  if (name.starts_with("ksp_ksp_") || name.starts_with("ksp_pc_") != (name == "ksp_pc_side"))
    name.erase(0, name.find('_') + 1);
  for (const std::string_view prefix : nesting_prefixes) {
    if (name.starts_with(prefix)) name.erase(0, prefix.size());
  }
  const std::string value = lower_case(option.value);
  const auto is_foreign = [](const std::string& type) { return std::ranges::count(foreign_types, type) > 0; };
  if (std::ranges::count(allowed_names(), name) > 0 && std::ranges::none_of(split_list(value), is_foreign))
    return;
  throw InputError(
      "petsc: an experiment file may only choose and tune a solver, and '{}{}{}' is not among the options "
      "known "
      "to do no more; `splitlab solve` passes any option",
      option.name, value.empty() ? "" : " ", option.value);
}

bool is_option_name(const std::string& word) {
  return word.size() > 1 && word[0] == '-' && std::isalpha(static_cast<unsigned char>(word[1])) != 0;
}

}  // namespace

std::vector<PetscOption> parse_petsc_options(const std::string& text, bool trusted) {
  std::vector<PetscOption> options;
  std::istringstream words(text);
  for (std::string word; words >> word;) {
    if (is_option_name(word)) {
      options.push_back({word, ""});
    } else if (!options.empty() && options.back().value.empty()) {
      options.back().value = word;
    } else {
      throw InputError("petsc: expected an option such as -ksp_type, not '{}'", word);
    }
  }
  if (!trusted) std::ranges::for_each(options, check_is_solver_option);
  return options;
}

void warn_of_overridden_options(const std::vector<PetscOption>& options, Context& context) {
  constexpr const char* tolerance = "use --tolerance, or `tolerance` under [stop] in an experiment file";
  constexpr const char* both = "--tolerance and --max-iterations say when to stop";
  static const std::map<std::string, const char*> advice = {
      {"-ksp_rtol", tolerance},
      {"-ksp_atol",
       "use --measure absolute-residual with --tolerance, or those keys under [stop] in an experiment file"},
      {"-ksp_max_it", "use --max-iterations, or `max_iterations` under [stop] in an experiment file"},
      {"-ksp_divtol", both},
      {"-ksp_min_it", both},
      {"-ksp_convergence_test", both},
      {"-ksp_converged_maxits", both},
      {"-ksp_converged_use_initial_residual_norm", tolerance},
      {"-ksp_converged_use_min_initial_residual_norm", tolerance},
      {"-ksp_initial_guess_nonzero", "use --start"}};
  for (const PetscOption& option : options) {
    const auto found = advice.find(lower_case(option.name));
    if (found == advice.end()) continue;
    context.warn(fmt::format("petsc: {} is ignored, since splitlab starts and stops every solver itself; {}",
                             option.name, found->second));
  }
}

}  // namespace splitlab
