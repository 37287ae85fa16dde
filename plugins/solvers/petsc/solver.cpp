#include <span>

#include <splitlab/core/stopwatch.hpp>
#include <splitlab/plugin.hpp>

#include "session.hpp"
#include "stall_guard.hpp"

namespace splitlab::petsc {
namespace {

/// The methods whose unpreconditioned norm is |f - A y| and comes at no cost. In the others it costs a
/// product (MINRES), or is a bound (TFQMR) or another residual (CGNE), by which they would be stopped late or
/// early.
constexpr std::array know_their_residual = {
    "bcgs",    "bicg",       "cg",      "cgs",      "chebyshev",  "dgmres",  "fbcgs",   "fbcgsr",
    "fcg",     "fgmres",     "gcr",     "gltr",     "gmres",      "groppcg", "ibcgs",   "idr",
    "lgmres",  "lsqr",       "nash",    "pgmres",   "pipebcgs",   "pipecg",  "pipecg2", "pipecgrr",
    "pipefcg", "pipefgmres", "pipegcr", "pipeprcg", "richardson", "stcg"};

/// These keep the iterate in the answer's vector, and KSPBuildSolution wrongly applies B^-1 to it.
constexpr std::array update_their_answer = {"fbcgs", "fbcgsr", "pipebcgs", "qmrcgs"};

constexpr std::array take_a_variable_splitting = {"fgmres",     "fcg",        "gcr",     "fbcgs",
                                                  "fbcgsr",     "pipefgmres", "pipefcg", "pipegcr",
                                                  "richardson", "preonly",    "none"};

/// PETSc's `max_it`. Some methods allocate by it, and pipelcg clears that memory at each of its restarts, so
/// a very long run is made of several solves. The margin is for methods that take several steps between
/// tests.
PetscInt steps_of_one_solve(KSP ksp, const Stopping& stopping) {
  const std::int64_t most = has_type(ksp, KSPPIPELCG) ? 10'000 : 1'000'000, margin = 100;
  return static_cast<PetscInt>(std::min(stopping.max_iterations, most) + margin);
}

/// The host judges the steps, and PETSc only takes them. So the host's part is neither timed nor counted.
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
      : a_(setup.matrix()), b_(setup.splitting()), session_(setup.problem(), context) {
    if (setup.stopping().measure == "preconditioned-residual" && b_.is_identity())
      throw Unsupported("petsc keeps its preconditioner to itself, so the host cannot verify that measure");
    warn_of_overridden_options(session_.options(), context);
    {
      const Untimed users_own_vector;
      correction_.zeros(a_.rows());
    }
    const Session::Scope scope(session_);
    check(KSPCreate(PETSC_COMM_SELF, ksp_.out()));
    check(KSPSetOperators(ksp_, session_.matrix(), session_.matrix()));
    check(KSPGetPC(ksp_, &preconditioner_));
    if (!b_.is_identity()) take_splitting();
    check(KSPSetFromOptions(ksp_));
    session_.prepare(preconditioner_);
    refuse_unfit_method();
    choose_norm();
    check(KSPSetTolerances(ksp_, 0, 0, PETSC_DEFAULT, steps_of_one_solve(ksp_, setup.stopping())));
    check(KSPSetInitialGuessNonzero(ksp_, PETSC_FALSE));
    check(KSPSetConvergenceTest(ksp_, ask_monitor, this, nullptr));
    check(KSPSetUp(ksp_));
    check(KSPSetUpOnBlocks(ksp_));
    if (has_type<KSP>(ksp_, KSPPIPELCG)) stall_guard_.emplace(ksp_);
  }

  void solve(const Vector<double>& f, Vector<double>& y, Monitor<double>& monitor) override {
    const Session::Scope scope(session_);
    monitor_ = &monitor;
    start_ = &y;
    // Given a start that is exact, PETSc would return without showing it.
    was_stopped_ = !show(y);
    while (!was_stopped_) {
      improve(f, y);
      const bool wants_more = !was_stopped_ && can_go_on();
      session_.check_options_were_used();
      if (!wants_more) return;
      // Its one application of the preconditioner is a step: a direct solve, then iterative refinement.
      if (takes_one_step()) was_stopped_ = !show(y);
    }
  }

  bool is_direct() const override {
    return takes_one_step() && (has_type(preconditioner_, PCLU) || has_type(preconditioner_, PCCHOLESKY));
  }

 private:
  bool is_among(std::span<const char* const> types) const {
    return std::ranges::any_of(types, [&](const char* type) { return has_type<KSP>(ksp_, type); });
  }
  bool takes_one_step() const { return is_among(std::array{"preonly", "none"}); }

  void take_splitting() {
    if (session_.has_option("-pc_type"))
      throw Unsupported("petsc takes its preconditioner from a splitting or from -pc_type, not both");
    check(PCSetType(preconditioner_, PCSHELL));
    check(PCShellSetContext(preconditioner_, this));
    check(PCShellSetApply(preconditioner_, apply_splitting<&Operator<double>::apply>));
    check(PCShellSetApplyTranspose(preconditioner_, apply_splitting<&Operator<double>::apply_adjoint>));
  }

