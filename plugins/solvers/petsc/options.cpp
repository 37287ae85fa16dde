#include "options.hpp"

#include <algorithm>
#include <cctype>
#include <sstream>

namespace splitlab {
namespace {

/// The options that only choose or tune a solver. Each line holds a stem and then its endings, and the ending
/// `*` stands for all the options of that method. Whatever is not listed here is refused. MUMPS and PARDISO
/// are listed by number, because their other controls open files.
constexpr std::string_view tuning_options = R"(
ksp_ type norm_type rtol atol divtol max_it min_it convergence_test check_norm_iteration lag_norm knoll
ksp_ initial_guess_nonzero fischer_guess guess_* constant_null_space diagonal_scale diagonal_scale_fix
ksp_ error_if_not_converged reuse_preconditioner use_explicittranspose dynamic_tolerance* orthogonalization*
ksp_ agmres_* bcgsl_* cg_* chebyshev_* dgmres_* eksm_* fcg_* fetidp_* fgmres_* gcr_* gmres_* idr_* lcd_*
ksp_ lgmres_* lsqr_* minres_* pipefcg_* pipefgmres_* pipegcr_* pipelcg_* qcg_* richardson_* tsirm_*
ksp_matsolve_ batch_size block_size
ksp_converged_ maxits neg_curve use_initial_residual_norm use_min_initial_residual_norm
pc_ type side use_amat precision asm_* bddc_* bjacobi_* composite_* deflation_* eisenstat_* exotic_* factor_*
pc_ fieldsplit_* gamg_* gasm_* hmg_* hypre_* hypre_parasails_loadbal is_* jacobi_* kaczmarz_* lsc_* mg_* ml_*
pc_ lumped discrete_harmonic parms_* pfmg_* redundant_* smg_* sor_* spai_* svd_* syspfmg_* telescope_*
mat_ type block_size seqaij_type no_inode no_unroll inode_limit baij_mult_version form_explicit_transpose norm
mat_ solver_type solver_package ordering_* factor_on_host solve_on_host coarsen_* partitioning_* graph
mat_ graph_square product_algorithm* schur_complement_ainv_type sell_slice_height aijsell_eager_shadow lmvm_*
mat_ increase_overlap_scalable error_if_failure cholmod_* klu_* spqr_* strumpack_* superlu_* umfpack_*
mat_product_ clear
mat_mumps_ cntl_1 cntl_2 cntl_3 cntl_4 cntl_5 cntl_7
mat_mumps_icntl_ 6 7 8 10 11 12 13 14 15 19 20 23 24 25 26 27 28 29 31 33 35 36 37 38 40 47 48 49 56 58
mat_mkl_pardiso_ 1 2 4 8 10 11 13 21 24 25
mat ptap_via matmult_via matmatmult_via rart_via transposematmult_via mattransmult_via
sub_schurs_ discrete_harmonic hermitian posdef symmetric
)";

/// The ending `*` does not cover an option whose name holds one of these: such options read or write.
constexpr std::string_view input_output_words[] = {"view",  "monitor", "print",  "verbose", "_prl",  "debug",
                                                   "check", "dump",    "plot",   "draw",    "_log",  "save",
                                                   "load",  "file",    "tmpdir", "_ooc",    "python"};

/// The values of a type option, such as `-pc_type`, that run or load other code, or wait for other processes.
constexpr std::string_view foreign_types[] = {"python", "shell", "hpddm", "mpi", "matlab"};

/// Strips the prefixes that PETSc gives to the solvers inside a preconditioner, to any depth. What remains
/// begins at the last of the words `ksp`, `pc` and `mat`: `-fieldsplit_0_mg_levels_2_pc_type` gives
/// `pc_type`.
std::string_view without_prefixes(std::string_view name) {
  std::size_t start = 1;
  for (const std::string_view word : {"_ksp_", "_pc_", "_mat_"}) {
    if (const std::size_t found = name.rfind(word); found != name.npos) start = std::max(start, found + 1);
  }
  return name.substr(start);
}

bool is_tuning_option(const std::string& name) {
  const bool does_input_output = std::ranges::any_of(
      input_output_words, [&](std::string_view word) { return name.find(word) != name.npos; });
  const std::string_view own_name = without_prefixes(name);
  std::istringstream lines{std::string(tuning_options)};
  for (std::string line, stem; std::getline(lines, line);) {
    std::istringstream words(line);
    words >> stem;
    for (std::string ending; words >> ending;) {
      const std::string listed = stem + ending.substr(0, ending.find('*'));
      if (ending.ends_with('*') ? own_name.starts_with(listed) && !does_input_output : own_name == listed)
        return true;
    }
  }
  return false;
}

void check_only_tunes(const PetscOption& option) {
  // PETSc ignores letter case.
  const std::string name = lower_case(option.name), value = lower_case(option.value);
  // No value may look like a path or a viewer, but hypre has smoothers with names such as SOR/Jacobi.
  const bool is_path = value.find_first_of(name.find("relax_type") == name.npos ? ":/" : ":") != value.npos;
  const auto is_foreign = [](const std::string& type) { return std::ranges::count(foreign_types, type) > 0; };
  if (is_tuning_option(name) && !is_path && std::ranges::none_of(split_list(value), is_foreign)) return;
  throw InputError(
      "petsc: an experiment file may only choose and tune a solver, and '{}{}{}' is not among the options "
      "known to do no more; `splitlab solve` passes any option",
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
  if (!trusted) std::ranges::for_each(options, check_only_tunes);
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
