#pragma once

#include "session.hpp"

namespace splitlab::petsc {

/// Reports the metrics `levels` and `operator_complexity`, as the splitting `amg` defines them, if
/// `preconditioner` is one of PETSc's multigrid methods or BoomerAMG. Call it after the set-up. It only reads
/// the hierarchy, and is not timed.
void report_hierarchy(PC preconditioner, Context& context);

}  // namespace splitlab::petsc
