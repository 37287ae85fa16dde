#include "hierarchy.hpp"

#include <numeric>

#include <splitlab/capabilities/coefficients.hpp>
#include <splitlab/linalg/factorisation.hpp>

#include "algebraic.hpp"
#include "box/box_level.hpp"
#include "sparse_level.hpp"
#include "waves.hpp"

namespace splitlab::multigrid {
namespace {

const Sparse<double>& real_part(const Sparse<double>& a) { return a; }

using splitlab::real_part;

template <class T>
Sparse<T> with_scalar(Sparse<double>&& a) {
  if constexpr (is_complex<T>) {
    return to_complex(a);
  } else {
    return std::move(a);
  }
}

template <class T>
Sparse<T> hermitian_part(const Sparse<T>& a) {
  return combine<T>(0.5, a, 0.5, a.adjoint());
}

template <class T>
Vector<T> row_sums(const Sparse<T>& a) {
  Vector<T> sums(a.rows(), arma::fill::zeros);
  a.for_each([&sums](Index row, Index /*column*/, T value) { sums[row] += value; });
  return sums;
}

template <class T>
bool barely_carries_waves(const Sparse<T>& a) {
  const Vector<T> sums = row_sums(a), diagonal = a.diagonal();
  double count = 0;
  for (std::size_t row = 0; row < a.rows(); ++row)
    count += is_short_wave(std::real(sums[row] / diagonal[row])) ? 1 : 0;
  return count > most_short_waves * static_cast<double>(a.rows());
}

/// Unlike a nested `direct`, it adds nothing to the inner iterations.
template <class T>
class ExactSolve final : public Splitting<T> {
 public:
  explicit ExactSolve(const Problem<T>& problem)
      : Splitting<T>(problem),
        problem_(problem),
        inverse_(factorise(problem.matrix().entries(), problem.null_vector())) {}

  void apply(const Vector<T>& x, Vector<T>& y) const override {
    count_solves();
    inverse_->apply(x, y);
  }
  void apply_adjoint(const Vector<T>& x, Vector<T>& y) const override {
    if (is_hermitian()) return apply(x, y);
    if (!adjoint_inverse_)
      adjoint_inverse_ = factorise(problem_.matrix().entries().adjoint(), problem_.null_vector());
    count_solves();
    adjoint_inverse_->apply(x, y);
  }
  bool is_hermitian() const override { return problem_.matrix().is_hermitian(); }

 private:
  const Problem<T>& problem_;
  OwnedOperator<T> inverse_;
  mutable OwnedOperator<T> adjoint_inverse_;
};

/// A box of nodes, with the real symmetric operator that guides its coarsening.
struct Box {
  explicit Box(BoxStencil operator_on_box) : stencil(std::move(operator_on_box)), domain(stencil) {}

  BoxStencil stencil;
  Domain domain;

  /// As if every unknown had all the neighbours that it would have in a whole box.
  std::size_t entries() const {
    const Shape& shape = stencil.shape();
    double count = 1;
    for (const Place& step : stencil.steps()) {
      double share = 1;
      for (int axis = 0; axis < 3; ++axis)
        share *= 1 - std::abs(step[axis]) / static_cast<double>(shape.nodes[axis]);
      count += share;
    }
    return std::lround(count * static_cast<double>(domain.unknowns()));
  }
};

template <class T>
class Builder {
 public:
  Builder(const Problem<T>& finest, Context& context, const Depth& depth)
      : finest_(finest),
        context_(context),
        depth_(depth),
        problem_(&finest),
        is_hermitian_(finest.matrix().is_hermitian()),
        has_own_smoother_(!context.has("smoother")) {}

  Hierarchy<T> build() {
    if (goes_on(finest_.matrix().rows())) {
      read_box();
      if constexpr (!is_complex<T>) {
        if (has_own_smoother_ && is_hermitian_) add_box_levels();
        if (has_own_smoother_ && !is_hermitian_) descend_to(upwinded(matrix()), layout().grid(), nodes());
      }
      while (goes_on(matrix().rows()) && (is_convective() || !barely_carries_waves(matrix())) &&
             add_sparse_level())
        continue;
    }
    if (result_.levels.empty()) problem_ = &finest_;
    add_coarsest();
    // On a line the cycle is exact, and single precision would cost steps.
    result_.allows_single_precision =
        result_.boxes > 0 && layout().grid().dim > 1 && context_.text("precision") == "auto";
    result_.needs_trial |= std::ssize(result_.levels) > result_.boxes;
    result_.needs_trial &= has_own_smoother_ && is_hermitian_ && !is_uniform_box() &&
                           !context_.has("coarse") && !barely_carries_waves(matrix());
    return std::move(result_);
  }

