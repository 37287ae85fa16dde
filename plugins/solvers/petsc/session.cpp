#include "session.hpp"

#include "common/lone_mpi.hpp"

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>
#endif

namespace splitlab::petsc {
namespace {

std::string latest_error;
std::recursive_mutex petsc_mutex;
/// The number of Scopes that exist. It exceeds 1 while PETSc applies a splitting that itself calls PETSc.
int open_scopes = 0;

/// PETSc's error handler. It keeps the message for `check`, and prints nothing.
PetscErrorCode remember_error_message(MPI_Comm, int, const char*, const char*, PetscErrorCode code,
                                      PetscErrorType type, const char* message, void*) {
  if (type == PETSC_ERROR_INITIAL) latest_error = message != nullptr ? message : "";
  return code;
}

void start_petsc() {
#ifdef __SANITIZE_ADDRESS__
  const __lsan::ScopedDisabler mpi_never_frees_its_start_up;
#endif
  keep_mpi_alone();
  // PETSc must read no options from the environment, since a result may depend only on what its case
  // declares.
  unsetenv("PETSC_OPTIONS");
  unsetenv("PETSC_OPTIONS_YAML");
  static std::array<const char*, 4> words = {"splitlab", "-skip_petscrc", "-no_signal_handler", nullptr};
  static int count = words.size() - 1;
  static auto** arguments = const_cast<char**>(words.data());
  check(PetscInitialize(&count, &arguments, nullptr, nullptr));
  check(PetscPushErrorHandler(remember_error_message, nullptr));
  // Products and solves are counted from PETSc's log. Logging vector operations too would only slow PETSc
  // down.
  check(PetscLogDefaultBegin());
  check(VecInitializePackage());
  check(PetscLogEventExcludeClass(VEC_CLASSID));
  check(MatInitializePackage());
  check(PCInitializePackage());
}

/// The identifier of a logged event. It is cached, since it is needed at every step.
PetscLogEvent event_named(const char* name) {
  static std::map<const char*, PetscLogEvent> known;
  const auto [event, is_new] = known.try_emplace(name);
  if (is_new) PetscLogEventGetId(name, &event->second);
  return event->second;
}

/// What PETSc has logged of an event. All its counts are zero if the event has not happened yet.
PetscEventPerfInfo logged_event(const char* event) {
  PetscEventPerfInfo logged{};
  return PetscLogEventGetPerfInfo(0, event_named(event), &logged) == 0 ? logged : PetscEventPerfInfo{};
}

/// Ends the logged events that an error has left open. Otherwise PETSc would take all later events of the
/// same name for parts of the open one, and would not count them.
void close_open_events() {
  for (const char* event : {"MatMult", "MatMultTranspose", "PCApply"}) {
    for (int open = logged_event(event).depth; open > 0; --open)
      PetscLogEventEnd(event_named(event), nullptr, nullptr, nullptr, nullptr);
  }
}

/// Refuses or warns about PETSc's geometric multigrid. It is given no grids, so it has one level, and it
/// crashes if it is asked for more.
void check_multigrid(const std::vector<PetscOption>& options, Context& context) {
  constexpr const char* advice = "use `-pc_type gamg`, `-pc_type hypre`, or the splitting multigrid";
  for (const auto& [name, value] : options) {
    const std::string option = lower_case(name);
    if (!option.ends_with("pc_type") || (lower_case(value) != "mg" && lower_case(value) != "exotic"))
      continue;
    const std::string levels = option.substr(0, option.rfind("type")) + "mg_levels";
    const auto asks_for_levels = [&](const PetscOption& other) {
      return lower_case(other.name) == levels && other.value != "1";
    };
    if (lower_case(value) == "exotic" || std::ranges::any_of(options, asks_for_levels))
      throw Unsupported("petsc: {} {} needs a hierarchy of grids, which PETSc is not given; {}", name, value,
                        advice);
    context.warn(fmt::format("petsc: {} mg is given no grids, so it only smooths; {}", name, advice));
  }
}

using OwnedNullSpace = Handle<MatNullSpace, MatNullSpaceDestroy>;

/// Makes `space` the span of the orthonormal columns of `basis`. PETSc goes on using the memory of `basis`.
void create_null_space(arma::mat& basis, OwnedNullSpace& space) {
  std::deque<View> views;
  std::vector<Vec> columns(basis.n_cols);
  for (std::size_t j = 0; j < basis.n_cols; ++j) columns[j] = views.emplace_back(basis.unsafe_col(j));
  check(MatNullSpaceCreate(PETSC_COMM_SELF, PETSC_FALSE, static_cast<PetscInt>(columns.size()),
                           columns.data(), space.out()));
}

/// PETSc calls this to remove from x its component in a null space that is too large to hand over as vectors.
PetscErrorCode project_out(MatNullSpace, Vec x, void* null_space) {
  PetscInt size = 0;
  double* entries = nullptr;
  VecGetSize(x, &size);
  VecGetArray(x, &entries);
  Vector<double> in_place(entries, size, /*copy_aux_mem=*/false, /*strict=*/true);
  static_cast<const NullSpace<double>*>(null_space)->project_out(in_place);
  return VecRestoreArray(x, &entries);
}

}  // namespace

Session::Session(const Problem<double>& problem, Context& context) {
  const Untimed assembly;
  layout_ = &problem.layout();
  given_ = parse_petsc_options(context.text("options"), context.run().trusted);
  check_multigrid(given_, context);
  if (PetscInitializeCalled == PETSC_FALSE) start_petsc();
  check(PetscOptionsCreate(options_.out()));
  for (const auto& [name, value] : given_)
    check(PetscOptionsSetValue(options_, name.c_str(), value.empty() ? nullptr : value.c_str()));
  const Scope scope(*this);
  assemble(problem.matrix());
  attach_null_spaces(context);
}

void Session::assemble(const Operator<double>& matrix) {
  const Sparse<double>& a = matrix.entries();
  starts_.assign(a.starts().begin(), a.starts().end());
  indices_.assign(a.indices().begin(), a.indices().end());
  values_ = a.values();
  const auto order = static_cast<PetscInt>(a.rows());
  check(MatCreateSeqAIJWithArrays(PETSC_COMM_SELF, order, order, starts_.data(), indices_.data(),
                                  values_.data(), matrix_.out()));
  if (matrix.is_hermitian()) check(MatSetOption(matrix_, MAT_SYMMETRIC, PETSC_TRUE));
  PetscInt block_size = static_cast<PetscInt>(layout_->block_size);
  // PETSc would let a block size above 1 override this option without a word.
  const auto functions = std::ranges::find(given_, "-pc_hypre_boomeramg_numfunctions", &PetscOption::name);
  const auto contradicts_option = [&] {
    return functions != given_.end() && parse_number(functions->value) != block_size;
  };
  if (contradicts_option()) block_size = 1;
  check(PetscOptionsGetInt(options_, nullptr, "-mat_block_size", &block_size, nullptr));
  if (block_size < 1 || order % block_size != 0)
    throw InputError("petsc: -mat_block_size is {}, which does not divide the {} unknowns", block_size,
                     order);
  if (block_size > 1 && contradicts_option())
    throw InputError("petsc: -mat_block_size and {} differ; give only one", functions->name);
  check(MatSetBlockSize(matrix_, block_size));
  std::array<char, 64> type{};
  check(PetscOptionsGetString(options_, nullptr, "-mat_type", type.data(), type.size(), nullptr));
  if (type[0] != 0) check(MatConvert(matrix_, type.data(), MAT_INPLACE_MATRIX, matrix_.out()));
}

void Session::attach_null_spaces(Context& context) {
  // PETSc stores each vector at full length, and GAMG has a fixed array for those of the near-null space.
  constexpr std::size_t most_null_vectors = 16, most_near_null_vectors = 100;
  if (const NullSpace<double>& null_space = layout_->null_space; !null_space.empty()) {
    const bool is_large = null_space.dimension() > most_null_vectors;
    if (!is_large) null_basis_ = null_space.basis();
    OwnedNullSpace space;
    create_null_space(null_basis_, space);
    if (is_large)
      check(MatNullSpaceSetFunction(space, project_out, const_cast<NullSpace<double>*>(&null_space)));
    check(MatSetNullSpace(matrix_, space));
    if (null_space.is_shared_with_adjoint) check(MatSetTransposeNullSpace(matrix_, space));
  }
  if (layout_->near_null_space.n_cols > most_near_null_vectors) {
    context.warn(fmt::format("petsc: the near-null space is left out, since it has more than {} vectors",
                             most_near_null_vectors));
  } else if (!layout_->near_null_space.is_empty()) {
    near_null_basis_ = NullSpace<double>(layout_->near_null_space).basis();
    OwnedNullSpace space;
    create_null_space(near_null_basis_, space);
    check(MatSetNearNullSpace(matrix_, space));
  }
}

void Session::prepare(PC preconditioner) const {
  if (has_type(preconditioner, PCEISENSTAT))
    throw Unsupported("eisenstat iterates on another system, so its steps cannot be judged; use sor");
  const auto nodes = static_cast<PetscInt>(layout_->coordinates.n_rows);
  const auto dim = static_cast<PetscInt>(layout_->coordinates.n_cols);
  PetscInt block_size = 1;
  check(MatGetBlockSize(matrix_, &block_size));
  // There may be no coordinates, or -mat_block_size may have grouped the unknowns into other nodes.
  if (static_cast<std::size_t>(nodes) * block_size + 1 != starts_.size()) return;
  // GAMG makes rigid-body modes of the coordinates, which would replace a given near-null space. It can do
  // so only for a node of displacements, with or without rotations.
  const bool has_modes =
      block_size == 1 || (dim > 1 && (block_size == dim || block_size == dim * (dim + 1) / 2));
  const bool suits_gamg = has_type(preconditioner, PCGAMG) && has_modes && near_null_basis_.is_empty();
  // Only GAMG and ML get the coordinates. BDDC and AMS need more than a matrix anyway, and fieldsplit would
  // pass the coordinates to an inner GAMG without the check above.
  if (!suits_gamg && !has_type(preconditioner, PCML)) return;
  arma::mat node_by_node = layout_->coordinates.t();
  check(PCSetCoordinates(preconditioner, dim, nodes, node_by_node.memptr()));
}

Session::Scope::Scope(const Session& session) : lock_(petsc_mutex) {
  count_logged_work();
  check(PetscOptionsPush(session.options_));
  ++open_scopes;
}

Session::Scope::~Scope() {
  count_logged_work();
  PetscOptionsPop();
  if (--open_scopes == 0) close_open_events();
}

bool Session::has_option(const char* name) const {
  PetscBool is_given = PETSC_FALSE;
  check(PetscOptionsHasName(options_, nullptr, name, &is_given));
  return is_given == PETSC_TRUE;
}

WorkCount take_logged_work() {
  static WorkCount seen;
  const WorkCount before =
      std::exchange(seen, {logged_event("MatMult").count + logged_event("MatMultTranspose").count,
                           logged_event("PCApply").count});
  return {seen.products - before.products, seen.solves - before.solves};
}

void count_logged_work() {
  const WorkCount work = take_logged_work();
  count_products(work.products);
  count_solves(work.solves);
}

void check(PetscErrorCode code) {
  switch (code) {
    case 0:
      return;
    case PETSC_ERR_MEM:
      throw std::bad_alloc();
    case PETSC_ERR_ARG_UNKNOWN_TYPE:
    case PETSC_ERR_ARG_OUTOFRANGE:
    case PETSC_ERR_ARG_WRONG:
    case PETSC_ERR_USER:
      throw InputError("petsc: {}", latest_error);
    case PETSC_ERR_SUP:
    case PETSC_ERR_SUP_SYS:
    case PETSC_ERR_MISSING_FACTOR:
      throw Unsupported("petsc: {}", latest_error);
    default:
      throw Breakdown("petsc: {}", latest_error);
  }
}

void Session::check_options_were_used() const {
  PetscInt count = 0;
  char **names = nullptr, **values = nullptr;
  check(PetscOptionsLeftGet(options_, &count, &names, &values));
  const std::string first = count > 0 ? names[0] : "";
  check(PetscOptionsLeftRestore(options_, &count, &names, &values));
  if (!first.empty())
    throw InputError("petsc: the option -{} had no effect: it is mistyped, or another solver's", first);
}

}  // namespace splitlab::petsc
