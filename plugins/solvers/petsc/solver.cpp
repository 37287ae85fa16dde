#include <span>

#include "hierarchy_metrics.hpp"
#include "session.hpp"
#include "stall_guard.hpp"

namespace splitlab::petsc {
namespace {

/// The methods whose unpreconditioned norm is |f - A y| and costs them nothing extra. In the other methods
/// that norm costs a product (MINRES), is only a bound (TFQMR) or belongs to another residual (CGNE), so it
/// would stop them late or early.
constexpr std::array methods_with_true_residual = {
    "bcgs",    "bicg",       "cg",      "cgs",      "chebyshev",  "dgmres",  "fbcgs",   "fbcgsr",
    "fcg",     "fgmres",     "gcr",     "gltr",     "gmres",      "groppcg", "ibcgs",   "idr",
    "lgmres",  "lsqr",       "nash",    "pgmres",   "pipebcgs",   "pipecg",  "pipecg2", "pipecgrr",
    "pipefcg", "pipefgmres", "pipegcr", "pipeprcg", "richardson", "stcg"};

/// The methods that keep the current iterate in the solution vector. KSPBuildSolution must not be called for
/// them, because it wrongly applies B^-1 to that vector.
constexpr std::array methods_that_update_in_place = {"fbcgs", "fbcgsr", "pipebcgs", "qmrcgs"};

/// The methods that allow B to vary from step to step.
constexpr std::array flexible_methods = {"fgmres",     "fcg",        "gcr",     "fbcgs",
                                         "fbcgsr",     "pipefgmres", "pipefcg", "pipegcr",
                                         "richardson", "preonly",    "none"};

/// The `max_it` of one call of KSPSolve. Some methods allocate memory in proportion to it, and pipelcg clears
/// that memory at each restart, so a very long run is made of several calls. The margin allows for methods
/// that take several steps between two convergence tests.
PetscInt max_steps_per_solve(KSP ksp, const Stopping& stopping) {
  const std::int64_t most = has_type(ksp, KSPPIPELCG) ? 10'000 : 1'000'000, margin = 100;
  return static_cast<PetscInt>(std::min(stopping.max_iterations, most) + margin);
}

/// Runs one of PETSc's Krylov methods under the host's stopping rule. PETSc takes the steps, and its
/// convergence test passes each one to the monitor. The monitor's work is neither timed nor counted.
class Petsc final : public Solver<double> {
 public:
  static Description describe() {
    return {.summary =
                "Any of PETSc's solvers, with hypre, MUMPS and UMFPACK, under splitlab's stopping rule. A "
                "splitting other than the identity is its preconditioner",
            .parameters = {
                param::text("options",
                            "as on PETSc's command line, such as `-ksp_type cg -pc_type hypre`; without "
                            "any, GMRES(30) with ILU")
                    .by_default("")}};
  }

  Petsc(Setup<double>& setup, Context& context)
      : a_(setup.matrix()), b_(setup.splitting()), session_(setup.problem(), context) {
    if (setup.stopping().measure == "preconditioned-residual" && b_.is_identity())
      throw Unsupported("petsc keeps its preconditioner to itself, so the host cannot verify that measure");
    warn_of_overridden_options(session_.options(), context);
    {
      const Untimed allocation;
      correction_.zeros(a_.rows());
    }
    const Session::Scope scope(session_);
    check(KSPCreate(PETSC_COMM_SELF, ksp_.out()));
    check(KSPSetOperators(ksp_, session_.matrix(), session_.matrix()));
    check(KSPGetPC(ksp_, &preconditioner_));
    if (!b_.is_identity()) use_splitting_as_preconditioner();
    check(KSPSetFromOptions(ksp_));
    session_.prepare(preconditioner_);
    refuse_unsupported_method();
    choose_norm();
    check(KSPSetTolerances(ksp_, 0, 0, PETSC_DEFAULT, max_steps_per_solve(ksp_, setup.stopping())));
    check(KSPSetInitialGuessNonzero(ksp_, PETSC_FALSE));
    check(KSPSetConvergenceTest(ksp_, convergence_test, this, nullptr));
    check(KSPSetUp(ksp_));
    check(KSPSetUpOnBlocks(ksp_));
    report_hierarchy(preconditioner_, context);
    if (has_type<KSP>(ksp_, KSPPIPELCG)) stall_guard_.emplace(ksp_);
  }