  void refuse_unfit_method() const {
    if (has_type<KSP>(ksp_, KSPQCG))
      throw Unsupported(
          "qcg finds an optimiser's step, and does not solve A y = f; use -ksp_type cg or stcg");
    if (has_type<KSP>(ksp_, KSPTSIRM))
      throw Unsupported("tsirm shows none of its steps, so the host could not stop it; use -ksp_type fgmres");
    PetscBool is_scaled = PETSC_FALSE;
    check(PetscOptionsGetBool(nullptr, nullptr, "-ksp_diagonal_scale", &is_scaled, nullptr));
    if (is_scaled == PETSC_TRUE)
      throw Unsupported(
          "-ksp_diagonal_scale overwrites f and iterates on another system; use -pc_type jacobi");
    if (b_.is_variable() && !is_among(take_a_variable_splitting))
      throw Unsupported(
          FailureReason::variable_splitting,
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
    const std::size_t order = self->correction_.n_elem;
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

  /// Has the method track the true residual if that is free, and otherwise leaves it its own norm.
  void choose_norm() {
    if (!is_among(know_their_residual)) return;
    KSPNormType norm = KSP_NORM_DEFAULT;
    if (!session_.has_option("-ksp_norm_type")) {
      check(KSPSetNormType(ksp_, KSP_NORM_UNPRECONDITIONED));
      // It does not go with the side that the options may have chosen.
      if (KSPGetNormType(ksp_, &norm) != 0) check(KSPSetNormType(ksp_, KSP_NORM_DEFAULT));
    }
    check(KSPGetNormType(ksp_, &norm));
    knows_residual_ = norm == KSP_NORM_UNPRECONDITIONED;
  }

  bool show(const Vector<double>& y) {
    const Untimed judging;
    return monitor_->proceed(y);
  }

  /// One solve of PETSc's. It finds a correction from zero, since several methods ignore or spoil a start.
  void improve(const Vector<double>& f, Vector<double>& y) {
    std::optional<Untimed> bookkeeping(std::in_place);
    const bool from_zero = y.is_zero();
    if (!from_zero) residual_.zeros(y.n_elem);
    step_shown_ = 0;
    bookkeeping.reset();

    if (!from_zero) a_.residual(f, y, residual_);
    const PetscErrorCode code = KSPSolve(ksp_, View(from_zero ? f : residual_), View(correction_));
    count_logged_work();

    bookkeeping.emplace();
    if (correction_.is_finite()) axpy<double>(1, correction_, y);
    if (thrown_) std::rethrow_exception(std::exchange(thrown_, nullptr));
    check(code);
  }

  /// After a solve that the host did not stop. Throws if PETSc has given up.
  bool can_go_on() const {
    KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
    check(KSPGetConvergedReason(ksp_, &reason));
    if (reason >= 0) return takes_one_step();
    if (reason == KSP_DIVERGED_ITS && step_shown_ > 0) return true;
    const bool diverged = reason == KSP_DIVERGED_DTOL || reason == KSP_DIVERGED_NANORINF;
    throw Failure(diverged ? Status::diverged : Status::breakdown,
                  fmt::format("PETSc stopped with {}", KSPConvergedReasons[reason]));
  }

  bool proceed(double residual_norm, bool mid_set) {
    Progress progress{.mid_set = mid_set};
    if (knows_residual_) progress.residual = residual_norm;
    count_logged_work();
    const Untimed judging;
    return monitor_->proceed_lazily([this]() -> const Vector<double>& { return formed_iterate(); }, progress);
  }

  const Vector<double>& formed_iterate() {
    iterate_ = correction_;
    if (!is_among(update_their_answer)) check(KSPBuildSolution(ksp_, View(iterate_), nullptr));
    // PETSc forms its answer once more at the end, and is charged for that one.
    take_logged_work();
    axpy<double>(1, *start_, iterate_);
    return iterate_;
  }

  static PetscErrorCode ask_monitor(KSP, PetscInt step, PetscReal residual_norm, KSPConvergedReason* reason,
                                    void* context) {
    auto& self = *static_cast<Petsc*>(context);
    try {
      if (self.stall_guard_) self.stall_guard_->pass_step();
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
  Vector<double> residual_, correction_, iterate_;
  Handle<KSP, KSPDestroy> ksp_;
  PC preconditioner_ = nullptr;
  std::optional<StallGuard> stall_guard_;
  bool knows_residual_ = false;

  Monitor<double>* monitor_ = nullptr;
  /// The iterate that PETSc's present solve corrects.
  const Vector<double>* start_ = nullptr;
  PetscInt step_shown_ = 0;
  bool was_stopped_ = false;
  std::exception_ptr thrown_;
};
SPLITLAB_REGISTER(Petsc, "petsc");

}  // namespace
}  // namespace splitlab::petsc
