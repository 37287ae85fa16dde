// The splitting `multigrid`: its parameters, its choice of coarseners, and a cycle for each field.
#include <deque>

#include <splitlab/plugin.hpp>

#include "box/box_coarsener.hpp"
#include "classical.hpp"
#include "hierarchy_builder.hpp"
#include "trial.hpp"

namespace splitlab::multigrid {
namespace {

constexpr const char* declare_null_space =
    "multigrid: A is singular, since its row sums vanish on the whole domain or on a separate part of it, "
    "but the problem declares no null space; declare it, as null_space in its layout or by null_vector";

/// Coarser boxes for as long as they suit the operator, and then classical coarsening.
template <class T>
Coarseners<T> grid_coarseners(const Problem<T>& problem, const Plan& plan, const Context& context) {
  Coarseners<T> coarseners;
  if (!plan.upwinds_finest && plan.most_structured_levels > 0) {
    const auto sweeps =
        std::max<std::int64_t>({default_sweeps, context.integer("before"), context.integer("after")});
    const BoxOptions options{context.real("axis_threshold"), plan.most_structured_levels,
                             static_cast<int>(sweeps)};
    coarseners.push_back(std::make_unique<BoxCoarsener<T>>(problem, options));
  }
  const Truncation truncation{context.real("truncation"),
                              static_cast<std::size_t>(context.integer("max_weights"))};
  coarseners.push_back(std::make_unique<ClassicalCoarsener<T>>(
      context.real("threshold"), truncation, is_convective(problem.matrix()) && !plan.upwinds_finest));
  return coarseners;
}

template <class T>
class Multigrid final : public Splitting<T> {
 public:
  static Description describe() {
    const auto fraction = [](const char* name, const char* help, double value) {
      return param::real(name, help).by_default(value).at_least(0).at_most(1).added_later();
    };
    return {
        .summary = "One multigrid cycle, with operator-dependent interpolation and Galerkin coarse operators",
        .parameters = {
            param::splitting("smoother",
                             "the B of a smoothing step; by default Gauss-Seidel, in colours on a box"),
            param::real("damping",
                        "the tau of a smoothing step with `smoother`; by default its natural one, reduced "
                        "where that would not smooth")
                .above(0),
            param::integer("before", "smoothing steps before the coarse correction")
                .by_default(default_sweeps)
                .at_least(0)
                .at_most(1000),
            param::integer("after", "smoothing steps after it; by default as many as before")
                .at_least(0)
                .at_most(1000),
            param::choice("cycle",
                          "`auto` is `v`, with second visits to some levels if a trial finds that slow",
                          {"auto", "v", "w", "f"}),
            param::choice(
                "precision",
                "`auto` lets `cg` have the cycle in single precision, for as long as that is enough",
                {"auto", "double"}),
            param::integer("levels",
                           "the most levels; by default `coarsest_order` or the trial ends the coarsening")
                .at_least(1),
            param::integer("coarsest_order",
                           "a level with no more unknowns is the coarsest; by default 50, or 1 with `levels`")
                .at_least(1),
            param::choice("trial",
                          "whether to try out a doubtful hierarchy, with the default smoother, and mend it; "
                          "`auto` is `on` unless `smoother` or `coarse` is given",
                          {"auto", "on", "off"})
                .added_later(),
            param::choice("upwinding",
                          "which levels of a real nonsymmetric A are upwinded; `auto` is `all`, or `coarse` "
                          "if `smoother` is given",
                          {"auto", "all", "coarse"})
                .added_later(),
            fraction("axis_threshold",
                     "a box is halved along the axes whose coupling exceeds this share of the strongest",
                     0.4),
            fraction("threshold",
                     "in classical coarsening, a coupling is strong if it exceeds this share of the "
                     "strongest in its row",
                     0.25),
            fraction("truncation",
                     "classical interpolation drops the weights below this share of the largest in their row",
                     0.1),
            param::integer("max_weights", "classical interpolation keeps at most so many weights in a row")
                .by_default(4)
                .at_least(1)
                .added_later(),
            param::solver("coarse", "the solver on the coarsest level; by default a sparse factorisation"),
            param::splitting("coarse_splitting", "its splitting"),
            param::strategy("coarse_strategy", "its strategy"),
            param::integer("coarse_steps", "its number of steps; by default it solves to 1e-12")
                .at_least(1)}};
  }

