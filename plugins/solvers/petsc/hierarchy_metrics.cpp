#include "hierarchy_metrics.hpp"

#include <petscpkg_version.h>

// PETSc's only public way to BoomerAMG's levels, PCGetCoarseOperators, takes them away from the
// preconditioner. So they are read from hypre's own structures, if the headers are those of the hypre that
// PETSc was built with.
#if defined(PETSC_HAVE_HYPRE) && __has_include(<_hypre_parcsr_ls.h>) && __has_include(<petsc/private/pcimpl.h>)
#include <HYPRE_config.h>
#if HYPRE_RELEASE_NUMBER / 100 == 100 * PETSC_PKG_HYPRE_VERSION_MAJOR + PETSC_PKG_HYPRE_VERSION_MINOR && \
    defined(PETSC_USE_64BIT_INDICES) == (defined(HYPRE_BIGINT) || defined(HYPRE_MIXEDINT))
#define SPLITLAB_READS_BOOMERAMG
#include <_hypre_parcsr_ls.h>
#include <petsc/private/pcimpl.h>
#endif
#endif

namespace splitlab::petsc {
namespace {

struct HierarchySize {
  /// The number of levels, with the finest and the coarsest.
  PetscInt levels = 0;
  /// The entries of the matrices of all levels, over those of the finest.
  double operator_complexity = 0;
};

/// The size of a preconditioner that is built on PCMG, as GAMG and ML are. PETSc gives any other no levels.
std::optional<HierarchySize> size_of_pcmg(PC preconditioner) {
  HierarchySize size;
  check(PCMGGetLevels(preconditioner, &size.levels));
  double grid_complexity = 0;
  // This call fails if a level's matrix cannot count its entries, which is no reason to end the run.
  if (size.levels < 1 ||
      PCMGGetGridComplexity(preconditioner, &grid_complexity, &size.operator_complexity) != 0)
    return std::nullopt;
  return size;
}

std::optional<HierarchySize> size_of_boomeramg([[maybe_unused]] PC preconditioner) {
#ifdef SPLITLAB_READS_BOOMERAMG
  const char* method = nullptr;
  check(PCHYPREGetType(preconditioner, &method));
  if (method == nullptr || std::string_view(method) != "boomeramg") return std::nullopt;
  // The data of PETSc's PCHYPRE begins with the handle of hypre's solver.
  const auto* solver = *static_cast<hypre_ParAMGData**>(preconditioner->data);
  hypre_ParCSRMatrix** matrices = hypre_ParAMGDataAArray(solver);
  if (matrices == nullptr) return std::nullopt;
  const auto entries = [matrices](PetscInt level) {
    // In one process, the diagonal block is the whole matrix.
    const hypre_CSRMatrix* a = hypre_ParCSRMatrixDiag(matrices[level]);
    return static_cast<double>(hypre_CSRMatrixI(a)[hypre_CSRMatrixNumRows(a)]);
  };
  HierarchySize size{.levels = hypre_ParAMGDataNumLevels(solver)};
  for (PetscInt level = 0; level < size.levels; ++level)
    size.operator_complexity += entries(level) / entries(0);
  return size;
#else
  return std::nullopt;
#endif
}

}  // namespace

void report_hierarchy(PC preconditioner, Context& context) {
  const Untimed inspection;
  const auto size =
      has_type(preconditioner, PCHYPRE) ? size_of_boomeramg(preconditioner) : size_of_pcmg(preconditioner);
  if (!size) return;
  context.report("levels", size->levels);
  context.report("operator_complexity", size->operator_complexity);
}

}  // namespace splitlab::petsc
