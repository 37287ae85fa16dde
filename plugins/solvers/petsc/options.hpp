#pragma once

#include <splitlab/context.hpp>

// Reads the parameter `options`, and decides which of PETSc's options an experiment file may use.
namespace splitlab {

struct PetscOption {
  /// The name includes its leading dash.
  std::string name;
  /// The value is empty if the option is a flag.
  std::string value;
};

/// Splits the text `-name value -flag ...` into options. Unless the text is `trusted`, throws InputError for
/// any option that does more than choose or tune a solver, since other options of PETSc can load libraries,
/// run Python and write files.
std::vector<PetscOption> parse_petsc_options(const std::string& text, bool trusted);

/// Warns about each option that says how the outer solver starts or stops, because the host decides both. The
/// same options of a solver inside a preconditioner, such as `-sub_ksp_rtol`, do take effect.
void warn_of_overridden_options(const std::vector<PetscOption>& options, Context& context);

}  // namespace splitlab
