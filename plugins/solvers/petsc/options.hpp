#pragma once

#include <string>
#include <vector>

#include <splitlab/context.hpp>

namespace splitlab {

struct PetscOption {
  /// With its dash.
  std::string name;
  /// Empty for a flag.
  std::string value;
};

/// Splits `-name value -flag ...`. Unless the text is `trusted`, throws InputError for any option that does
/// more than choose or tune a solver: PETSc's can also load libraries, run Python and write files.
std::vector<PetscOption> parse_petsc_options(const std::string& text, bool trusted);

/// Warns of each option for the outer solver's start or stopping, which the host decides. Those of the
/// solvers inside a preconditioner, such as `-sub_ksp_rtol`, do act.
void warn_of_overridden_options(const std::vector<PetscOption>& options, Context& context);

}  // namespace splitlab
