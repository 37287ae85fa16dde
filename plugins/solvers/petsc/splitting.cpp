
#include "common/probes.hpp"
#include "hierarchy_metrics.hpp"
#include "session.hpp"

namespace splitlab::petsc {
namespace {

/// One of PETSc's preconditioners as a splitting. PETSc does not say whether a preconditioner is symmetric
/// or linear, so both are tested on random vectors when they are first asked for.
class Preconditioner final : public Splitting<double> {
 public:
  static Description describe() {
    return {
        .summary =
            "B^-1 is any preconditioner of PETSc or hypre, algebraic multigrid among them. Whether it is "
            "symmetric, and whether it varies, is found by trial",
        .parameters = {
            param::text("options", "as on PETSc's command line, such as `-pc_type hypre`; without any, ILU")
                .by_default("")}};
  }

  Preconditioner(const Problem<double>& problem, Context& context)
      : Splitting<double>(problem), a_(problem.matrix()), session_(problem, context) {
    const Session::Scope scope(session_);
    check(PCCreate(PETSC_COMM_SELF, pc_.out()));
    check(PCSetOperators(pc_, session_.matrix(), session_.matrix()));
    check(PCSetFromOptions(pc_));
    session_.prepare(pc_);
    check(PCSetUp(pc_));
    check(PCSetUpOnBlocks(pc_));
    check_failure();
    report_hierarchy(pc_, context);
  }

  void apply(const Vector<double>& x, Vector<double>& y) const override { call(PCApply, x, y); }
  void apply_adjoint(const Vector<double>& x, Vector<double>& y) const override {
    call(is_hermitian() ? PCApply : PCApplyTranspose, x, y);
  }
  bool is_hermitian() const override {
    if (!hermitian_) hermitian_ = a_.is_hermitian() && proves_hermitian(*this);
    return *hermitian_;
  }
  bool is_variable() const override {
    // These types are linear whatever their options, even if rounding errors in an ill-conditioned factor
    // would make them fail the test.
    const auto linear = {PCLU, PCCHOLESKY, PCILU, PCICC, PCJACOBI, PCSOR};
    if (!variable_)
      variable_ = std::ranges::none_of(linear, [&](const char* type) { return has_type<PC>(pc_, type); }) &&
                  !proves_linear(*this);
    return *variable_;
  }
  std::optional<double> natural_tau() const override { return 1; }

 private:
  void call(PetscErrorCode (*operation)(PC, Vec, Vec), const Vector<double>& x, Vector<double>& y) const {
    const Session::Scope scope(session_);
    check(operation(pc_, View(x), View(y)));
    // Only the products inside the preconditioner are counted here, because the caller counts the solve.
    count_products(take_logged_work().products);
    check_failure();
    // Unused options are looked for only now, because PETSc reads some at the first application.
    if (!std::exchange(applied_, true)) session_.check_options_were_used();
  }

  void check_failure() const {
    PCFailedReason reason = PC_NOERROR;
    check(PCGetFailedReason(pc_, &reason));
    if (reason != PC_NOERROR)
      throw Breakdown("PETSc's preconditioner failed with {}",
                      reason > 0 ? PCFailedReasons[reason] : "SETUP_ERROR");
  }

  const Operator<double>& a_;
  Session session_;
  Handle<PC, PCDestroy> pc_;
  mutable std::optional<bool> hermitian_, variable_;
  mutable bool applied_ = false;
};
SPLITLAB_REGISTER(Preconditioner, "petsc");

}  // namespace
}  // namespace splitlab::petsc
