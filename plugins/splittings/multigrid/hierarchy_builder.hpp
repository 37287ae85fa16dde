#pragma once

#include "coarsest.hpp"
#include "hierarchy.hpp"
#include "kept_coarsening.hpp"
#include "level_system.hpp"
#include "matrix/drift.hpp"
#include "packed/packed_level.hpp"
#include "renumbering.hpp"
#include "sparse_level.hpp"
#include "waves.hpp"

namespace splitlab::multigrid {

/// A level of at most this order may be factored even if coarsening has stalled there.
inline constexpr std::size_t small_order = 1000;

/// Builds one hierarchy level by level, as coarsener.hpp describes: an interpolation from a coarsener, the
/// Galerkin product, and a smoother.
template <class T>
class HierarchyBuilder {
 public:
  /// `context` supplies the smoother, the coarsest solver and the precision.
  HierarchyBuilder(LevelSystem<T> finest, const Plan& plan, Context& context)
      : finest_(finest.problem()), plan_(plan), context_(context), current_(std::move(finest)) {}

  /// If `record` is given, it receives what rebuild() needs. Matrix-free levels cannot be recorded.
  Hierarchy<T> build(const Coarseners<T>& coarseners, KeptCoarsening<T>* record = nullptr) {
    record_ = record;
    if (should_coarsen() && !is_named("smoother"))
      add_matrix_free_levels(coarseners.front()->matrix_free_levels(plan_.depth));
    if (result_.levels.empty() && should_coarsen()) {
      if (plan_.tidies) current_.drop_stored_zeros();
      const Indices node_order = plan_.tidies && !is_named("smoother") ? order_if_scattered() : Indices();
      prepare_finest(node_order);
      if (record_ != nullptr) record_->node_order = node_order;
    }
    const auto needs_level = [this] { return should_coarsen() && !has_reached_waves(); };
    // Each coarsener adds levels until it declines one, and then the next takes over.
    for (const auto& coarsener : coarseners) {
      while (needs_level() &&
             add_level(coarsener->coarsen(current_.blocks(), current_.diagonal(), current_.layout())))
        result_.has_changed_coarsener |= coarsener != coarseners.front();
    }
    if (needs_level() && current_.order() > small_order) add_smoothing_level();
    return finish();
  }

  /// Builds the hierarchy with the interpolations that build() chose for another matrix, under the same plan.
  /// Returns nothing if a coarse matrix has drifted too far from that one's, or has too many entries.
  std::optional<Hierarchy<T>> rebuild(const KeptCoarsening<T>& earlier) {
    if (!earlier.steps.empty()) {
      if (plan_.tidies) current_.drop_stored_zeros();
      prepare_finest(earlier.node_order);
    }
    for (const auto& [transfers, coarse_layout, old_coarse_matrix] : earlier.steps) {
      GalerkinProduct<T> coarse = galerkin_product(current_.blocks(), current_.scales(), transfers);
      if (drift_between(old_coarse_matrix, coarse.matrix).is_excessive()) return std::nullopt;
      // A coarse matrix gains entries where stored zeros of A have become couplings.
      if (coarse.matrix.entries() > old_coarse_matrix.entries() && !is_affordable(coarse.matrix))
        return std::nullopt;
      append_level(transfers, std::move(coarse), coarse_layout);
    }
    return finish();
  }

 private:
  bool is_named(const char* component) const {
    return plan_.uses_named_components && context_.has(component);
  }
  bool is_hermitian() const { return finest_->matrix().is_hermitian(); }
  bool should_coarsen() const { return plan_.depth.should_coarsen(result_.levels.size(), current_.order()); }
  bool has_reached_waves() {
    return plan_.stops_at_waves && !plan_.upwinds_coarse &&
           has_short_waves(current_.blocks(), current_.diagonal());
  }

  /// Returns the problem, which the hierarchy keeps alive from now on.
  const Problem<T>& kept(std::shared_ptr<const Problem<T>> problem) {
    return *result_.problems.emplace_back(std::move(problem));
  }

  /// Returns the old number of each node, or nothing if they are to be left as they are.
  Indices order_if_scattered() {
    const BlockMatrix<T>& a = current_.blocks();
    if (current_.layout().block_size != static_cast<std::size_t>(a.height) || !is_scattered(a)) return {};
    return breadth_first_order(a);
  }

  /// Renumbers the finest level unless `node_order` is empty, and upwinds it if the plan says so.
  void prepare_finest(const Indices& node_order) {
    // set_current upwinds the matrix that it is given.
    if (node_order.empty()) {
      if (plan_.upwinds_finest) set_current({current_.blocks(), current_.scales()}, current_.layout());
      return;
    }
    const BlockMatrix<T>& a = current_.blocks();
    new_order_.reserve(a.scalar_rows());
    for (const Index node : node_order)
      for (int k = 0; k < a.height; ++k) new_order_.push_back(node * a.height + k);
    set_current({renumbered(a, node_order), current_.scales()(arma::conv_to<arma::uvec>::from(new_order_))},
                current_.layout().restricted(new_order_));
  }