  Multigrid(const Problem<T>& problem, Context& context)
      : Splitting<T>(problem),
        is_hermitian_(problem.matrix().is_hermitian()),
        is_trial_automatic_(context.text("trial") == "auto"),
        is_upwinding_automatic_(context.text("upwinding") == "auto") {
    if (is_trial_automatic_) context.use("trial", std::string(names_component(context) ? "off" : "on"));
    if (is_upwinding_automatic_)
      context.use("upwinding", std::string(context.has("smoother") ? "coarse" : "all"));
    if (!context.has("coarsest_order"))
      context.use("coarsest_order", std::int64_t{context.has("levels") ? 1 : 50});
    if (!context.has("after")) context.use("after", context.integer("before"));
    if (context.integer("before") + context.integer("after") == 0)
      throw InputError("multigrid: with before=0 and after=0 nothing smooths, and B^-1 is singular");
    if (context.has("damping") && !context.has("smoother"))
      throw InputError("multigrid: damping needs a smoother");
    if (problem.matrix().rows() != problem.matrix().columns())
      throw Unsupported("multigrid needs a square matrix");

    if (!problem.layout().field_grids.empty()) {
      add_fields(problem, context);
    } else if (problem.layout().grid) {
      add_cycle(problem, context);
    } else {
      throw Unsupported(
          "multigrid needs a problem on a grid, with one unknown at each node; for a matrix alone try "
          "BoomerAMG: --splitting petsc options=\"-pc_type hypre\"");
    }
    report(context);
  }

  void apply(const Vector<T>& x, Vector<T>& y) const override { run(x, y, false); }
  void apply_adjoint(const Vector<T>& x, Vector<T>& y) const override { run(x, y, !is_hermitian()); }
  T apply_dot_roughly(const Vector<T>& x, Vector<T>& y) const override {
    const T energy = cycles_.size() == 1 ? cycles_[0].apply_dot_roughly(x, y) : this->apply_dot(x, y);
    // CG would stop at this change of sign too, but could not tell the user its cause.
    if (lacks_null_space_ && std::real(energy) * std::exchange(last_energy_, std::real(energy)) < 0)
      throw Breakdown("B is indefinite; {}", declare_null_space);
    return energy;
  }
  bool is_hermitian() const override {
    return is_hermitian_ && std::ranges::all_of(cycles_, &Cycle<T>::is_symmetric);
  }
  bool is_variable() const override { return std::ranges::any_of(cycles_, &Cycle<T>::is_variable); }
  std::optional<double> natural_tau() const override { return 1; }

 private:
  static bool names_component(const Context& context) {
    return context.has("smoother") || context.has("coarse");
  }

  /// The trial always runs with the default smoother and coarsest solver, so that its outcome does not depend
  /// on those that the user names. These are then put on the hierarchy that it has chosen.
  static Hierarchy<T> make_hierarchy(const Problem<T>& problem, Context& context) {
    Plan plan{.depth = {.coarsest_order = static_cast<std::size_t>(context.integer("coarsest_order"))},
              .upwinds_finest = is_convective(problem.matrix()) && context.text("upwinding") == "all"};
    if (context.has("levels")) plan.depth.most_levels = context.integer("levels");
    const auto build = [&](const Plan& chosen) {
      return HierarchyBuilder<T>(problem, chosen, context).build(grid_coarseners(problem, chosen, context));
    };
    if (context.text("trial") == "off" || !may_need_trial(problem)) return build(plan);
    plan.uses_named_components = false;
    Hierarchy<T> tried = tried_hierarchy(problem, plan, build, context);
    if (!names_component(context)) return tried;
    plan.uses_named_components = true;
    Hierarchy<T> named = build(plan);
    for (std::size_t level = 0; level < std::min(named.levels.size(), tried.levels.size()); ++level)
      named.levels[level]->is_visited_twice = tried.levels[level]->is_visited_twice;
    return named;
  }

  /// Warns where naming a component has changed the hierarchy too, which would spoil a comparison.
  void announce_automatic_choices(const Problem<T>& problem, const Hierarchy<T>& hierarchy,
                                  Context& context) const {
    if (is_trial_automatic_ && names_component(context) && needs_trial(problem, hierarchy)) {
      context.warn(fmt::format(
          "multigrid: giving `{}` has set trial=off, so the levels and the cycle may differ from the "
          "default's; give trial=on to keep those, or trial=off to silence this warning",
          context.has("smoother") ? "smoother" : "coarse"));
    }
    if (is_upwinding_automatic_ && context.has("smoother") && is_convective(problem.matrix()) &&
        !hierarchy.levels.empty()) {
      context.warn(
          "multigrid: giving `smoother` has set upwinding=coarse, so the levels differ from the default's; "
          "give upwinding=all to keep those, or upwinding=coarse to silence this warning");
    }
  }

