#pragma once

#include "session.hpp"

namespace splitlab::petsc {

/// PETSc's pipelcg restarts when it meets the root of a negative number. If that happens in its first step,
/// it repeats the step for ever and never asks the convergence test. The guard stands between it and its
/// preconditioner, and breaks that loop with a NaN.
class StallGuard {
 public:
  /// `ksp` must have been set up.
  explicit StallGuard(KSP ksp) {
    Mat a = nullptr;
    check(KSPGetOperators(ksp, &a, nullptr));
    PC own = nullptr;
    check(KSPGetPC(ksp, &own));
    check(PetscObjectReference(reinterpret_cast<PetscObject>(own)));
    *guarded_.out() = own;
    Handle<PC, PCDestroy> shell;
    check(PCCreate(PETSC_COMM_SELF, shell.out()));
    check(PCSetOperators(shell, a, a));
    check(PCSetType(shell, PCSHELL));
    check(PCShellSetContext(shell, this));
    check(PCShellSetApply(shell, apply));
    check(KSPSetPC(ksp, shell));
  }

  /// Call it from the convergence test. Throws Breakdown if the guard has injected a NaN.
  void pass_step() {
    if (std::exchange(applications_, 0) <= most_between_steps) return;
    throw Breakdown(
        "pipelcg restarts without end, as it does if B is exactly A, or if either is not symmetric "
        "and positive definite; use -ksp_type pipecg or cg");
  }

 private:
  /// Far more than it takes to fill the deepest pipeline in use.
  static constexpr int most_between_steps = 100;

  static PetscErrorCode apply(PC shell, Vec from, Vec to) {
    StallGuard* self = nullptr;
    PCShellGetContext(shell, static_cast<void*>(&self));
    if (++self->applications_ > most_between_steps) return VecScale(to, NAN);
    return PCApply(self->guarded_, from, to);
  }

  Handle<PC, PCDestroy> guarded_;
  int applications_ = 0;
};

}  // namespace splitlab::petsc
