#include <splitlab/core/stopwatch.hpp>
#include <splitlab/plugin.hpp>

#include "cycle.hpp"

namespace splitlab::hypre {
namespace {

/// Only hypre's own calls are timed. Its user would have the data in its format, and would stop on a norm
/// that its loops find anyway.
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
        in_cg_(runs_in_cg(setup, context)),
        cycle_(context, in_cg_),
        iterate_(setup.matrix().rows()) {
    refuse_unsafe_cycle(context);
    cycle_.set_up(system_.matrix(), f_.get(), y_.get());
    if (in_cg_) set_up_cg();
    check("set-up");
  }

  void solve(const Vector<double>& f, Vector<double>& y, Monitor<double>& monitor) override {
    monitor_ = &monitor;
    {
      const Untimed conversion;
      system_.put(f, f_.get());
      system_.put(y, y_.get());
    }
    in_cg_ ? run_cg(f) : repeat_cycles();
    const Untimed conversion;
    system_.get(y_.get(), y);
  }

 private:
  static StructSystem assembled(const Setup<double>& setup, const Context& context) {
    if (setup.stopping().measure == "preconditioned-residual")
      throw Unsupported("hypre keeps its preconditioner to itself, so the host cannot verify that measure");
    const Untimed assembly;
    return {setup.problem(), context.flag("symmetric")};
  }

  static bool runs_in_cg(const Setup<double>& setup, Context& context) {
    const Untimed verification;
    const bool symmetric = setup.matrix().is_hermitian();
    if (context.text("krylov") == "auto") context.use("krylov", std::string(symmetric ? "cg" : "none"));
    if (context.text("krylov") == "cg" && !symmetric)
      throw Unsupported(FailureReason::not_hermitian, "krylov=cg needs a symmetric matrix, and A is not");
    return context.text("krylov") == "cg";
  }

  /// hypre does not check these settings, and overruns its arrays.
  void refuse_unsafe_cycle(const Context& context) const {
    if (context.text("method") == "pfmg" && context.text("relaxation").starts_with("red-black") &&
        system_.has_corners())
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

  bool proceed() {
    const Untimed verification;
    system_.get(y_.get(), iterate_);
    return monitor_->proceed(iterate_);
  }

  void repeat_cycles() {
    while (proceed()) {
      // From a start that is not zero, a cycle begins with a residual.
      count_products();
      cycle_.apply(system_.matrix(), f_.get(), y_.get());
    }
    HYPRE_ClearAllErrors();
  }

  void run_cg(const Vector<double>& f) {
    // Given f = 0, hypre sets y = 0 without a step.
    stopped_ = f.is_zero() && !proceed();
    if (!stopped_) HYPRE_StructPCGSolve(cg_.get(), system_.matrix(), f_.get(), y_.get());
    HYPRE_ClearAllErrors();
    if (thrown_) std::rethrow_exception(std::exchange(thrown_, nullptr));
    if (!stopped_ && proceed())
      throw Breakdown("hypre's CG has stopped: A or the cycle is not positive definite");
  }

  /// CG calls it once for each iterate, and ends when it returns z = 0.
  static HYPRE_Int precondition(HYPRE_StructSolver solver, HYPRE_StructMatrix a, HYPRE_StructVector r,
                                HYPRE_StructVector z) {
    auto& self = *reinterpret_cast<Hypre*>(solver);
    count_products();
    try {
      self.stopped_ = self.stopped_ || !self.proceed();
    } catch (...) {
      // An exception must not pass through C.
      self.thrown_ = std::current_exception();
      self.stopped_ = true;
    }
    if (self.stopped_) return HYPRE_StructVectorSetConstantValues(z, 0);
    self.cycle_.apply(a, r, z);
    return 0;
  }

  StructSystem system_;
  Owned<HYPRE_StructVector> f_, y_;
  bool in_cg_;
  Cycle cycle_;
  Owned<HYPRE_StructSolver> cg_;
  Vector<double> iterate_;
  Monitor<double>* monitor_ = nullptr;
  bool stopped_ = false;
  std::exception_ptr thrown_;
};
SPLITLAB_REGISTER(Hypre, "hypre");

}  // namespace
}  // namespace splitlab::hypre
