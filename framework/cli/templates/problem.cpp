#include <splitlab/plugin.hpp>

namespace splitlab {
namespace {

/// -u'' + c u = f on (0, 1) with u = 0 at the ends; f is such that u = x^2 (1 - x) at the nodes.
class ReactionDiffusion final : public Problem<double> {
 public:
  static Description describe() {
    return {.summary = "Steady reaction and diffusion in a rod.",
            .parameters = {param::integer("cells", "number of cells").by_default(32).at_least(2),
                           param::real("reaction", "the coefficient c").by_default(1).at_least(0)},
            .variables = {"h"}};
  }

  explicit ReactionDiffusion(Context& context) : h_(1 / context.real("cells")) {
    require_room("the rod", 1 / h_, 128 / h_);
    const auto order = static_cast<Index>(context.integer("cells") - 1);
    std::vector<Entry<double>> entries;
    u_.set_size(order);
    for (Index i = 0; i < order; ++i) {
      entries.push_back({i, i, 2 / (h_ * h_) + context.real("reaction")});
      if (i > 0) entries.push_back({i, i - 1, -1 / (h_ * h_)});
      if (i + 1 < order) entries.push_back({i, i + 1, -1 / (h_ * h_)});
      const double x = (i + 1) * h_;
      u_[i] = x * x * (1 - x);
    }
    a_ = Sparse<double>(order, order, entries);
    f_ = a_(u_);
  }

  const Operator<double>& matrix() const override { return a_; }
  const Vector<double>& rhs() const override { return f_; }
  const Vector<double>* solution() const override { return &u_; }
  Numbers variables() const override { return {{"h", h_}}; }

 private:
  double h_;
  Sparse<double> a_;
  Vector<double> u_, f_;
};

SPLITLAB_REGISTER(ReactionDiffusion, "@NAME@");

}  // namespace
}  // namespace splitlab
