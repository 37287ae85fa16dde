// The splitting `amg`: its parameters, what it assumes of the system, and its choice of coarseners.
#include <splitlab/capabilities/series.hpp>

#include "algebraic/aggregation.hpp"
#include "algebraic/classical.hpp"
#include "algebraic/diagnosis.hpp"
#include "cycle_splitting.hpp"
#include "hierarchy_builder.hpp"

namespace splitlab::multigrid {
namespace {

/// A with its largest diagonal entry in each row that is zero, as that of an isolated vertex of a graph is.
/// Such an unknown is a null vector by itself, and its equation says nothing.
template <class T>
Sparse<T> with_empty_rows_filled(const Sparse<T>& a, const Vector<T>& diagonal) {
  const T largest = diagonal[arma::abs(diagonal).index_max()];
  std::vector<Entry<T>> additions;
  for (const arma::uword zero : arma::uvec(arma::find(diagonal == T{}))) {
    const auto row = static_cast<Index>(zero);
    const RowView<T> entries = row_of(a, row);
    if (std::any_of(entries.values, entries.values + entries.size, [](T value) { return value != T{}; })) {
      throw Unsupported(
          "amg needs a definite matrix, and the diagonal is zero in row {}; for a saddle-point system use "
          "`block` with velocity=amg, and otherwise try `ilut`",
          row + 1);
    }
    additions.push_back({row, row, largest == T{} ? T(1) : largest});
  }
  return combine<T>(1, a, 1, {a.rows(), a.rows(), additions});
}

/// The problem for which the hierarchy is built: the given one, unless that has empty rows. `diagonal` must
/// be the given matrix's, and becomes that of the result.
template <class T>
std::shared_ptr<const Problem<T>> finest_problem(const Problem<T>& problem, Vector<T>& diagonal) {
  if (!arma::any(diagonal == T{})) return borrowed(problem);
  const auto filled =
      std::make_shared<MatrixProblem<T>>(with_empty_rows_filled(problem.matrix().entries(), diagonal),
                                         Layout<T>{.block_size = problem.layout().block_size,
                                                   .near_null_space = problem.layout().near_null_space});
  diagonal = filled->matrix().diagonal();
  return filled;
}

/// Whether two problems' layouts lead to the same near-null vectors, which the interpolation reproduces.
template <class T>
bool have_same_near_null_space(const Layout<T>& one, const Layout<T>& other) {
  return one.block_size == other.block_size && one.null_space.dimension() == other.null_space.dimension() &&
         arma::approx_equal(one.near_null_space, other.near_null_space, "absdiff", 0);
}

/// The problem's layout, with the block size and the near-null vectors that its matrix suggests.
template <class T>
Layout<T> assumed_layout(const Sparse<T>& matrix, const Vector<T>& diagonal, Layout<T> layout,
                         Context& context) {
  const BlockMatrix<T> a = view_of(matrix);
  const bool has_own_vectors = !layout.near_null_space.is_empty() && layout.coordinates.is_empty();
  if (layout.block_size > 1 && !has_own_vectors &&
      !couples_components(a, diagonal, static_cast<Index>(layout.block_size)) &&
      is_constant_near_null(a, diagonal)) {
    // Each component is a scalar problem, which rigid-body modes would only make dearer.
    layout = {};
  } else if (layout.block_size == 1 && !layout.grid && layout.coordinates.is_empty()) {
    layout.block_size = evident_block_size(a, diagonal);
    if (layout.block_size > 1 && layout.near_null_space.is_empty() && layout.null_space.empty()) {
      context.warn(
          fmt::format("amg: A looks like a system with {0} unknowns at each node, and is taken for one; for "
                      "elasticity give `coordinates`, whose rigid-body modes save about half of the steps, "
                      "or block_size={0} to silence this warning",
                      layout.block_size));
    }
  }
  if (context.text("method") == "classical") {
    layout.near_null_space.reset();
    if (layout.block_size > 1) layout.near_null_space = componentwise_constants<T>(a.rows, layout.block_size);
    return layout;
  }
  if (const arma::uvec kept = independent_columns(layout.near_null_space);
      kept.n_elem < layout.near_null_space.n_cols)
    layout.near_null_space = layout.near_null_space.cols(kept).eval();
  if (layout.near_null_space.is_empty())
    layout.near_null_space = near_null_from_null_space(a, diagonal, layout);
  if (layout.near_null_space.is_empty() && layout.block_size == 1 && matrix.is_hermitian() &&
      !is_constant_near_null(a, diagonal))
    layout.near_null_space = relaxed_near_null_vector(a, diagonal);
  if (layout.block_size > 1 || layout.near_null_space.n_cols > 1) {
    // A node may be fixed in one direction only, and then the coarse levels must not move it in that one.
    if (layout.near_null_space.is_empty())
      layout.near_null_space = componentwise_constants<T>(a.rows, layout.block_size);
    layout.near_null_space.rows(fixed_unknowns(a, diagonal)).zeros();
  }
  return layout;
}

/// The chosen method, and after it thriftier ones, which take over if a level would have too many entries.
template <class T>
Coarseners<T> algebraic_coarseners(const Plan& plan, bool is_system, Context& context) {
  const bool is_classical = context.text("method") == "classical";
  const double threshold = context.real("threshold");
  const Truncation truncation{context.real_or("truncation", is_classical ? 0.1 : 0.3),
                              static_cast<std::size_t>(context.integer("max_weights"))};
  Coarseners<T> coarseners;
  if (is_classical) {
    for (const int aggressive_levels : {static_cast<int>(context.integer("aggressive_levels")), 1000}) {
      coarseners.push_back(std::make_unique<ClassicalCoarsener<T>>(
          ClassicalOptions{.threshold = threshold,
                           .truncation = truncation,
                           .aggressive_levels = aggressive_levels,
                           .upwinds = plan.upwinds_coarse && !plan.upwinds_finest,
                           .separates_components = is_system}));
    }
  } else {
    coarseners.push_back(std::make_unique<AggregationCoarsener<T>>(threshold, truncation));
  }
  coarseners.push_back(std::make_unique<AggregationCoarsener<T>>(threshold / 10, truncation));
  coarseners.push_back(std::make_unique<AggregationCoarsener<T>>(threshold / 10, Truncation{1, 1}));
  return coarseners;
}

template <class T>
class Amg final : public CycleSplitting<T>, public Updatable<T> {
 public:
  static Description describe() {
    const auto fraction = [](const char* name, const char* help) {
      return param::real(name, help).at_least(0).at_most(1);
    };
    return {
        .summary = "One cycle of algebraic multigrid, for a definite matrix from any mesh or graph",
        .parameters = cycle_parameters(
            "Gauss-Seidel, forward and backward in turn",
            {param::choice(
                 "method",
                 "classical coarsening or smoothed aggregation; `auto` chooses by the layout and the matrix",
                 {"auto", "classical", "aggregation"}),
             fraction("threshold",
                      "a coupling is strong if it exceeds this share of the strongest at its nodes; by "
                      "default 0.2 for `aggregation`, and 0.25 for `classical`, or 0.7 if A has large "
                      "positive entries off the diagonal"),
             fraction("truncation",
                      "interpolation drops what is below this share of the largest in its row; by default "
                      "0.1 for `classical` and 0.3 for `aggregation`"),
             param::integer(
                 "max_weights",
                 "a node is interpolated from at most so many coarse nodes; 1 makes aggregation unsmoothed")
                 .by_default(4)
                 .at_least(1),
             param::integer("aggressive_levels",
                            "`classical` coarsens so many of the finest levels aggressively")
                 .by_default(1)
                 .at_least(0)
                 .at_most(1000),
             param::choice("cycle", "`auto` is `v`, with second visits to the levels where they cost little",
                           {"auto", "v", "w", "f"}),
             param::choice("precision",
                           "`auto` lets the default smoother round its matrices to single precision, and "
                           "drop tiny entries",
                           {"auto", "double"}),
             param::integer("levels", "the most levels; by default `coarsest_order` ends the coarsening")
                 .at_least(1),
             param::integer("coarsest_order",
                            "a level with no more unknowns is the coarsest; by default 100 for each "
                            "near-null vector, or 1 with `levels`")
                 .at_least(1),
             param::choice("upwinding",
                           "which levels of a real nonsymmetric A with one unknown at a node are upwinded",
                           {"all", "coarse", "none"})})};
  }

