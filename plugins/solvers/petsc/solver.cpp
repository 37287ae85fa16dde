#include <splitlab/core/stopwatch.hpp>
#include <splitlab/plugin.hpp>

#include "session.hpp"

namespace splitlab::petsc {
namespace {

class Petsc final : public Solver<double> {
 public:
  static Description describe() {
    return {.summary =
                "Any of PETSc's solvers, with hypre, MUMPS and UMFPACK, under splitlab's stopping rule. A "
                "splitting other than "
                "the identity is its preconditioner",
            .parameters = {
                param::text("options",
                            "as on PETSc's command line, such as `-ksp_type cg -pc_type hypre`; without "
                            "any, GMRES(30) with ILU")
                    .by_default("")}};
  }

  Petsc(Setup<double>& setup, Context& context)
      : a_(setup.matrix()),
        b_(setup.splitting()),
        session_(setup.problem(), context),
        work_(a_.rows(), arma::fill::none) {
    if (setup.stopping().measure == "preconditioned-residual" && b_.is_identity())
      throw Unsupported("petsc keeps its preconditioner to itself, so the host cannot verify that measure");
    const Session::Scope scope(session_);
    check(KSPCreate(PETSC_COMM_SELF, ksp_.out()));
    check(KSPSetOperators(ksp_, session_.matrix(), session_.matrix()));
    check(KSPGetPC(ksp_, &preconditioner_));
    if (!b_.is_identity()) take_splitting();
    check(KSPSetFromOptions(ksp_));
    refuse_rewritten_system(preconditioner_);
    refuse_variable_splitting();
    choose_norm();
    check(KSPSetTolerances(ksp_, 0, 0, PETSC_DEFAULT, PETSC_MAX_INT));
    check(KSPSetConvergenceTest(ksp_, ask_monitor, this, nullptr));
    check(KSPSetUp(ksp_));
    check(KSPSetUpOnBlocks(ksp_));
  }

  void solve(const Vector<double>& f, Vector<double>& y, Monitor<double>& monitor) override {
    const Session::Scope scope(session_);
    has_type<KSP>(ksp_, KSPPREONLY) ? refine(f, y, monitor) : iterate(f, y, monitor);
  }

  bool is_direct() const override {
    return has_type<KSP>(ksp_, KSPPREONLY) &&
           (has_type(preconditioner_, PCLU) || has_type(preconditioner_, PCCHOLESKY));
  }

 private:
  void take_splitting() {
    if (session_.has_option("-pc_type"))
      throw Unsupported("petsc takes its preconditioner from a splitting or from -pc_type, not both");
    check(PCSetType(preconditioner_, PCSHELL));
    check(PCShellSetContext(preconditioner_, this));
    check(PCShellSetApply(preconditioner_, apply_splitting<&Operator<double>::apply>));
    check(PCShellSetApplyTranspose(preconditioner_, apply_splitting<&Operator<double>::apply_adjoint>));
  }

  void refuse_variable_splitting() const {
    const auto flexible = {KSPFGMRES,     KSPFCG,     KSPGCR,     KSPFBCGS,      KSPFBCGSR,
                           KSPPIPEFGMRES, KSPPIPEFCG, KSPPIPEGCR, KSPRICHARDSON, KSPPREONLY};
    if (b_.is_variable() &&
        std::ranges::none_of(flexible, [&](const char* type) { return has_type<KSP>(ksp_, type); }))
      throw Unsupported(
          "this solver of PETSc needs a fixed B, and the splitting varies; use -ksp_type fgmres");
  }

  template <void (Operator<double>::*Apply)(const Vector<double>&, Vector<double>&) const>
  static PetscErrorCode apply_splitting(PC shell, Vec from, Vec to) {
    Petsc* self = nullptr;
    const double* input = nullptr;
    double* output = nullptr;
    PCShellGetContext(shell, static_cast<void*>(&self));
    VecGetArrayRead(from, &input);
    VecGetArray(to, &output);
    const std::size_t order = self->work_.n_elem;
    const Vector<double> x(const_cast<double*>(input), order, false, true);
    Vector<double> y(output, order, false, true);
    try {
      // PETSc's log counts this solve.
      (self->b_.unwrapped().*Apply)(x, y);
    } catch (...) {
      // An exception must not pass through C, and PETSc stops at a NaN.
      if (!self->thrown_) self->thrown_ = std::current_exception();
      y.fill(NAN);
    }
    VecRestoreArrayRead(from, &input);
    return VecRestoreArray(to, &output);
  }

