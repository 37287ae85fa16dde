#pragma once

#include "hierarchy.hpp"

namespace splitlab::multigrid {

/// `f` visits the next level by an F-cycle and then a V-cycle, and `f_reversed` is its mirror image. `f_both`
/// takes one of each; on the finest level that makes the F-cycle symmetric. `planned` follows
/// Level::is_visited_twice.
enum class CycleKind { planned, v, w, f, f_reversed, f_both };

template <class T>
class Cycle {
 public:
  /// Keeps a reference.
  Cycle(Hierarchy<T>& hierarchy, CycleKind kind, int before, int after)
      : hierarchy_(hierarchy), kind_(kind), before_(before), after_(after) {
    for (std::size_t level = 1; level <= hierarchy_.levels.size(); ++level) {
      coarse_f_.emplace_back(hierarchy_.order(level), arma::fill::none);
      coarse_u_.emplace_back(hierarchy_.order(level), arma::fill::none);
    }
  }

  const Hierarchy<T>& hierarchy() const { return hierarchy_; }
  bool is_symmetric() const {
    return hierarchy_.coarsest_solver->is_hermitian() &&
           (hierarchy_.levels.empty() || (before_ == after_ && hierarchy_.smoothers_are_mirrored));
  }
  bool is_variable() const {
    return hierarchy_.smoothers_are_variable || hierarchy_.coarsest_solver->is_variable();
  }

  /// One cycle for A u = f from u = 0, or the adjoint of that map.
  void apply(const Vector<T>& f, Vector<T>& u, bool adjoint) {
    cycle(0, kind_, f, u, true, {.adjoint = adjoint});
  }

  /// The same, returning (f, u), in single precision until that has once proved too little.
  T apply_dot_roughly(const Vector<T>& f, Vector<T>& u) {
    if (hierarchy_.allows_single_precision) {
      cycle(0, kind_, f, u, true, {.roughly = true});
      if (const auto energy = hierarchy_.levels[0]->rough_energy()) return *energy;
      hierarchy_.allows_single_precision = false;
    }
    apply(f, u, false);
    return dot(f, u);
  }

 private:
  void cycle(std::size_t level, CycleKind kind, const Vector<T>& f, Vector<T>& u, bool from_zero,
             Smoothing how) {
    if (level == hierarchy_.levels.size())
      return how.adjoint ? hierarchy_.coarsest_solver->apply_adjoint(f, u)
                         : hierarchy_.coarsest_solver->apply(f, u);

    Level<T>& here = *hierarchy_.levels[level];
    how.sweeps = how.adjoint ? after_ : before_;
    here.descend(how, f, u, from_zero, coarse_f_[level]);  // smooth, restrict
    bool first = true;
    for (const CycleKind next : visits(kind, level + 1))
      cycle(level + 1, next, coarse_f_[level], coarse_u_[level], std::exchange(first, false), how);
    how.sweeps = how.adjoint ? before_ : after_;
    here.ascend(how, coarse_u_[level], f, u);  // interpolate, smooth
  }

  /// The cycles that a cycle runs on the next level.
  std::vector<CycleKind> visits(CycleKind kind, std::size_t next) const {
    using enum CycleKind;
    if (kind == v || next == hierarchy_.levels.size()) return {v};
    if (kind == w) return {w, w};
    if (kind == planned) return std::vector(hierarchy_.levels[next]->is_visited_twice ? 2 : 1, planned);
    return {kind == f_reversed ? v : f, kind == f ? v : f_reversed};
  }

  Hierarchy<T>& hierarchy_;
  CycleKind kind_;
  int before_;
  int after_;
  std::vector<Vector<T>> coarse_f_;
  std::vector<Vector<T>> coarse_u_;
};

}  // namespace splitlab::multigrid
