#include <splitlab/nested.hpp>
#include <splitlab/plugin.hpp>

namespace splitlab {
namespace {

/// The splitting `inner`, whose B^-1 x is an approximate solution of A y = x by a whole nested method.
template <class T>
class Inner final : public Splitting<T> {
 public:
  static Description describe() {
    return {.summary =
                "B^-1 is a solve with A from zero. It is variable, unless the solver is direct or takes "
                "`steps` steps that do not depend on the iterates",
            .parameters = {
                param::solver("solver", "the inner solver").by_default("gmres"),
                param::splitting("splitting", "its splitting, if not its default"),
                param::strategy("strategy", "its strategy, if not its default"),
                param::integer("steps", "how many steps it takes; with `tolerance`, at most").at_least(1),
                param::real("tolerance", "the relative residual at which it stops; without `steps`, 0.01")
                    .above(0)
                    .at_most(1)}};
  }

  Inner(const Problem<T>& problem, Context& context)
      : Splitting<T>(problem), solve_(nested_solver(context, method(context), problem)) {}

  void apply(const Vector<T>& x, Vector<T>& y) const override { uncounted().apply(x, y); }
  void apply_adjoint(const Vector<T>& x, Vector<T>& y) const override { uncounted().apply_adjoint(x, y); }
  bool is_hermitian() const override { return solve_->is_hermitian(); }
  bool is_variable() const override { return solve_->is_variable(); }
  std::optional<double> natural_tau() const override { return 1; }

 private:
  static NestedMethod method(Context& context) {
    NestedMethod nested{.solver = "solver", .splitting = "splitting", .strategy = "strategy", .tolerance = 0};
    if (context.has("steps")) nested.steps = context.integer("steps");
    if (context.has("tolerance") || !nested.steps) nested.tolerance = context.real_or("tolerance", 0.01);
    return nested;
  }

  /// The inner solve without its counter. Our caller counts each application of this splitting, which would
  /// otherwise be counted twice.
  const Operator<T>& uncounted() const { return solve_->unwrapped(); }

  std::unique_ptr<Splitting<T>> solve_;
};
SPLITLAB_REGISTER(Inner, "inner");

}  // namespace
}  // namespace splitlab
