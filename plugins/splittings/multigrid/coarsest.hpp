#pragma once

#include <splitlab/linalg/factorisation.hpp>
#include <splitlab/nested.hpp>

#include "coarse_layout.hpp"

// The solvers of the coarsest level. Both keep a reference to its problem.
namespace splitlab::multigrid {

/// The default: a sparse factorisation. Unlike a nested `direct`, it adds nothing to the inner iterations.
template <class T>
class ExactSolve final : public Splitting<T> {
 public:
  explicit ExactSolve(const Problem<T>& problem)
      : Splitting<T>(problem),
        problem_(problem),
        inverse_(factorise(problem.matrix().entries(), problem.layout().null_space)) {}

  void apply(const Vector<T>& x, Vector<T>& y) const override {
    count_solves();
    inverse_->apply(x, y);
  }
  void apply_adjoint(const Vector<T>& x, Vector<T>& y) const override {
    if (is_hermitian()) return apply(x, y);
    const NullSpace<T>& null_space = problem_.layout().null_space;
    if (!adjoint_inverse_) {
      // If A* has another null space, which is unknown, its solution is fixed by the pinned unknowns alone.
      adjoint_inverse_ = null_space.is_shared_with_adjoint
                             ? factorise(problem_.matrix().entries().adjoint(), null_space)
                             : factorise(regularised(problem_).matrix().entries().adjoint());
    }
    Vector<T> consistent = x;
    if (!null_space.is_shared_with_adjoint) null_space.project_out(consistent);
    count_solves();
    adjoint_inverse_->apply(consistent, y);
  }
  bool is_hermitian() const override { return problem_.matrix().is_hermitian(); }

 private:
  const Problem<T>& problem_;
  OwnedOperator<T> inverse_;
  mutable OwnedOperator<T> adjoint_inverse_;
};

/// The solver that the parameter `coarse` names. On a singular level, rounding leaves a restricted residual
/// slightly inconsistent, and a Krylov solver would break down on it. So unless the solver is a fixed linear
/// map, the null space is projected out of its right-hand side and of its answer.
template <class T>
class NamedSolve final : public Splitting<T> {
 public:
  NamedSolve(const Problem<T>& problem, Context& context)
      : Splitting<T>(problem), null_space_(problem.layout().null_space) {
    NestedMethod method{.solver = "coarse", .splitting = "coarse_splitting", .strategy = "coarse_strategy"};
    if (context.has("coarse_steps")) {
      method.steps = context.integer("coarse_steps");
      method.tolerance = 0;
    }
    solver_ = nested_solver(context, method, problem);
  }

  void apply(const Vector<T>& x, Vector<T>& y) const override { solve(x, y, false); }
  void apply_adjoint(const Vector<T>& x, Vector<T>& y) const override { solve(x, y, true); }
  bool is_hermitian() const override { return solver_->is_hermitian(); }
  bool is_variable() const override { return solver_->is_variable(); }

 private:
  void solve(const Vector<T>& x, Vector<T>& y, bool adjoint) const {
    const bool projects = null_space_.is_shared_with_adjoint && is_variable();
    consistent_ = x;
    if (projects) null_space_.project_out(consistent_);
    adjoint ? solver_->apply_adjoint(consistent_, y) : solver_->apply(consistent_, y);
    if (projects) null_space_.project_out(y);
  }

  const NullSpace<T>& null_space_;
  std::unique_ptr<Splitting<T>> solver_;
  mutable Vector<T> consistent_;
};

}  // namespace splitlab::multigrid
