#pragma once

#include "coarse_layout.hpp"
#include "coarsest.hpp"
#include "hierarchy.hpp"
#include "sparse_level.hpp"
#include "waves.hpp"

namespace splitlab::multigrid {

/// Builds one hierarchy level by level, as coarsener.hpp describes: transfers from a coarsener, the Galerkin
/// product, and a smoother.
template <class T>
class HierarchyBuilder {
 public:
  /// The problem must outlive the hierarchy. `context` supplies the smoother, the coarsest solver and the
  /// precision.
  HierarchyBuilder(const Problem<T>& finest, const Plan& plan, Context& context)
      : finest_(finest), plan_(plan), context_(context), current_(&finest) {}

  Hierarchy<T> build(const Coarseners<T>& coarseners) {
    // set_current upwinds the matrix that it is given.
    if (plan_.upwinds_finest && should_coarsen()) set_current(matrix(), finest_.layout());
    if (!is_named("smoother")) add_matrix_free_levels(coarseners.front()->matrix_free_levels(plan_.depth));
    const auto needs_level = [this] {
      return should_coarsen() && (is_convective(finest_.matrix()) || !has_short_waves(matrix()));
    };
    // Each coarsener adds levels until it declines one, and then the next takes over.
    for (const auto& coarsener : coarseners)
      while (needs_level() && add_sparse_level(*coarsener)) continue;

    result_.coarsest_problem = result_.levels.empty() ? &finest_ : current_;
    if (is_named("coarse")) {
      result_.coarsest_solver = std::make_unique<NamedSolve<T>>(*result_.coarsest_problem, context_);
    } else {
      result_.coarsest_solver = std::make_unique<ExactSolve<T>>(*result_.coarsest_problem);
    }
    return std::move(result_);
  }

 private:
  const Sparse<T>& matrix() const { return current_->matrix().entries(); }
  bool is_named(const char* component) const {
    return plan_.uses_named_components && context_.has(component);
  }
  bool should_coarsen() const {
    return plan_.depth.should_coarsen(result_.levels.size(), current_->matrix().rows());
  }

  void add_matrix_free_levels(MatrixFreeLevels<T> made) {
    if (made.levels.empty()) return;
    result_.levels = std::move(made.levels);
    result_.matrix_free_levels = result_.levels.size();
    result_.is_reliable = made.is_reliable;
    result_.allows_single_precision = made.allows_single_precision && context_.text("precision") == "auto";
    set_current(std::move(made.coarse_matrix), std::move(made.coarse_layout));
  }

  /// Adds the current level and moves on to the next. Returns false if the coarsener finds no coarser level.
  bool add_sparse_level(Coarsener<T>& coarsener) {
    std::optional<Coarsening<T>> coarsening = coarsener.coarsen(matrix(), current_->layout());
    if (!coarsening) return false;
    auto& [p, r, layout, is_reliable] = *coarsening;
    Sparse<T> coarse = galerkin_product(r, matrix(), p, finest_.matrix().is_hermitian());
    if (!layout.null_space.empty() && !drop_idle_unknowns(coarse, *coarsening)) return false;
    result_.is_reliable &= is_reliable;
    result_.levels.push_back(
        std::make_unique<SparseLevel<T>>(matrix(), smoother(), std::move(p), std::move(r)));
    set_current(std::move(coarse), std::move(layout));
    return true;
  }

  /// Removes the coarse unknowns that `unknowns_with_energy` leaves out. Returns false if none would be left.
  static bool drop_idle_unknowns(Sparse<T>& coarse, Coarsening<T>& coarsening) {
    const Indices kept = unknowns_with_energy(coarse, coarsening.layout.null_space);
    if (kept.empty() || kept.size() == coarse.rows()) return !kept.empty();
    Indices fine(coarsening.p.rows());
    std::iota(fine.begin(), fine.end(), 0);
    coarse = coarse.submatrix(kept, kept);
    coarsening.p = coarsening.p.submatrix(fine, kept);
    coarsening.r = coarsening.r.submatrix(kept, fine);
    coarsening.layout = injected_layout(coarsening.layout, kept);
    return true;
  }

  /// The smoother of the current level. Gauss-Seidel stands in for a named smoother that refuses a coarse
  /// level, as one that needs coefficients does, or that breaks down on a singular coarse level.
  std::unique_ptr<Smoother<T>> smoother() {
    if (!is_named("smoother")) return std::make_unique<GaussSeidel<T>>(matrix());
    const bool is_singular = !current_->layout().null_space.empty();
    // Separate parts of the domain shrink to a few nodes each. On those an incomplete factorisation is exact,
    // and so it would be singular.
    std::optional<MatrixProblem<T>> regular;
    if (is_singular && !result_.levels.empty() && connected_components(matrix()).size() > 1)
      regular = regularised(*current_);
    try {
      auto named = std::make_unique<SplittingSmoother<T>>(regular ? *regular : *current_, context_);
      result_.smoothers_are_mirrored &= named->is_mirrored();
      result_.smoothers_are_variable |= named->is_variable();
      return named;
    } catch (const Failure& refusal) {
      if (result_.levels.empty() || (refusal.status() != Status::unsupported && !is_singular)) throw;
      if (!std::exchange(has_warned_, true))
        context_.warn(fmt::format("multigrid: Gauss-Seidel smooths the coarse levels that {} refuses ({})",
                                  context_.text("smoother"), refusal.what()));
      return std::make_unique<GaussSeidel<T>>(matrix());
    }
  }

  /// Makes `a`, upwinded if the problem is convective, the matrix of the level that is to be added next.
  void set_current(Sparse<T> a, Layout<T> layout) {
    if constexpr (!is_complex<T>) {
      if (is_convective(finest_.matrix())) a = upwinded(a);
    }
    layout.null_space = coarse_null_space(a, layout.null_space);
    result_.problems.push_back(std::make_unique<MatrixProblem<T>>(std::move(a), std::move(layout)));
    current_ = result_.problems.back().get();
  }

  const Problem<T>& finest_;
  const Plan& plan_;
  Context& context_;
  /// The matrix and the layout of the level that is to be added next.
  const Problem<T>* current_;
  bool has_warned_ = false;
  Hierarchy<T> result_;
};

}  // namespace splitlab::multigrid
