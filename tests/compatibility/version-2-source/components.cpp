// A plugin written against version 2 of the SDK, before Layout. It includes every header of that release, and
// reaches grids and null vectors in the ways that the release offered. Do not modernise it.
#include <splitlab/capabilities/coefficients.hpp>
#include <splitlab/capabilities/diagonals.hpp>
#include <splitlab/capabilities/grid.hpp>
#include <splitlab/capabilities/parts.hpp>
#include <splitlab/capabilities/plan.hpp>
#include <splitlab/capabilities/saddle.hpp>
#include <splitlab/context.hpp>
#include <splitlab/core/description.hpp>
#include <splitlab/core/errors.hpp>
#include <splitlab/core/formula.hpp>
#include <splitlab/core/names.hpp>
#include <splitlab/core/observations.hpp>
#include <splitlab/core/status.hpp>
#include <splitlab/core/stopping.hpp>
#include <splitlab/core/stopwatch.hpp>
#include <splitlab/core/value.hpp>
#include <splitlab/core/work.hpp>
#include <splitlab/descriptor.hpp>
#include <splitlab/grid/diffusion.hpp>
#include <splitlab/grid/grid.hpp>
#include <splitlab/grid/laplacian_inverse.hpp>
#include <splitlab/grid/line_sweeps.hpp>
#include <splitlab/grid/sine_transform.hpp>
#include <splitlab/grid/stencil.hpp>
#include <splitlab/grid/sweep_kernels.hpp>
#include <splitlab/linalg/factorisation.hpp>
#include <splitlab/linalg/files.hpp>
#include <splitlab/linalg/kernel.hpp>
#include <splitlab/linalg/lanes.hpp>
#include <splitlab/linalg/matrix_file.hpp>
#include <splitlab/linalg/memory.hpp>
#include <splitlab/linalg/operator.hpp>
#include <splitlab/linalg/ordered_cholesky.hpp>
#include <splitlab/linalg/saddle_system.hpp>
#include <splitlab/linalg/sparse.hpp>
#include <splitlab/linalg/spectra.hpp>
#include <splitlab/linalg/triangular.hpp>
#include <splitlab/linalg/vector.hpp>
#include <splitlab/method.hpp>
#include <splitlab/monitor.hpp>
#include <splitlab/nested.hpp>
#include <splitlab/plugin.hpp>
#include <splitlab/problem.hpp>
#include <splitlab/registry.hpp>
#include <splitlab/solver.hpp>
#include <splitlab/splitting.hpp>
#include <splitlab/strategy.hpp>

#include "common/chebyshev.hpp"
#include "common/convection.hpp"
#include "common/decomposition.hpp"
#include "common/flow.hpp"
#include "common/flow_tau.hpp"
#include "common/line_matrix.hpp"
#include "common/neumann_inverse.hpp"
#include "common/probes.hpp"
#include "common/saddle_blocks.hpp"
#include "common/schur_estimate.hpp"
#include "common/sequence.hpp"
#include "common/staggered.hpp"
#include "common/step_sets.hpp"

using namespace splitlab;

namespace {

/// The second difference on a line with a flux at both ends. Only `declares_null` tells that it is singular.
class Rod final : public Problem<double>, public HasGrid {
 public:
  static Description describe() {
    return {.summary = "A singular problem",
            .parameters = {param::flag("declares_null", "").by_default(true)}};
  }

  explicit Rod(Context& context) : declares_null_(context.flag("declares_null")) {
    std::vector<Entry<double>> entries;
    for (Index i = 0; i + 1 < order; ++i)
      entries.insert(entries.end(), {{i, i, 1}, {i + 1, i + 1, 1}, {i, i + 1, -1}, {i + 1, i, -1}});
    a_ = Sparse<double>(order, order, entries);
    f_ = a_(u_);
  }

  const Operator<double>& matrix() const override { return a_; }
  const Vector<double>& rhs() const override { return f_; }
  const Vector<double>* solution() const override { return &u_; }
  const Vector<double>* null_vector() const override { return declares_null_ ? &constant_ : nullptr; }
  const Grid& grid() const override { return layout(); }
  /// Problem has since gained a member of this name.
  const Grid& layout() const { return layout_; }

 private:
  static constexpr Index order = 200;