  Amg(const Problem<T>& problem, Context& context)
      : CycleSplitting<T>(problem, context, "amg"), context_(context) {
    Vector<T> diagonal = diagonal_of(view_of(problem.matrix().entries()));
    std::shared_ptr<const Problem<T>> finest = finest_problem(problem, diagonal);
    const Sparse<T>* a = &finest->matrix().entries();
    Layout<T> layout = assumed_layout(*a, diagonal, problem.layout(), context);
    const auto block_size = static_cast<int>(layout.block_size);
    const bool is_scalar = block_size == 1 && layout.near_null_space.is_empty();
    const bool is_method_given = context.text("method") != "auto";
    const bool is_oblique = is_scalar && has_oblique_anisotropy(view_of(*a), diagonal);
    if (!is_method_given)
      context.use("method",
                  std::string(is_oblique || (is_scalar && is_convective(*a)) ? "classical" : "aggregation"));
    // Positive entries cancel some of the negative ones, which must therefore not pass for strong.
    if (!context.has("threshold"))
      context.use("threshold", context.text("method") == "aggregation" ? 0.2 : is_oblique ? 0.7 : 0.25);
    const bool upwinds = is_scalar && is_convective(*a) && context.text("upwinding") != "none";
    const std::string cycle = context.text("cycle");
    const auto vectors =
        static_cast<std::int64_t>(std::max<std::size_t>(block_size, layout.near_null_space.n_cols));
    const Plan plan{.name = "amg",
                    .depth = this->depth(context, 100 * vectors),
                    .upwinds_finest = upwinds && context.text("upwinding") == "all",
                    .upwinds_coarse = upwinds,
                    .stops_at_waves = false,
                    .finds_null_space = true,
                    .tidies = true,
                    .allows_dropping = is_scalar && is_constant_near_null(view_of(*a), diagonal),
                    .most_complexity = most_complexity,
                    .second_visits = cycle == "v"      ? SecondVisits::none
                                     : cycle == "auto" ? SecondVisits::where_cheap
                                                       : SecondVisits::anywhere};
    const int node_size = context.text("method") == "classical" ? 1 : block_size;
    if (context.run().expects_updates) origin_ = Origin{&problem.layout(), finest, layout, node_size, plan};
    LevelSystem<T> system(std::move(finest), node_size, std::move(layout), std::move(diagonal));
    Hierarchy<T> hierarchy = HierarchyBuilder<T>(std::move(system), plan, context)
                                 .build(algebraic_coarseners<T>(plan, block_size > 1, context),
                                        origin_ ? &origin_->coarsening : nullptr);
    announce_surprises(this->add_cycle(std::move(hierarchy), context), is_method_given, context);
    this->report(context);
  }

