// The solver `direct`: a sparse factorisation, followed by iterative refinement if the tolerance needs it.
#include <splitlab/capabilities/series.hpp>
#include <splitlab/linalg/refactorisation.hpp>
#include <splitlab/plugin.hpp>

namespace splitlab {
namespace {

template <class T>
class Direct final : public Solver<T>, public Updatable<T> {
 public:
  static Description describe() {
    return {
        .summary = "A sparse factorisation by SuiteSparse; steps after the first are iterative refinement",
        .parameters = {param::choice(
            "factorisation",
            "`auto` takes Cholesky if A is positive definite, QR if it is rectangular, else LU",
            {"auto", "cholesky", "lu", "qr"})},
        .default_splitting = "",
        .takes_rectangular = true};
  }

  Direct(Setup<T>& setup, Context& context)
      : a_(setup.matrix()),
        inverse_(inverse_of(setup.problem(), context.text("factorisation"))),
        r_(a_.rows()),
        correction_(a_.columns()) {}

  void solve(const Vector<T>& f, Vector<T>& y, Monitor<T>& monitor) override {
    const double first = a_.residual(f, y, r_);
    for (double residual = first, before = INFINITY; monitor.proceed(y, {.residual = residual});) {
      if (residual > before / 2 && monitor.steps() > 2) give_up(residual / std::max(first, norm(f)));
      inverse_->apply(r_, correction_);
      count_solves();
      axpy<T>(1, correction_, y);
      before = std::exchange(residual, a_.residual(f, y, r_));
    }
  }

  bool is_direct() const override { return true; }

  bool update(const Problem<T>& problem, bool has_same_pattern) override {
    return has_same_pattern && refactorisable_ != nullptr && problem.layout().null_space.empty() &&
           refactorisable_->refactorise(problem.matrix().entries());
  }

 private:
  /// Factors A in the way that `kind` names, and returns the operator that applies its inverse.
  OwnedOperator<T> inverse_of(const Problem<T>& problem, const std::string& kind) {
    const Sparse<T>& a = problem.matrix().entries();
    const NullSpace<T>& null_space = problem.layout().null_space;
    const bool is_square = a.rows() == a.columns();
    if (kind == "auto" && !(is_square && null_space.empty())) return factorise(a, null_space);
    if (kind == "qr") return least_squares(a);
    if (!is_square) throw Unsupported("{} needs a square matrix", kind);
    if (kind == "cholesky" && !a.is_hermitian())
      throw Unsupported(FailureReason::not_hermitian, "cholesky needs a symmetric (Hermitian) matrix");
    if (null_space.empty()) {
      auto inverse = kind == "auto" ? refactorisable(a)
                     : kind == "lu" ? refactorisable_lu(a)
                                    : refactorisable_cholesky(a);
      refactorisable_ = inverse.get();
      return inverse;
    }
    const auto factor = kind == "lu" ? lu<T> : cholesky<T>;
    // Raising a diagonal entry for each null vector makes A regular, and keeps a solution of a consistent
    // system.
    std::vector<Entry<T>> raises;
    for (const Index pin : null_space.pinned_unknowns())
      raises.push_back({pin, pin, a.at(pin, pin) == T{} ? T{1} : a.at(pin, pin)});
    const std::shared_ptr inverse = factor(combine<T>(1, a, 1, {a.rows(), a.rows(), raises}));
    return std::make_unique<FunctionOperator<T>>(a.rows(),
                                                 [inverse, &null_space](const Vector<T>& x, Vector<T>& y) {
                                                   inverse->apply(x, y);
                                                   null_space.project_out(y);
                                                 });
  }

  /// Ends a refinement that no longer halves the residual, with the likeliest cause.
  [[noreturn]] void give_up(double relative_residual) const {
    if (relative_residual < 1e-4)
      throw Failure(Status::stagnated, "refinement has reached the rounding errors",
                    FailureReason::rounding_errors);
    if (a_.rows() == a_.columns()) throw Breakdown("the matrix is singular to working precision");
    throw Failure(Status::stagnated,
                  "the system is inconsistent; judge a least-squares answer by normal-residual",
                  FailureReason::inconsistent_system);
  }

  const Operator<T>& a_;
  /// The same object as `inverse_` if that can follow a change of the values, and otherwise null.
  Refactorisable<T>* refactorisable_ = nullptr;
  OwnedOperator<T> inverse_;
  Vector<T> r_, correction_;
};
SPLITLAB_REGISTER(Direct, "direct");

}  // namespace
}  // namespace splitlab
