#include <ranges>

#include <splitlab/nested.hpp>
#include <splitlab/plugin.hpp>

#include "common/probes.hpp"

namespace splitlab {
namespace {

/// The splitting `combined`, which makes one preconditioner of two nested ones. B^-1 x is the result of one
/// step of each stationary iteration on A y = x, from y = 0.
template <class T>
class Combined final : public Splitting<T> {
 public:
  static Description describe() {
    return {.summary = "Two splittings as one: a step of each one's stationary iteration, from zero",
            .parameters = {
                param::splitting("first", "the one that is applied first").required(),
                param::splitting("second", "the other").required(),
                param::choice(
                    "mode",
                    "`multiplicative`: the second corrects the first's residual; `additive`: their sum; "
                    "`symmetric`: first, second, and the first again, as its adjoint if A is symmetric",
                    {"multiplicative", "additive", "symmetric"})}};
  }

  Combined(const Problem<T>& problem, Context& context)
      : Splitting<T>(problem),
        a_(problem.matrix()),
        first_(nested_splitting(context, "first", problem)),
        second_(nested_splitting(context, "second", problem)),
        additive_(context.text("mode") == "additive"),
        stages_{{first_.get()}, {second_.get()}},
        r_(a_.rows()),
        correction_(a_.rows()) {
    if (context.text("mode") != "symmetric") return;
    const Untimed verification;
    stages_.push_back({first_.get(), a_.is_hermitian()});
  }

  void apply(const Vector<T>& x, Vector<T>& y) const override { run(stages_, false, x, y); }
  void apply_adjoint(const Vector<T>& x, Vector<T>& y) const override {
    run(std::views::reverse(stages_), true, x, y);
  }
  bool is_variable() const override { return first_->is_variable() || second_->is_variable(); }
  std::optional<double> natural_tau() const override { return 1; }

  bool is_hermitian() const override {
    if (additive_ && first_->is_hermitian() && second_->is_hermitian()) return true;
    if (!a_.is_hermitian()) return false;
    if (stages_.size() == 3 && second_->is_hermitian()) return true;
    // One splitting may be the adjoint of the other, as a forward and a backward sweep are. Only a numerical
    // test can show that.
    if (!hermitian_) hermitian_ = !is_variable() && proves_hermitian(*this);
    return *hermitian_;
  }

 private:
  /// One application of a nested splitting, or of its adjoint.
  struct Stage {
    const Splitting<T>* b;
    bool adjoint = false;
  };

  /// Computes y += tau B^-1 (x - A y) for each stage, from y = 0; in the additive mode, with x for the
  /// residual. For the adjoint, the caller passes the stages in reverse order.
  template <class Stages>
  void run(const Stages& stages, bool adjoint, const Vector<T>& x, Vector<T>& y) const {
    y.zeros();
    bool from_zero = true;
    for (const Stage& stage : stages) {
      const Vector<T>& r =
          additive_ || std::exchange(from_zero, false) ? x : remaining_residual(x, y, adjoint);
      stage.adjoint != adjoint ? stage.b->apply_adjoint(r, correction_) : stage.b->apply(r, correction_);
      axpy<T>(stage.b->natural_tau().value_or(1), correction_, y);
    }
  }

  /// Returns x - A y, or x - A* y.
  const Vector<T>& remaining_residual(const Vector<T>& x, const Vector<T>& y, bool adjoint) const {
    adjoint ? a_.apply_adjoint(y, r_) : a_.apply(y, r_);
    if (!watch_products(a_)) count_products();
    axpby<T>(1, x, -1, r_);
    return r_;
  }

  const Operator<T>& a_;
  std::unique_ptr<Splitting<T>> first_, second_;
  bool additive_;
  std::vector<Stage> stages_;
  mutable std::optional<bool> hermitian_;
  mutable Vector<T> r_, correction_;
};
SPLITLAB_REGISTER(Combined, "combined");

}  // namespace
}  // namespace splitlab
