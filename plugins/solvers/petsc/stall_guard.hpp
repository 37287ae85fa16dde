#pragma once

#include "session.hpp"

namespace splitlab::petsc {

/// Stops PETSc's pipelcg from looping for ever. That method restarts when it meets the square root of a
/// negative number. If this happens in its first step, it repeats that step without ever calling the
/// convergence test. The guard wraps the preconditioner, counts its applications, and returns a NaN when
/// there have been too many since the last test.
class StallGuard {
 public:
  /// Puts the guard in place of the preconditioner of `ksp`, which must have been set up.
  explicit StallGuard(KSP ksp) {
    Mat a = nullptr;
    check(KSPGetOperators(ksp, &a, nullptr));
    check(KSPGetPC(ksp, guarded_.out()));
    check(PetscObjectReference(reinterpret_cast<PetscObject>(PC{guarded_})));
    Handle<PC, PCDestroy> shell;
    check(PCCreate(PETSC_COMM_SELF, shell.out()));
    check(PCSetOperators(shell, a, a));
    check(PCSetType(shell, PCSHELL));
    check(PCShellSetContext(shell, this));
    check(PCShellSetApply(shell, apply));
    check(KSPSetPC(ksp, shell));
  }

  /// The convergence test calls this, which resets the count. Throws Breakdown if the guard has returned a
  /// NaN.
  void check_at_step() {
    if (std::exchange(applications_, 0) <= max_applications_per_step) return;
    throw Breakdown(
        "pipelcg restarts without end, as it does if B is exactly A, or if either is not symmetric "
        "and positive definite; use -ksp_type pipecg or cg");
  }

 private:
  /// This limit is far more than the applications that fill the deepest pipeline in use.
  static constexpr int max_applications_per_step = 100;

  static PetscErrorCode apply(PC shell, Vec from, Vec to) {
    StallGuard* self = nullptr;
    PCShellGetContext(shell, static_cast<void*>(&self));
    if (++self->applications_ > max_applications_per_step) return VecScale(to, NAN);
    return PCApply(self->guarded_, from, to);
  }

  Handle<PC, PCDestroy> guarded_;
  int applications_ = 0;
};

}  // namespace splitlab::petsc
