#include <splitlab/plugin.hpp>

namespace splitlab {
namespace {

/// A polynomial preconditioner: B^-1 x is a few Jacobi sweeps for A y = x, from y = 0.
template <class T>
class JacobiSweeps final : public Splitting<T> {
 public:
  static Description describe() {
    return {.summary = "A fixed number of Jacobi sweeps.",
            .parameters = {param::integer("sweeps", "how many; an odd number keeps B positive definite")
                               .by_default(3)
                               .at_least(1)}};
  }

  JacobiSweeps(const Problem<T>& problem, Context& context)
      : Splitting<T>(problem),
        a_(problem.matrix()),
        inverse_diagonal_(inverted_diagonal(a_.diagonal())),
        sweeps_(context.integer("sweeps")),
        r_(a_.rows()) {}

  /// y = B^-1 x
  void apply(const Vector<T>& x, Vector<T>& y) const override {
    y = inverse_diagonal_ % x;
    for (std::int64_t sweep = 1; sweep < sweeps_; ++sweep) {
      a_.residual(x, y, r_);
      y += inverse_diagonal_ % r_;
    }
  }

  bool is_hermitian() const override { return a_.is_hermitian(); }

 private:
  const Operator<T>& a_;
  Vector<T> inverse_diagonal_;
  std::int64_t sweeps_;
  mutable Vector<T> r_;
};

SPLITLAB_REGISTER(JacobiSweeps, "@NAME@");

}  // namespace
}  // namespace splitlab
