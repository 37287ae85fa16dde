#include <deque>
#include <numeric>

#include <splitlab/plugin.hpp>

#include "trial.hpp"

namespace splitlab::multigrid {
namespace {

template <class T>
class Multigrid final : public Splitting<T> {
 public:
  static Description describe() {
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
                .by_default(usual_sweeps)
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
                           "the most levels; by default the coarsest has up to 50 unknowns, unless a trial "
                           "finds that slow")
                .at_least(1),
            param::solver("coarse", "the solver on the coarsest level; by default a sparse factorisation"),
            param::splitting("coarse_splitting", "its splitting"),
            param::strategy("coarse_strategy", "its strategy"),
            param::integer("coarse_steps", "its number of steps; by default it solves to 1e-12")
                .at_least(1)}};
  }

  Multigrid(const Problem<T>& problem, Context& context)
      : Splitting<T>(problem), is_hermitian_(problem.matrix().is_hermitian()) {
    if (!context.has("after")) context.use("after", context.integer("before"));
    if (context.integer("before") + context.integer("after") == 0)
      throw InputError("multigrid: with before=0 and after=0 nothing smooths, and B^-1 is singular");
    if (context.has("damping") && !context.has("smoother"))
      throw InputError("multigrid: damping needs a smoother");
    if (problem.matrix().rows() != problem.matrix().columns())
      throw Unsupported("multigrid needs a square matrix");

    if (const auto* fields = capability<HasFieldGrids>(problem)) {
      add_fields(problem.matrix().entries(), fields->field_grids(), context);
    } else {
      const auto& layout = require<HasGrid>(problem,
                                            "multigrid needs a problem on a grid; for a matrix alone try "
                                            "BoomerAMG: --splitting petsc options=\"-pc_type hypre\"");
      const Indices* active = layout.active_nodes();
      require_order(active != nullptr ? active->size() : layout.grid().size());
      add_cycle(problem, context);
    }
    report(context);
  }

  void apply(const Vector<T>& x, Vector<T>& y) const override { run(x, y, false); }
  void apply_adjoint(const Vector<T>& x, Vector<T>& y) const override { run(x, y, !is_hermitian()); }
  T apply_dot_roughly(const Vector<T>& x, Vector<T>& y) const override {
    return cycles_.size() == 1 ? cycles_[0].apply_dot_roughly(x, y) : this->apply_dot(x, y);
  }
  bool is_hermitian() const override {
    return is_hermitian_ && std::ranges::all_of(cycles_, &Cycle<T>::is_symmetric);
  }
  bool is_variable() const override { return std::ranges::any_of(cycles_, &Cycle<T>::is_variable); }
  std::optional<double> natural_tau() const override { return 1; }

 private:
  void require_order(std::size_t nodes) const {
    if (nodes != this->rows())
      throw Unsupported("multigrid needs one unknown at each node, and there are {} for {} nodes",
                        this->rows(), nodes);
  }

  void add_cycle(const Problem<T>& problem, Context& context) {
    const std::string name = context.text("cycle");
    using enum CycleKind;
    const CycleKind kind = name == "v" ? v : name == "w" ? w : name == "f" ? f_both : planned;
    hierarchies_.push_back(tried_hierarchy(problem, context));
    cycles_.emplace_back(hierarchies_.back(), kind, context.integer("before"), context.integer("after"));
  }

  /// Each field has a hierarchy for its diagonal block.
  void add_fields(const Sparse<T>& a, const std::vector<Grid>& grids, Context& context) {
    std::size_t nodes = 0;
    for (const Grid& grid : grids) nodes += grid.size();
    require_order(nodes);
    Index first = 0;
    for (const Grid& grid : grids) {
      Indices unknowns(grid.size());
      std::iota(unknowns.begin(), unknowns.end(), first);
      first += static_cast<Index>(grid.size());
      if (unknowns.empty()) continue;
      fields_.push_back(
          std::make_unique<LevelProblem<T>>(a.submatrix(unknowns, unknowns), grid, Indices(), std::nullopt));
      add_cycle(*fields_.back(), context);
    }
  }

  void report(Context& context) const {
    std::size_t levels = 0, finest = 0, all = 0;
    for (const Cycle<T>& cycle : cycles_) {
      const std::vector<std::size_t>& entries = cycle.hierarchy().entries;
      levels = std::max(levels, entries.size());
      finest += entries.front();
      all = std::accumulate(entries.begin(), entries.end(), all);
    }
    context.report("levels", static_cast<double>(levels));
    context.report("operator_complexity", static_cast<double>(all) / static_cast<double>(finest));
  }

  void run(const Vector<T>& x, Vector<T>& y, bool adjoint) const {
    if (cycles_.size() == 1) return cycles_[0].apply(x, y, adjoint);
    std::size_t first = 0;
    for (Cycle<T>& cycle : cycles_) {
      const std::size_t order = cycle.hierarchy().orders.front();
      const Vector<T> f(const_cast<T*>(x.memptr()) + first, order, false, true);
      Vector<T> u(y.memptr() + first, order, false, true);
      cycle.apply(f, u, adjoint);
      first += order;
    }
  }

  bool is_hermitian_;
  std::vector<std::unique_ptr<LevelProblem<T>>> fields_;
  std::deque<Hierarchy<T>> hierarchies_;
  mutable std::vector<Cycle<T>> cycles_;
};
SPLITLAB_REGISTER(Multigrid, "multigrid");

}  // namespace
}  // namespace splitlab::multigrid