  void solve(const Vector<double>& f, Vector<double>& y, Monitor<double>& monitor) override {
    const Session::Scope scope(session_);
    monitor_ = &monitor;
    start_ = &y;
    // The start is reported here, because PETSc would return from an exact start without calling the test.
    was_stopped_ = !report_iterate(y);
    while (!was_stopped_) {
      solve_for_correction(f, y);
      const bool should_continue = !was_stopped_ && needs_another_solve();
      session_.check_options_were_used();
      if (!should_continue) return;
      // For `preonly`, each call of KSPSolve is one step: first a direct solve, then iterative refinement.
      if (takes_one_step()) was_stopped_ = !report_iterate(y);
    }
  }

  bool is_direct() const override {
    return takes_one_step() && (has_type(preconditioner_, PCLU) || has_type(preconditioner_, PCCHOLESKY));
  }

 private:
  bool method_is_one_of(std::span<const char* const> types) const {
    return std::ranges::any_of(types, [&](const char* type) { return has_type<KSP>(ksp_, type); });
  }
  bool takes_one_step() const { return method_is_one_of(std::array{"preonly", "none"}); }

  void use_splitting_as_preconditioner() {
    if (session_.has_option("-pc_type"))
      throw Unsupported("petsc takes its preconditioner from a splitting or from -pc_type, not both");
    check(PCSetType(preconditioner_, PCSHELL));
    check(PCShellSetContext(preconditioner_, this));
    check(PCShellSetApply(preconditioner_, apply_splitting<&Operator<double>::apply>));
    check(PCShellSetApplyTranspose(preconditioner_, apply_splitting<&Operator<double>::apply_adjoint>));
  }

  void refuse_unsupported_method() const {
    if (has_type<KSP>(ksp_, KSPQCG))
      throw Unsupported(
          "qcg finds an optimiser's step, and does not solve A y = f; use -ksp_type cg or stcg");
    if (has_type<KSP>(ksp_, KSPTSIRM))
      throw Unsupported("tsirm shows none of its steps, so the host could not stop it; use -ksp_type fgmres");
    PetscBool is_scaled = PETSC_FALSE, is_restored = PETSC_FALSE;
    check(PetscOptionsGetBool(nullptr, nullptr, "-ksp_diagonal_scale", &is_scaled, nullptr));
    check(PetscOptionsGetBool(nullptr, nullptr, "-ksp_diagonal_scale_fix", &is_restored, nullptr));
    if (is_scaled == PETSC_TRUE && is_restored == PETSC_FALSE)
      throw Unsupported(
          "-ksp_diagonal_scale overwrites f and iterates on another system; use -pc_type jacobi");
    if (b_.is_variable() && !method_is_one_of(flexible_methods))
      throw Unsupported(
          FailureReason::variable_splitting,
          "this solver of PETSc needs a fixed B, and the splitting varies; use -ksp_type fgmres");
  }

  /// PETSc calls this as its shell preconditioner, to apply our B^-1 or its adjoint.
  template <void (Operator<double>::*Apply)(const Vector<double>&, Vector<double>&) const>
  static PetscErrorCode apply_splitting(PC shell, Vec from, Vec to) {
    Petsc* self = nullptr;
    const double* input = nullptr;
    double* output = nullptr;
    PCShellGetContext(shell, static_cast<void*>(&self));
    VecGetArrayRead(from, &input);
    VecGetArray(to, &output);
    const std::size_t order = self->correction_.n_elem;
    const Vector<double> x(const_cast<double*>(input), order, false, true);
    Vector<double> y(output, order, false, true);
    try {
      // PETSc's log counts this solve.
      (self->b_.unwrapped().*Apply)(x, y);
    } catch (...) {
      // An exception must not pass through PETSc's C code. It is kept for later, and a NaN makes PETSc stop.
      if (!self->pending_exception_) self->pending_exception_ = std::current_exception();
      y.fill(NAN);
    }
    VecRestoreArrayRead(from, &input);
    return VecRestoreArray(to, &output);
  }

  /// Asks the method to track the true residual if that costs nothing, and otherwise leaves it its default
  /// norm.
  void choose_norm() {
    if (!method_is_one_of(methods_with_true_residual)) return;
    KSPNormType norm = KSP_NORM_DEFAULT;
    if (!session_.has_option("-ksp_norm_type")) {
      check(KSPSetNormType(ksp_, KSP_NORM_UNPRECONDITIONED));
      // PETSc rejects that norm if the options have chosen a preconditioning side that does not support it.
      if (KSPGetNormType(ksp_, &norm) != 0) check(KSPSetNormType(ksp_, KSP_NORM_DEFAULT));
    }
    check(KSPGetNormType(ksp_, &norm));
    knows_residual_ = norm == KSP_NORM_UNPRECONDITIONED;
  }

