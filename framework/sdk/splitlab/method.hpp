#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string>

#include <splitlab/registry.hpp>

namespace splitlab {

/// A method's components by name, with their parameters.
struct MethodChoice {
  struct Component {
    std::string name;
    Values values;
    /// The context of a nested component. If it is set, `values` is not used.
    std::shared_ptr<Context> context;
  };
  Component splitting;
  /// The name is empty if the solver takes no strategy.
  Component strategy;
  Component solver;
  Stopping stop;
  /// The stopping measure at the start: a planned set of steps must gain tolerance/initial_measure.
  double initial_measure = 1;
};

/// A splitting, a strategy and a solver, built for one problem.
///
/// The host makes a Method for each run, and `nested_solver` makes one for each inner solver. The constructor
/// checks the components' declarations against the problem, builds the splitting, and then builds the solver
/// with itself as the Setup. The caller then calls solver().solve(). In a series it does so for each system,
/// after change_problem() if the matrix is a new one.
template <class T>
class Method final : public Setup<T> {
 public:
  /// Throws Unsupported if the components' declarations rule the combination out.
  Method(const Problem<T>& problem, MethodChoice choice, Run& run);
  ~Method() override;

  const Problem<T>& problem() const override { return *problem_; }
  const Operator<T>& matrix() const override;
  const Splitting<T>& splitting() const override;
  const Stopping& stopping() const override { return choice_.stop; }
  SchemeTraits scheme_traits() override;
  Strategy& strategy(const SchemeTraits& traits) override;

  Solver<T>& solver() { return *solver_; }

  /// Moves on to a problem of the same order. The solver follows it, and so does B if `renews_splitting`:
  /// each by its update (see Updatable), or else by being built anew. Returns true if an update took the
  /// place of a set-up of B or, where B is the identity, of the solver. If it throws, the method is unusable.
  bool change_problem(const Problem<T>& problem, bool renews_splitting);

  /// Bounds on the spectrum of B^-1 A: the splitting's, or else Lanczos estimates.
  const Bounds& bounds();
  /// The context of one of the three components. It is null for the problem, and for the strategy of a solver
  /// that takes none.
  Context* context(Kind kind);

  /// False if the solver can apply A, or B^-1, without being counted. The count is then stored as NULL.
  bool counts_products() const { return uses_stand_ins_ || watch_products(problem_->matrix()); }
  bool counts_solves() const { return uses_stand_ins_ || splitting_->is_identity(); }
  /// Makes the solver apply A* and B^-* in place of A and B^-1, or undoes that.
  void use_adjoints(bool adjoint);

 private:
  struct StandIns;

  const Registry::Item& prepare(Kind kind, const MethodChoice::Component& component);
  void build_splitting();
  /// Throws Unsupported if the solver's declaration rules this B out.
  void check_splitting();
  void build_solver();

  const Problem<T>* problem_;
  /// The problem for which B was last set up or updated. In a series it may be an earlier one.
  const Problem<T>* splitting_problem_ = nullptr;
  MethodChoice choice_;
  Run& run_;
  std::optional<Bounds> bounds_;
  std::array<std::shared_ptr<Context>, 4> contexts_;
  std::unique_ptr<Splitting<T>> splitting_;
  bool uses_stand_ins_ = true;
  std::unique_ptr<StandIns> stand_ins_;
  std::vector<std::unique_ptr<Strategy>> strategies_;
  std::unique_ptr<Solver<T>> solver_;
};

extern template class Method<double>;
extern template class Method<Complex>;

}  // namespace splitlab