  Hierarchy<T> finish() {
    if (!new_order_.empty() && !result_.levels.empty())
      result_.levels[0] =
          std::make_unique<RenumberedLevel<T>>(std::move(result_.levels[0]), std::move(new_order_));
    add_coarsest_solver();
    return std::move(result_);
  }

  void add_matrix_free_levels(MatrixFreeLevels<T> made) {
    if (made.levels.empty()) return;
    result_.levels = std::move(made.levels);
    result_.matrix_free_levels = result_.levels.size();
    result_.is_reliable = made.is_reliable;
    result_.allows_single_precision = made.allows_single_precision && context_.text("precision") == "auto";
    Vector<T> diagonal = made.coarse_matrix.diagonal();
    set_current({adopted(std::move(made.coarse_matrix)), std::move(diagonal)}, std::move(made.coarse_layout));
  }

  /// Adds the current level and moves on to the next. Returns false if there is no coarser level,
  /// or only one with too many entries.
  bool add_level(std::optional<Coarsening<T>> coarsening) {
    if (!coarsening) return false;
    const Transfers<T> transfers(std::move(coarsening->p));
    GalerkinProduct<T> coarse = galerkin_product(current_.blocks(), current_.scales(), transfers);
    if (result_.stalled_order == 0 && !is_affordable(coarse.matrix)) {
      result_.has_met_complexity_limit = true;
      return false;
    }
    result_.is_reliable &= coarsening->is_reliable;
    if (record_ != nullptr) record_->steps.push_back({transfers, coarsening->layout, coarse.matrix});
    append_level(transfers, std::move(coarse), std::move(coarsening->layout));
    return true;
  }

  /// Gives the current level its smoother and its transfers, and makes `coarse` the current one.
  void append_level(const Transfers<T>& transfers, GalerkinProduct<T> coarse, Layout<T> coarse_layout) {
    const BlockMatrix<T> a = current_.blocks();
    const bool is_visited_twice = deserves_second_visit();
    Level<T>& level = *result_.levels.emplace_back(make_level(a, transfers, is_visited_twice));
    level.is_visited_twice = is_visited_twice;
    // The zeros that fill up the blocks of the finest matrix are not its entries.
    level.entries = result_.levels.size() == 1 ? finest_entries() : current_.entries();
    set_current(std::move(coarse), std::move(coarse_layout));
  }

  /// Adds a level on which coarsening has stalled, so that it is smoothed and not factored. The level below
  /// it has a single node, so that the cycle has a coarsest level.
  void add_smoothing_level() {
    const BlockMatrix<T>& a = current_.blocks();
    result_.stalled_order = current_.order();
    BlockArrays<T> p{Array<Index>(a.rows + 1, 1), {0}, Array<T>(a.block_entries(), T{})};
    p.starts[0] = 0;
    for (int k = 0; k < a.height; ++k) p.values[k * a.height + k] = 1;
    add_level(Coarsening<T>{from_arrays({a.rows, 1, a.height, a.height}, std::move(p))});
  }

  std::size_t finest_entries() const {
    return result_.matrix_free_levels > 0 ? result_.entries(0) : finest_->matrix().entries().values().size();
  }

  /// Whether the operator complexity can stay within its limit. The next level must leave room for more.
  bool is_affordable(const BlockMatrix<T>& coarse) const {
    constexpr double share_of_room = 0.7;
    std::size_t used = result_.levels.empty() ? finest_entries() : current_.entries();
    for (const auto& level : result_.levels) used += level->entries;
    const double room =
        plan_.most_complexity * static_cast<double>(finest_entries()) - static_cast<double>(used);
    return static_cast<double>(coarse.entries()) <= share_of_room * room;
  }

  /// Second visits keep the count from growing with the number of levels. A level gets them if all its visits
  /// together cost a small share of the work on the finest level.
  bool deserves_second_visit() const {
    if (plan_.second_visits != SecondVisits::where_cheap) return false;
    constexpr double small_share = 0.16;
    auto work = static_cast<double>(2 * current_.entries());
    for (const auto& level : result_.levels) work *= level->is_visited_twice ? 2 : 1;
    return work <= small_share * static_cast<double>(finest_entries());
  }