  /// True if a constant on some part of the domain is a null vector, though the problem declares none.
  static bool has_undeclared_null_space(const Problem<T>& problem) {
    constexpr double rounding = 1e-14;
    return problem.layout().null_space.empty() &&
           !floating_components(problem.matrix().entries(), rounding).empty();
  }

  void add_cycle(const Problem<T>& problem, Context& context) {
    try {
      hierarchies_.push_back(make_hierarchy(problem, context));
    } catch (const Breakdown& failure) {
      if (!has_undeclared_null_space(problem)) throw;
      throw Breakdown(failure.reason(), "{}; {}", failure.what(), declare_null_space);
    }
    Hierarchy<T>& hierarchy = hierarchies_.back();
    // If the finest level has a floating component then so has the coarsest, which is cheaper to examine.
    if (!floating_components(hierarchy.coarsest_matrix()).empty() && has_undeclared_null_space(problem)) {
      lacks_null_space_ = true;
      context.warn(declare_null_space);
    }
    announce_automatic_choices(problem, hierarchy, context);
    const std::string name = context.text("cycle");
    using enum CycleKind;
    const CycleKind kind = name == "v" ? v : name == "w" ? w : name == "f" ? f_both : planned;
    cycles_.emplace_back(hierarchy, kind, context.integer("before"), context.integer("after"));
  }

  /// Gives each field a cycle for its diagonal block.
  void add_fields(const Problem<T>& problem, Context& context) {
    std::size_t nodes = 0;
    for (const GridRegion& field : problem.layout().field_grids) nodes += field.unknowns();
    if (nodes != this->rows())
      throw Unsupported("multigrid needs one unknown at each node, and there are {} for {} nodes",
                        this->rows(), nodes);
    Index first = 0;
    for (const GridRegion& field : problem.layout().field_grids) {
      Indices unknowns(field.unknowns());
      std::iota(unknowns.begin(), unknowns.end(), first);
      first += static_cast<Index>(unknowns.size());
      if (unknowns.empty()) continue;
      Layout<T> layout = problem.layout().restricted(unknowns);
      layout.field_grids.clear();
      layout.grid = field;
      add_cycle(
          fields_.emplace_back(problem.matrix().entries().submatrix(unknowns, unknowns), std::move(layout)),
          context);
    }
  }

  void report(Context& context) const {
    std::size_t levels = 0, finest = 0, all = 0;
    for (const Hierarchy<T>& hierarchy : hierarchies_) {
      levels = std::max(levels, hierarchy.levels.size() + 1);
      finest += hierarchy.entries(0);
      for (std::size_t level = 0; level <= hierarchy.levels.size(); ++level) all += hierarchy.entries(level);
    }
    context.report("levels", static_cast<double>(levels));
    context.report("operator_complexity", static_cast<double>(all) / static_cast<double>(finest));
  }

  /// Applies each field's cycle to its own part of the vectors.
  void run(const Vector<T>& x, Vector<T>& y, bool adjoint) const {
    if (cycles_.size() == 1) return cycles_[0].apply(x, y, adjoint);
    std::size_t first = 0;
    for (Cycle<T>& cycle : cycles_) {
      const std::size_t order = cycle.hierarchy().order(0);
      const Vector<T> f(const_cast<T*>(x.memptr()) + first, order, false, true);
      Vector<T> u(y.memptr() + first, order, false, true);
      cycle.apply(f, u, adjoint);
      first += order;
    }
  }

  bool is_hermitian_;
  bool is_trial_automatic_;
  bool is_upwinding_automatic_;
  /// True if A is singular and the problem has not said so.
  bool lacks_null_space_ = false;
  /// (x, B^-1 x) of the previous application, by which a change of sign is noticed.
  mutable double last_energy_ = 0;
  std::deque<MatrixProblem<T>> fields_;
  std::deque<Hierarchy<T>> hierarchies_;
  mutable std::vector<Cycle<T>> cycles_;
};
SPLITLAB_REGISTER(Multigrid, "multigrid");

}  // namespace
}  // namespace splitlab::multigrid
