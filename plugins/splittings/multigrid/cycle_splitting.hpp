#pragma once

#include <deque>

#include <splitlab/plugin.hpp>

#include "cycle.hpp"

// What the splittings `multigrid` and `amg` share: the parameters of the cycle, and its application.
namespace splitlab::multigrid {

/// The parameters of the smoother, then `own`, and then those of the coarsest solver.
inline std::vector<Parameter> cycle_parameters(const std::string& default_smoother,
                                               const std::vector<Parameter>& own) {
  std::vector<Parameter> all = {
      param::splitting("smoother", "the B of a smoothing step; by default " + default_smoother),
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
          .at_most(1000)};
  all.insert(all.end(), own.begin(), own.end());
  all.insert(
      all.end(),
      {param::solver("coarse", "the solver on the coarsest level; by default a sparse factorisation"),
       param::splitting("coarse_splitting", "its splitting"),
       param::strategy("coarse_strategy", "its strategy"),
       param::integer("coarse_steps", "its number of steps; by default it solves to 1e-12").at_least(1)});
  return all;
}

/// A splitting whose B^-1 is one multigrid cycle from zero, or one cycle for each of several consecutive
/// ranges of the unknowns.
///
/// Life cycle. The constructor of a derived class builds a hierarchy for each range, passes it to
/// add_cycle(), and at the end calls report().
template <class T>
class CycleSplitting : public Splitting<T> {
 public:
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

 protected:
  /// Checks the parameters of the cycle. `name` is the splitting's, for messages.
  CycleSplitting(const Problem<T>& problem, Context& context, std::string_view name)
      : Splitting<T>(problem), is_hermitian_(problem.matrix().is_hermitian()) {
    if (!context.has("after")) context.use("after", context.integer("before"));
    if (context.integer("before") + context.integer("after") == 0)
      throw InputError("{}: with before=0 and after=0 nothing smooths, and B^-1 is singular", name);
    if (context.has("damping") && !context.has("smoother"))
      throw InputError("{}: damping needs a smoother", name);
    if (problem.matrix().rows() != problem.matrix().columns())
      throw Unsupported("{} needs a square matrix", name);
  }

  /// Reads `levels` and `coarsest_order`. Without either, coarsening ends at `usual_order` unknowns.
  static Depth depth(Context& context, std::int64_t usual_order) {
    if (!context.has("coarsest_order"))
      context.use("coarsest_order", context.has("levels") ? std::int64_t{1} : usual_order);
    Depth result{.coarsest_order = static_cast<std::size_t>(context.integer("coarsest_order"))};
    if (context.has("levels")) result.most_levels = context.integer("levels");
    return result;
  }

  const Hierarchy<T>& add_cycle(Hierarchy<T> hierarchy, const Context& context) {
    const std::string name = context.text("cycle");
    using enum CycleKind;
    const CycleKind kind = name == "v" ? v : name == "w" ? w : name == "f" ? f_both : planned;
    cycles_.emplace_back(hierarchies_.emplace_back(std::move(hierarchy)), kind, context.integer("before"),
                         context.integer("after"));
    return hierarchies_.back();
  }

  /// Frees the hierarchies, so that those of another matrix can take their place.
  void remove_cycles() {
    cycles_.clear();
    hierarchies_.clear();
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

 private:
  /// Applies each cycle to its own part of the vectors.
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
  std::deque<Hierarchy<T>> hierarchies_;
  mutable std::vector<Cycle<T>> cycles_;
};

}  // namespace splitlab::multigrid