  /// Shows the monitor an iterate that is at hand. Returns false if the run is to stop.
  bool report_iterate(const Vector<double>& y) {
    const Untimed judging;
    return monitor_->proceed(y);
  }

  /// Makes one call of KSPSolve, and adds the correction that it finds to y. PETSc starts from zero and
  /// solves for the residual, because several of its methods ignore or spoil a nonzero start.
  void solve_for_correction(const Vector<double>& f, Vector<double>& y) {
    std::optional<Untimed> bookkeeping(std::in_place);
    const bool from_zero = y.is_zero();
    if (!from_zero) residual_.zeros(y.n_elem);
    steps_reported_ = 0;
    bookkeeping.reset();

    if (!from_zero) a_.residual(f, y, residual_);
    const PetscErrorCode code = KSPSolve(ksp_, View(from_zero ? f : residual_), View(correction_));
    count_logged_work();

    bookkeeping.emplace();
    if (correction_.is_finite()) axpy<double>(1, correction_, y);
    if (pending_exception_) std::rethrow_exception(std::exchange(pending_exception_, nullptr));
    check(code);
  }

  /// Decides whether to call KSPSolve again after it has returned without the host's order to stop. Throws if
  /// PETSc has given up.
  bool needs_another_solve() const {
    KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
    check(KSPGetConvergedReason(ksp_, &reason));
    if (reason >= 0) return takes_one_step();
    if (reason == KSP_DIVERGED_ITS && steps_reported_ > 0) return true;
    const bool diverged = reason == KSP_DIVERGED_DTOL || reason == KSP_DIVERGED_NANORINF;
    throw Failure(diverged ? Status::diverged : Status::breakdown,
                  fmt::format("PETSc stopped with {}", KSPConvergedReasons[reason]));
  }

  /// Tells the monitor of a step of PETSc's, forming the iterate only if the monitor asks for it. Returns
  /// false if the run is to stop.
  bool report_step(double residual_norm, bool mid_set) {
    Progress progress{.mid_set = mid_set};
    if (knows_residual_) progress.residual = residual_norm;
    count_logged_work();
    const Untimed judging;
    return monitor_->proceed_lazily([this]() -> const Vector<double>& { return current_iterate(); },
                                    progress);
  }

  const Vector<double>& current_iterate() {
    iterate_ = correction_;
    if (!method_is_one_of(methods_that_update_in_place))
      check(KSPBuildSolution(ksp_, View(iterate_), nullptr));
    // Discard the work of forming this iterate. PETSc forms its answer again at the end, and is charged for
    // that.
    take_logged_work();
    axpy<double>(1, *start_, iterate_);
    return iterate_;
  }

  /// PETSc calls this after its steps, in place of its own convergence test.
  static PetscErrorCode convergence_test(KSP, PetscInt step, PetscReal residual_norm,
                                         KSPConvergedReason* reason, void* context) {
    auto& self = *static_cast<Petsc*>(context);
    try {
      if (self.stall_guard_) self.stall_guard_->check_at_step();
      // Report each step exactly once. A restarted method calls this test twice for the last step of a cycle,
      // and BiCGStab(l) calls it only at every l-th step.
      for (; self.steps_reported_ < step && !self.was_stopped_; ++self.steps_reported_)
        self.was_stopped_ =
            self.pending_exception_ || !self.report_step(residual_norm, self.steps_reported_ + 1 < step);
    } catch (...) {
      // An exception must not pass through PETSc's C code, so it is rethrown after KSPSolve.
      self.pending_exception_ = std::current_exception();
      self.was_stopped_ = true;
    }
    *reason = self.was_stopped_ ? KSP_CONVERGED_ITS : KSP_CONVERGED_ITERATING;
    return 0;
  }

  const Operator<double>& a_;
  const Splitting<double>& b_;
  Session session_;
  Vector<double> residual_, correction_, iterate_;
  Handle<KSP, KSPDestroy> ksp_;
  PC preconditioner_ = nullptr;
  std::optional<StallGuard> stall_guard_;
  /// True if the norm that PETSc passes to the convergence test is |f - A y|.
  bool knows_residual_ = false;

  Monitor<double>* monitor_ = nullptr;
  /// The iterate to which the current call of KSPSolve will add its correction.
  const Vector<double>* start_ = nullptr;
  PetscInt steps_reported_ = 0;
  bool was_stopped_ = false;
  std::exception_ptr pending_exception_;
};
SPLITLAB_REGISTER(Petsc, "petsc");

}  // namespace
}  // namespace splitlab::petsc