 private:
  const Sparse<T>& matrix() const { return problem_->matrix().entries(); }
  const HasGrid& layout() const { return require<HasGrid>(*problem_, "multigrid needs a grid"); }
  bool is_convective() const { return !is_complex<T> && !is_hermitian_; }

  Indices nodes() const {
    if (const Indices* active = layout().active_nodes()) return *active;
    Indices all(layout().grid().size());
    std::iota(all.begin(), all.end(), 0);
    return all;
  }

  /// A level of this order is not to be the coarsest.
  bool goes_on(std::size_t order) const {
    if (!context_.has("levels")) return order > depth_.coarsest_order;
    return order > 1 && std::ssize(result_.levels) + 1 < context_.integer("levels");
  }

  /// Then only the boundary makes a coarse level irregular, which is harmless.
  bool is_uniform_box() const {
    const auto* coefficients = capability<HasCoefficients>(finest_);
    return coefficients != nullptr && !coefficients->has_mixed_terms() &&
           coefficients->diffusion().is_uniform() && coefficients->diffusion().fills_box();
  }

  /// A singular matrix of order 1 is zero.
  std::size_t least_order() const { return finest_.null_vector() != nullptr ? 2 : 1; }

  void read_box() {
    if (is_convective() && has_own_smoother_) return;
    const auto* coefficients = capability<HasCoefficients>(finest_);
    std::optional<BoxStencil> stencil;
    if (!is_complex<T> && is_hermitian_ && coefficients != nullptr && !coefficients->has_mixed_terms() &&
        coefficients->diffusion().unknowns() == finest_.matrix().rows()) {
      stencil = read_stencil(coefficients->diffusion());
    } else if (is_hermitian_) {
      stencil = read_stencil(real_part(matrix()), layout().grid(), layout().active_nodes());
    } else {
      stencil = read_stencil(hermitian_part(real_part(matrix())), layout().grid(), layout().active_nodes());
    }
    if (stencil) box_.emplace(std::move(*stencil));
    if (box_ && box_->domain.unknowns() != finest_.matrix().rows()) box_.reset();
  }

  void add_box_levels() {
    const auto most_sweeps = static_cast<int>(
        std::max<std::int64_t>({usual_sweeps, context_.integer("before"), context_.integer("after")}));
    for (; box_ && result_.boxes < depth_.most_boxes && goes_on(box_->domain.unknowns()); ++result_.boxes) {
      std::optional<Coarsening> coarsening = coarsen(box_->stencil, box_->domain);
      if (!coarsening) break;
      Box coarse(std::move(coarsening->coarse));
      if (coarse.domain.unknowns() < least_order()) break;
      record(box_->domain.unknowns(), box_->entries());
      result_.needs_trial |= !coarsening->is_regular;
      result_.levels.push_back(box_level(std::move(box_->stencil), std::move(box_->domain),
                                         std::move(coarsening->halvings), coarse.stencil.shape(),
                                         coarse.domain, most_sweeps));
      box_ = std::move(coarse);
    }
    if (box_ && !result_.levels.empty())
      descend_to(assembled(box_->stencil, box_->domain), grid_of(*box_), box_->domain.nodes());
    box_.reset();
  }

  /// False if there is no coarser level.
  bool add_sparse_level() {
    std::optional<Coarsening> coarsening = box_ ? coarsen(box_->stencil, box_->domain) : std::nullopt;
    if (box_ && coarsening) {
      Box coarse(std::move(coarsening->coarse));
      if (coarse.domain.unknowns() >= least_order()) {
        const Domain fine = std::exchange(*box_, std::move(coarse)).domain;
        add_sparse_level(assembled(coarsening->halvings, fine, box_->domain), grid_of(*box_),
                         box_->domain.nodes());
        return true;
      }
    }
    box_.reset();

    NodeSelection selection = is_convective() && !has_own_smoother_
                                  ? select_nodes(upwinded(real_part(matrix())))
                                  : select_nodes(real_part(matrix()));
    // Relaxation alone would do, but the cycle needs a coarsest grid.
    if (selection.kept.empty() && matrix().rows() > 1000) {
      selection = {{0}, Sparse<double>(matrix().rows(), 1, {{0, 0, 1}})};
    }
    if (selection.kept.size() < least_order() || selection.kept.size() == matrix().rows()) return false;
    const Indices fine_nodes = nodes();
    for (Index& kept : selection.kept) kept = fine_nodes[kept];
    add_sparse_level(std::move(selection.interpolation), layout().grid(), std::move(selection.kept));
    return true;
  }