  /// Has the method track the true residual, if it can: the monitor then costs it nothing.
  void choose_norm() {
    // That norm would put its preconditioner on the right, where it shows no iterate before the last.
    const bool needs_left = has_type<KSP>(ksp_, KSPBCGSL);
    if (!session_.has_option("-ksp_norm_type") && !needs_left) {
      check(KSPSetNormType(ksp_, KSP_NORM_UNPRECONDITIONED));
      if (KSPGetNormType(ksp_, &norm_) != 0) check(KSPSetNormType(ksp_, KSP_NORM_DEFAULT));
    }
    check(KSPGetNormType(ksp_, &norm_));
  }

  void iterate(const Vector<double>& f, Vector<double>& y, Monitor<double>& monitor) {
    {
      // Given a start that is exact, PETSc would return without showing it.
      const Untimed repeated_by_petsc;
      if (!monitor.proceed(y)) return;
    }
    monitor_ = &monitor;
    step_shown_ = 0;
    was_stopped_ = false;
    check(KSPSetInitialGuessNonzero(ksp_, y.is_zero() ? PETSC_FALSE : PETSC_TRUE));
    run(f, y);
    if (!was_stopped_) check_reason();
    session_.check_options_were_used();
  }

  /// One application of the preconditioner a step: a direct solve, then iterative refinement.
  void refine(const Vector<double>& f, Vector<double>& y, Monitor<double>& monitor) {
    Vector<double> correction(y.n_elem, arma::fill::none);
    while (monitor.proceed(y, {.residual = a_.residual(f, y, work_)})) {
      run(work_, correction);
      count_logged_work();
      check_reason();
      session_.check_options_were_used();
      axpy<double>(1, correction, y);
    }
  }

  void run(const Vector<double>& f, Vector<double>& y) {
    const PetscErrorCode code = KSPSolve(ksp_, View(f), View(y));
    if (thrown_) std::rethrow_exception(std::exchange(thrown_, nullptr));
    check(code);
  }

  void check_reason() const {
    KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
    check(KSPGetConvergedReason(ksp_, &reason));
    if (reason >= 0) return;
    const bool diverged = reason == KSP_DIVERGED_DTOL || reason == KSP_DIVERGED_NANORINF;
    throw Failure(diverged ? Status::diverged : Status::breakdown,
                  fmt::format("PETSc stopped with {}", KSPConvergedReasons[reason]));
  }

  bool proceed(double residual_norm, bool mid_set) {
    Progress progress{.mid_set = mid_set};
    if (norm_ == KSP_NORM_UNPRECONDITIONED) progress.residual = residual_norm;
    count_logged_work();
    return monitor_->proceed_lazily(
        [this]() -> const Vector<double>& {
          check(KSPBuildSolution(ksp_, View(work_), nullptr));
          count_logged_work();
          return work_;
        },
        progress);
  }

  static PetscErrorCode ask_monitor(KSP, PetscInt step, PetscReal residual_norm, KSPConvergedReason* reason,
                                    void* context) {
    auto& self = *static_cast<Petsc*>(context);
    try {
      // A restarted method shows the last step of a cycle twice, and BiCGStab(l) only every l-th.
      for (; self.step_shown_ < step && !self.was_stopped_; ++self.step_shown_)
        self.was_stopped_ = self.thrown_ || !self.proceed(residual_norm, self.step_shown_ + 1 < step);
    } catch (...) {
      // An exception must not pass through C.
      self.thrown_ = std::current_exception();
      self.was_stopped_ = true;
    }
    *reason = self.was_stopped_ ? KSP_CONVERGED_ITS : KSP_CONVERGED_ITERATING;
    return 0;
  }

  const Operator<double>& a_;
  const Splitting<double>& b_;
  Session session_;
  Vector<double> work_;
  Handle<KSP, KSPDestroy> ksp_;
  PC preconditioner_ = nullptr;
  KSPNormType norm_ = KSP_NORM_DEFAULT;

  Monitor<double>* monitor_ = nullptr;
  PetscInt step_shown_ = -1;
  bool was_stopped_ = false;
  std::exception_ptr thrown_;
};
SPLITLAB_REGISTER(Petsc, "petsc");

}  // namespace
}  // namespace splitlab::petsc