  std::unique_ptr<Level<T>> make_level(const BlockMatrix<T>& a, const Transfers<T>& transfers,
                                       bool is_visited_twice) {
    if constexpr (!is_complex<T>) {
      if (!is_named("smoother") && is_hermitian() && current_.order() >= plan_.least_packed_order &&
          arma::all(current_.diagonal() != 0)) {
        // A second visit starts from the residual of the first, which must be accurate for the smoothest
        // errors. A scalar level keeps its row sums when it rounds, so it may still do that.
        const bool is_visited_once =
            result_.levels.empty() || (plan_.second_visits != SecondVisits::anywhere && !is_visited_twice);
        const bool may_round = context_.text("precision") == "auto";
        const Accuracy accuracy{.allows_single_precision = may_round && (a.height == 1 || is_visited_once),
                                .allows_dropping = may_round && is_visited_once && plan_.allows_dropping};
        if (auto level = packed_level(a, current_.diagonal(), transfers, accuracy)) return level;
      }
    }
    const Problem<T>& level = kept(current_.problem(plan_.finds_null_space));
    return std::make_unique<SparseLevel<T>>(level.matrix().entries(), smoother(level),
                                            to_sparse(transfers.p));
  }

  /// The smoother of the current level. Gauss-Seidel stands in for a named smoother that refuses a coarse
  /// level, as one that needs coefficients does, or that breaks down on a singular coarse level.
  std::unique_ptr<Smoother<T>> smoother(const Problem<T>& level) {
    const Sparse<T>& a = level.matrix().entries();
    if (!is_named("smoother")) return std::make_unique<GaussSeidel<T>>(a);
    const bool is_singular = !level.layout().null_space.empty();
    // Separate parts of the domain shrink to a few nodes each. On those an incomplete factorisation is exact,
    // and so it would be singular.
    std::optional<MatrixProblem<T>> regular;
    if (is_singular && !result_.levels.empty() && connected_components(a).size() > 1)
      regular = regularised(level);
    try {
      auto named = std::make_unique<SplittingSmoother<T>>(regular ? *regular : level, context_);
      result_.smoothers_are_mirrored &= named->is_mirrored();
      result_.smoothers_are_variable |= named->is_variable();
      return named;
    } catch (const Failure& refusal) {
      if (result_.levels.empty() || (refusal.status() != Status::unsupported && !is_singular)) throw;
      if (!std::exchange(has_warned_, true))
        context_.warn(fmt::format("{}: Gauss-Seidel smooths the coarse levels that {} refuses ({})",
                                  plan_.name, context_.text("smoother"), refusal.what()));
      return std::make_unique<GaussSeidel<T>>(a);
    }
  }

  void add_coarsest_solver() {
    // Without levels, B is to invert A itself, and not a renumbered or upwinded A.
    const Problem<T>* coarsest =
        &kept(result_.levels.empty() ? finest_ : current_.problem(plan_.finds_null_space));
    if (result_.levels.empty() && plan_.finds_null_space && coarsest->layout().null_space.empty()) {
      const Sparse<T>& a = coarsest->matrix().entries();
      Layout<T> layout = coarsest->layout();
      layout.null_space = null_space_among_near_null(a, layout, a.diagonal());
      if (!layout.null_space.empty())
        coarsest = &kept(std::make_shared<MatrixProblem<T>>(a, std::move(layout)));
    }
    result_.coarsest_problem = coarsest;
    if (is_named("coarse")) {
      result_.coarsest_solver = std::make_unique<NamedSolve<T>>(*coarsest, context_);
    } else {
      result_.coarsest_solver = std::make_unique<ExactSolve<T>>(*coarsest);
    }
  }

  /// Makes `a`, upwinded if the plan says so, the matrix of the level that is to be added next.
  void set_current(GalerkinProduct<T> a, Layout<T> layout) {
    if constexpr (!is_complex<T>) {
      if (result_.levels.empty() ? plan_.upwinds_finest : plan_.upwinds_coarse)
        a.matrix = adopted(upwinded(to_sparse(a.matrix)));
    }
    current_ = LevelSystem<T>(std::move(a), std::move(layout), is_hermitian());
    // Making the problem at once checks the null space that is to be carried on. It also sorts the rows,
    // whose order breaks ties in classical coarsening.
    const bool carries_null_space = !plan_.finds_null_space && !current_.layout().null_space.empty();
    const bool will_be_packed = !is_complex<T> && is_hermitian() && !is_named("smoother") &&
                                current_.order() >= plan_.least_packed_order;
    if (carries_null_space || !will_be_packed) current_.problem(plan_.finds_null_space);
  }

  std::shared_ptr<const Problem<T>> finest_;
  const Plan& plan_;
  Context& context_;
  /// The level that is to be added next.
  LevelSystem<T> current_;
  /// The old number of each unknown of the finest level; empty if it has not been renumbered.
  Indices new_order_;
  KeptCoarsening<T>* record_ = nullptr;
  bool has_warned_ = false;
  Hierarchy<T> result_;
};

}  // namespace splitlab::multigrid