  bool declares_null_;
  Grid layout_{.dim = 1, .cells = {order + 1, 2, 2}};
  Sparse<double> a_;
  Vector<double> u_ = arma::regspace(1, order), constant_ = arma::ones(order), f_;
};
SPLITLAB_REGISTER(Rod, "v2-rod");

/// Solves exactly, and reports what it could learn of the problem on which it was built.
class Probe final : public Splitting<double> {
 public:
  static Description describe() { return {.summary = "A direct solve that reports its problem's grid"}; }

  Probe(const Problem<double>& problem, Context& context)
      : Splitting<double>(problem), inverse_(factorise(problem.matrix().entries(), problem.null_vector())) {
    if (const auto* on_grid = dynamic_cast<const HasGrid*>(&problem))
      context.report("nodes", static_cast<double>(on_grid->grid().size()));
    if (const auto* on_grids = capability<HasFieldGrids>(problem))
      context.report("fields", static_cast<double>(on_grids->field_grids().size()));
    context.report("singular", problem.null_vector() != nullptr ? 1 : 0);
    context.report("definite",
                   lanczos_bounds<double>(problem.matrix(), nullptr, problem.null_vector()).lower > 1e-9);
  }

  void apply(const Vector<double>& x, Vector<double>& y) const override { inverse_->apply(x, y); }
  bool is_hermitian() const override { return true; }

 private:
  OwnedOperator<double> inverse_;
};
SPLITLAB_REGISTER(Probe, "v2-probe");

/// Passes its problem on to `inner` as a block, by the released classes.
class Wrapper final : public Splitting<double> {
 public:
  static Description describe() {
    return {.summary = "Nests a splitting on a BlockProblem",
            .parameters = {param::splitting("inner", "").required()}};
  }

  Wrapper(const Problem<double>& problem, Context& context)
      : Splitting<double>(problem),
        block_(problem.matrix(), problem.null_vector()),
        inner_(nested_splitting<double>(context, "inner", block_)) {}

  void apply(const Vector<double>& x, Vector<double>& y) const override { inner_->apply(x, y); }

 private:
  BlockProblem<double> block_;
  std::unique_ptr<Splitting<double>> inner_;
};
static_assert(std::is_base_of_v<HasFieldGrids, FlowBlockProblem<double>>);
SPLITLAB_REGISTER(Wrapper, "v2-wrapper");

/// The SDK has since gained a function of this name, which must not make the calls of this one ambiguous.
Sparse<double> real_part(const Sparse<Complex>& a) {
  std::vector<Entry<double>> entries;
  a.for_each([&](Index row, Index column, Complex value) { entries.push_back({row, column, value.real()}); });
  return {a.rows(), a.columns(), entries};
}
Sparse<double> real_part(const Sparse<double>& a) { return a; }

template <class T>
Sparse<T> shifted(const Sparse<double>& a, double shift) {
  std::vector<Entry<T>> entries;
  a.for_each([&](Index row, Index column, double value) {
    entries.push_back({row, column, value + (row == column ? shift : 0)});
  });
  return {a.rows(), a.columns(), entries};
}

/// Builds `inner`, or `solver`, on the bare matrix Re A + shift I, as a splitting for a complex problem
/// would.
template <class T>
class ShiftedRealPart final : public Splitting<T> {
 public:
  static Description describe() {
    return {.summary = "Inverts the shifted real part of the matrix",
            .parameters = {param::real("shift", "").by_default(1), param::splitting("inner", ""),
                           param::solver("solver", "")}};
  }

  ShiftedRealPart(const Problem<T>& problem, Context& context) : Splitting<T>(problem) {
    block_ = shifted<T>(real_part(problem.matrix().entries()), context.real("shift"));
    inner_ = context.has("solver") ? nested_solver<T>(context, {.solver = "solver"}, block_)
                                   : nested_splitting<T>(context, "inner", block_);
  }

  void apply(const Vector<T>& x, Vector<T>& y) const override { inner_->apply(x, y); }
  bool is_variable() const override { return inner_->is_variable(); }

 private:
  Sparse<T> block_;
  std::unique_ptr<Splitting<T>> inner_;
};
SPLITLAB_REGISTER(ShiftedRealPart, "v2-real-part");

}  // namespace
