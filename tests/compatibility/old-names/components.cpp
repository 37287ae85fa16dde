// A plugin that includes every header of version 1 by its old path, and uses the names and ways that have
// since changed.
#include <base/description.hpp>
#include <base/errors.hpp>
#include <base/formula.hpp>
#include <base/hash.hpp>
#include <base/mapped_file.hpp>
#include <base/names.hpp>
#include <base/observations.hpp>
#include <base/status.hpp>
#include <base/stopping.hpp>
#include <base/stopwatch.hpp>
#include <base/text_file.hpp>
#include <base/utf8.hpp>
#include <base/value.hpp>
#include <numerics/chebyshev.hpp>
#include <numerics/convection.hpp>
#include <numerics/diffusion.hpp>
#include <numerics/factorisation.hpp>
#include <numerics/grid.hpp>
#include <numerics/kernel.hpp>
#include <numerics/lanes.hpp>
#include <numerics/laplacian_inverse.hpp>
#include <numerics/line_matrix.hpp>
#include <numerics/line_sweeps.hpp>
#include <numerics/matrix_market.hpp>
#include <numerics/matrix_parser.hpp>
#include <numerics/memory.hpp>
#include <numerics/neumann_inverse.hpp>
#include <numerics/number_lines.hpp>
#include <numerics/operator.hpp>
#include <numerics/saddle_system.hpp>
#include <numerics/sine_transform.hpp>
#include <numerics/sparse.hpp>
#include <numerics/spectra.hpp>
#include <numerics/staggered.hpp>
#include <numerics/stencil.hpp>
#include <numerics/step_sets.hpp>
#include <numerics/sweep_kernels.hpp>
#include <numerics/triangular.hpp>
#include <numerics/vector.hpp>
#include <sdk/coefficients.hpp>
#include <sdk/context.hpp>
#include <sdk/decomposition.hpp>
#include <sdk/descriptor.hpp>
#include <sdk/diagonals.hpp>
#include <sdk/flow.hpp>
#include <sdk/grid.hpp>
#include <sdk/method.hpp>
#include <sdk/monitor.hpp>
#include <sdk/parts.hpp>
#include <sdk/plan.hpp>
#include <sdk/plugin.hpp>
#include <sdk/problem.hpp>
#include <sdk/registry.hpp>
#include <sdk/saddle.hpp>
#include <sdk/solver.hpp>
#include <sdk/splitting.hpp>
#include <sdk/strategy.hpp>
#include <splitlab.hpp>

namespace old_names {

using namespace splitlab;

class Silent final : public Monitor<double> {
 public:
  bool proceed_lazily(const Iterate& /*iterate*/, const Progress& /*progress*/) override { return false; }
  bool doubts() const override { return true; }
  std::int64_t steps() const override { return 0; }
  const Stopping& stopping() const override { return stop_; }
  void begin_cycle() override {}
  void predict(const std::string& /*measure*/, Prediction /*prediction*/) override {}
  bool is_recording() const override { return false; }
  void record(const std::string& /*series*/, double /*value*/, std::optional<double> /*bound*/) override {}

 private:
  Stopping stop_;
};

class Inverse final : public Splitting<double> {
 public:
  static Description describe() {
    return {.parameters = {param::solver("inner", "").by_default("direct"),
                           param::real("tolerance", "").by_default(1e-12)}};
  }

  Inverse(const Problem<double>& problem, Context& context)
      : Splitting<double>(problem),
        inverse_(inner_inverse(
            problem, {.solver = context.text("inner"), .tolerance = context.real("tolerance")}, context)) {}

  void apply(const Vector<double>& x, Vector<double>& y) const override { inverse_->apply(x, y); }

 private:
  OwnedOperator<double> inverse_;
};

/// Reports what the calls that have moved give, and solves only with the splitting above.
class Caller final : public Solver<double> {
 public:
  static Description describe() { return {}; }

  Caller(Setup<double>& setup, Context& context) : b_(dynamic_cast<const Inverse&>(setup.splitting())) {
    const Outlook outlook = setup.outlook();
    const auto& a = dynamic_cast<const Stencil&>(setup.matrix());
    const StaggeredGrid grid;
    Vector<double> pressure = {1, -1, 1, -1};
    NeumannInverse(grid).solve(0, pressure);
    const auto saddle = SaddleSystem<double>::from_matrix(
        saddle_matrix(grid.second_difference(0), grid.gradient(), zero_matrix<double>(4)),
        SaddleLayout::contiguous(4, 8));
    const PartCopy<double> copy(
        std::move(require<HasDirections<double>>(setup.problem(), "").directions()[0]));
    context.report("tolerance", outlook.tolerance);
    context.report("trace", arma::trace(a.entries().to_armadillo()));
    context.report("pressure", pressure[0]);
    context.report("sum", arma::accu(saddle.original_rhs(Vector<double>(8, arma::fill::ones))));
    context.report("spilt", static_cast<double>(copy.spill.size()));
    context.report("doubted", static_cast<const Monitor<double>&>(Silent()).doubts() ? 1 : 0);
    context.report("steps", static_cast<double>(logarithmic_steps({1, 2}, 3, 1).size() + hash_of("").size()));
  }

  void solve(const Vector<double>& f, Vector<double>& y, Monitor<double>& monitor) override {
    while (monitor.proceed(y) && !monitor.doubts()) b_.apply(f, y);
  }

 private:
  const Inverse& b_;
};

SPLITLAB_REGISTER(Inverse, "old-inverse");
SPLITLAB_REGISTER(Caller, "old-caller");

}  // namespace old_names
