#include <splitlab/core/stopwatch.hpp>

#include "cycle.hpp"

namespace splitlab::hypre {
namespace {

/// Runs hypre's structured multigrid, alone or as the preconditioner of hypre's CG, under the host's stopping
/// rule. Only the calls to hypre are timed, because its own users would have the data in its format, and
/// would stop on a norm that its loops compute anyway.
class Hypre final : public Solver<double> {
 public:
  static Description describe() {
    return {
        .summary = "hypre's structured multigrid, alone or inside hypre's CG, under splitlab's stopping rule",
        .parameters = {param::choice(
                           "method",
                           "semicoarsening with point (`pfmg`) or line and plane (`smg`) relaxation",
                           {"pfmg", "smg"}),
                       param::choice("krylov", "`none` repeats the cycle; `auto` is `cg` if A is symmetric",
                                     {"auto", "cg", "none"}),
                       param::integer("before", "sweeps before the coarse correction")
                           .at_least(0)
                           .at_most(100)
                           .by_default(1),
                       param::integer("after", "sweeps after it").at_least(0).at_most(100).by_default(1),
                       param::choice("relaxation", "of PFMG; red-black implies galerkin=false",
                                     Cycle::relaxations()),
                       param::real("weight", "of weighted Jacobi, if not hypre's own choice").above(0),
                       param::flag("galerkin", "false keeps PFMG's coarse stencils at five or seven points")
                           .by_default(true),
                       param::flag("skip", "PFMG skips relaxation on the levels where isotropy allows")
                           .by_default(true),
                       param::flag("symmetric", "stores half of a symmetric stencil").by_default(true)},
        .default_splitting = ""};
  }

  Hypre(Setup<double>& setup, Context& context)
      : system_(assembled(setup, context)),
        f_(system_.vector()),
        y_(system_.vector()),
        uses_cg_(should_use_cg(setup, context)),
        cycle_(context, uses_cg_),
        iterate_(setup.matrix().rows()) {
    refuse_unsafe_cycle(context);
    cycle_.set_up(system_.matrix(), f_.get(), y_.get());
    if (uses_cg_) set_up_cg();
    check("set-up");
  }

  void solve(const Vector<double>& f, Vector<double>& y, Monitor<double>& monitor) override {
    monitor_ = &monitor;
    {
      const Untimed conversion;
      system_.copy_to_hypre(f, f_.get());
      system_.copy_to_hypre(y, y_.get());
    }
    uses_cg_ ? run_cg(f) : repeat_cycles();
    const Untimed conversion;
    system_.copy_from_hypre(y_.get(), y);
  }

 private:
  static StructSystem assembled(const Setup<double>& setup, const Context& context) {
    if (setup.stopping().measure == "preconditioned-residual")
      throw Unsupported("hypre keeps its preconditioner to itself, so the host cannot verify that measure");
    const Untimed assembly;
    return {setup.problem(), context.flag("symmetric")};
  }

  static bool should_use_cg(const Setup<double>& setup, Context& context) {
    const Untimed verification;
    const bool symmetric = setup.matrix().is_hermitian();
    if (context.text("krylov") == "auto") context.use("krylov", std::string(symmetric ? "cg" : "none"));
    if (context.text("krylov") == "cg" && !symmetric)
      throw Unsupported(FailureReason::not_hermitian, "krylov=cg needs a symmetric matrix, and A is not");
    return context.text("krylov") == "cg";
  }

  /// Refuses red-black relaxation on a wide stencil. hypre does not check for that, and would overrun its
  /// arrays.
  void refuse_unsafe_cycle(const Context& context) const {
    if (context.text("method") == "pfmg" && context.text("relaxation").starts_with("red-black") &&
        system_.has_diagonal_neighbours())
      throw Unsupported(
          "hypre's red-black relaxation takes stencils of at most 5 points in 2D and 7 in 3D, and A "
          "couples diagonal neighbours too; use relaxation=weighted-jacobi or method=smg");
  }

  void set_up_cg() {
    cg_ = created(HYPRE_StructPCGCreate, HYPRE_StructPCGDestroy, MPI_COMM_SELF);
    HYPRE_StructSolver cg = cg_.get();
    HYPRE_StructPCGSetTol(cg, 0);
    HYPRE_StructPCGSetTwoNorm(cg, 1);
    HYPRE_StructPCGSetMaxIter(cg, std::numeric_limits<HYPRE_Int>::max() - 1);
    const auto already_set_up = [](HYPRE_StructSolver, HYPRE_StructMatrix, HYPRE_StructVector,
                                   HYPRE_StructVector) { return HYPRE_Int{0}; };
    HYPRE_StructPCGSetPrecond(cg, precondition, already_set_up, reinterpret_cast<HYPRE_StructSolver>(this));
    HYPRE_StructPCGSetup(cg, system_.matrix(), f_.get(), y_.get());
  }

  /// Shows hypre's current iterate to the monitor. Returns false if the run is to stop.
  bool proceed() {
    const Untimed verification;
    system_.copy_from_hypre(y_.get(), iterate_);
    return monitor_->proceed(iterate_);
  }

  void repeat_cycles() {
    while (proceed()) {
      // A cycle that does not start from zero begins by computing a residual, which counts as a product.
      count_products();
      cycle_.apply(system_.matrix(), f_.get(), y_.get());
    }
    HYPRE_ClearAllErrors();
  }

  void run_cg(const Vector<double>& f) {
    // If f = 0, hypre sets y = 0 without taking a step, so the start must be reported here.
    stopped_ = f.is_zero() && !proceed();
    if (!stopped_) HYPRE_StructPCGSolve(cg_.get(), system_.matrix(), f_.get(), y_.get());
    HYPRE_ClearAllErrors();
    if (pending_exception_) std::rethrow_exception(std::exchange(pending_exception_, nullptr));
    if (!stopped_ && proceed())
      throw Breakdown("hypre's CG has stopped: A or the cycle is not positive definite");
  }

  /// hypre's CG calls this once for each iterate, so it also serves as the stopping test. Returning z = 0
  /// ends the CG.
  static HYPRE_Int precondition(HYPRE_StructSolver solver, HYPRE_StructMatrix a, HYPRE_StructVector r,
                                HYPRE_StructVector z) {
    auto& self = *reinterpret_cast<Hypre*>(solver);
    count_products();
    try {
      self.stopped_ = self.stopped_ || !self.proceed();
    } catch (...) {
      // An exception must not pass through hypre's C code, so it is rethrown after the CG has returned.
      self.pending_exception_ = std::current_exception();
      self.stopped_ = true;
    }
    if (self.stopped_) return HYPRE_StructVectorSetConstantValues(z, 0);
    self.cycle_.apply(a, r, z);
    return 0;
  }

  StructSystem system_;
  Owned<HYPRE_StructVector> f_, y_;
  bool uses_cg_;
  Cycle cycle_;
  Owned<HYPRE_StructSolver> cg_;
  Vector<double> iterate_;
  Monitor<double>* monitor_ = nullptr;
  bool stopped_ = false;
  std::exception_ptr pending_exception_;
};
SPLITLAB_REGISTER(Hypre, "hypre");

}  // namespace
}  // namespace splitlab::hypre