  /// Keeps every interpolation, and makes the coarse matrices, the smoothers and the coarsest solver anew.
  bool update(const Problem<T>& problem, bool has_same_pattern) override {
    if (!has_same_pattern || !origin_ || !have_same_near_null_space(*origin_->given_layout, problem.layout()))
      return false;
    Vector<T> diagonal = diagonal_of(view_of(problem.matrix().entries()));
    std::shared_ptr<const Problem<T>> finest = finest_problem(problem, diagonal);
    const BlockMatrix<T> before = view_of(origin_->finest->matrix().entries()),
                         a = view_of(finest->matrix().entries());
    if (drift_between(before, a).is_excessive()) return false;
    const Plan& plan = origin_->plan;
    // Even a slight scaling of the unknowns, which is little drift, takes the constant's place as near-null
    // vector.
    if (plan.allows_dropping && !is_constant_near_null(a, diagonal)) return false;
    this->remove_cycles();
    LevelSystem<T> system(std::move(finest), origin_->node_size, origin_->assumed_layout,
                          std::move(diagonal));
    std::optional<Hierarchy<T>> hierarchy =
        HierarchyBuilder<T>(std::move(system), plan, context_).rebuild(origin_->coarsening);
    if (!hierarchy) return false;
    this->add_cycle(*std::move(hierarchy), context_);
    this->report(context_);
    return true;
  }

 private:
  static constexpr double most_complexity = 2.5;

  /// The system for which the coarsening was chosen, and all that was chosen for it. Updates leave it as it
  /// is, so that many small changes add up to a drift.
  struct Origin {
    const Layout<T>* given_layout;
    std::shared_ptr<const Problem<T>> finest;
    Layout<T> assumed_layout;
    /// The size of the blocks in which the coarseners saw A.
    int node_size;
    Plan plan;
    KeptCoarsening<T> coarsening;
  };

  /// Warns where the hierarchy is not the one that the user would expect.
  static void announce_surprises(const Hierarchy<T>& hierarchy, bool is_method_given, Context& context) {
    const auto level = [&hierarchy](std::size_t order) {
      return fmt::format("{} of order {}",
                         order == hierarchy.order(0) ? "the whole system" : "a coarse level", order);
    };
    // A mass term leads to a coarse level without strong couplings. Smoothing solves that, so it is no
    // surprise.
    if (hierarchy.stalled_order == hierarchy.order(0) ||
        (hierarchy.stalled_order > 0 && hierarchy.has_met_complexity_limit)) {
      context.warn(fmt::format(
          "amg: cannot coarsen {}, since {}; it is only smoothed", level(hierarchy.stalled_order),
          hierarchy.has_met_complexity_limit ? "a coarser level would have too many entries"
                                             : "it has too few strong couplings for a smaller level"));
    } else if (is_method_given && hierarchy.has_changed_coarsener) {
      context.warn(fmt::format(
          "amg: method={} with these parameters {}, so from there on the coarsening is more aggressive, or "
          "by aggregation",
          context.text("method"),
          hierarchy.has_met_complexity_limit
              ? fmt::format("would raise the operator complexity above {} on some level", most_complexity)
              : "cannot coarsen some level"));
    }
    const std::size_t coarsest = hierarchy.coarsest_matrix().rows();
    if (!context.has("coarse") &&
        coarsest > std::max<std::size_t>(small_order, context.integer("coarsest_order")))
      context.warn(fmt::format("amg: levels={} leaves {} to a direct solver", context.integer("levels"),
                               level(coarsest)));
  }

  Context& context_;
  /// It is set only if the run expects updates.
  std::optional<Origin> origin_;
};
SPLITLAB_REGISTER(Amg, "amg");

}  // namespace
}  // namespace splitlab::multigrid