  void add_sparse_level(Sparse<double> interpolation, const Grid& coarse_grid, Indices coarse_nodes) {
    Sparse<T> p = with_scalar<T>(std::move(interpolation)), p_adjoint = p.adjoint();
    Sparse<T> coarse = product(p_adjoint, product(matrix(), p));
    if (is_hermitian_) coarse = hermitian_part(coarse);
    if constexpr (!is_complex<T>) {
      if (!is_hermitian_) coarse = upwinded(coarse);
    }
    record(matrix().rows(), matrix().values().size());
    result_.levels.push_back(
        std::make_unique<SparseLevel<T>>(matrix(), smoother(), std::move(p), std::move(p_adjoint)));
    descend_to(std::move(coarse), coarse_grid, std::move(coarse_nodes));
  }

  std::unique_ptr<Smoother<T>> smoother() {
    if (has_own_smoother_) return std::make_unique<GaussSeidel<T>>(matrix());
    try {
      auto named = std::make_unique<SplittingSmoother<T>>(*problem_, context_);
      result_.smoothers_are_mirrored &= named->is_mirrored();
      result_.smoothers_are_variable |= named->is_variable();
      return named;
    } catch (const Unsupported& refusal) {
      if (result_.levels.empty()) throw;
      if (!std::exchange(has_warned_, true))
        context_.warn(fmt::format("multigrid: Gauss-Seidel smooths the coarse levels that {} refuses ({})",
                                  context_.text("smoother"), refusal.what()));
      return std::make_unique<GaussSeidel<T>>(matrix());
    }
  }

  void add_coarsest() {
    record(matrix().rows(), matrix().values().size());
    if (!context_.has("coarse")) {
      result_.coarsest = std::make_unique<ExactSolve<T>>(*problem_);
      return;
    }
    NestedMethod method{.solver = "coarse", .splitting = "coarse_splitting", .strategy = "coarse_strategy"};
    if (context_.has("coarse_steps")) {
      method.steps = context_.integer("coarse_steps");
      method.tolerance = 0;
    }
    result_.coarsest = nested_solver(context_, method, *problem_);
  }

  void record(std::size_t order, std::size_t entries) {
    result_.orders.push_back(order);
    result_.entries.push_back(entries);
    result_.visited_twice.push_back(false);
  }

  Grid grid_of(const Box& box) const {
    return coarsened(require<HasGrid>(finest_, "multigrid needs a grid").grid(), box.stencil.shape());
  }

  void descend_to(Sparse<T> a, const Grid& grid, Indices active) {
    // P interpolates constants, so a constant null vector is one on every level.
    std::optional<Vector<T>> null_vector;
    if (finest_.null_vector() != nullptr && norm(row_sums(a)) <= 1e-8 * norm(a.diagonal()))
      null_vector.emplace(a.rows(), arma::fill::ones);
    result_.problems.push_back(
        std::make_unique<LevelProblem<T>>(std::move(a), grid, std::move(active), std::move(null_vector)));
    problem_ = result_.problems.back().get();
  }

  const Problem<T>& finest_;
  Context& context_;
  Depth depth_;
  /// The level that is to be added next.
  const Problem<T>* problem_;
  std::optional<Box> box_;
  bool is_hermitian_;
  bool has_own_smoother_;
  bool has_warned_ = false;
  Hierarchy<T> result_;
};

}  // namespace

template <class T>
Hierarchy<T> build_hierarchy(const Problem<T>& problem, Context& context, const Depth& depth) {
  return Builder<T>(problem, context, depth).build();
}

template Hierarchy<double> build_hierarchy(const Problem<double>&, Context&, const Depth&);
template Hierarchy<Complex> build_hierarchy(const Problem<Complex>&, Context&, const Depth&);

}  // namespace splitlab::multigrid
