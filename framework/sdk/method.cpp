#include <splitlab/method.hpp>

#include <algorithm>

#include <splitlab/capabilities/series.hpp>

#include "sdk/fit.hpp"
#include "sdk/stand_ins.hpp"

namespace splitlab {

template <class T>
struct Method<T>::StandIns {
  CountedMatrix<T> matrix;
  CountedSplitting<T> splitting;
};

namespace {

template <class T>
bool have_same_pattern(const Problem<T>& one, const Problem<T>& other) {
  const Untimed verification;
  const auto *a = capability<Sparse<T>>(one.matrix()), *b = capability<Sparse<T>>(other.matrix());
  return a != nullptr && b != nullptr && a->starts() == b->starts() && a->indices() == b->indices() &&
         a->is_hermitian() == b->is_hermitian();
}

/// Offers a component the change from one problem to the next. Returns true if it has followed.
template <class T, class Component>
bool try_update(Component& component, Context& context, const Problem<T>& from, const Problem<T>& to) {
  auto* updatable = dynamic_cast<Updatable<T>*>(&component);
  if (updatable == nullptr) return false;
  context.set_problem(to);
  return updatable->update(to, have_same_pattern(from, to));
}

}  // namespace

template <class T>
Method<T>::Method(const Problem<T>& problem, MethodChoice choice, Run& run)
    : problem_(&problem), choice_(std::move(choice)), run_(run) {
  const auto& solver = prepare(Kind::solver, choice_.solver);
  const auto& splitting = prepare(Kind::splitting, choice_.splitting);
  check_fit(solver, problem);
  check_fit(splitting, problem);
  if (!choice_.strategy.name.empty()) {
    if (solver.description.default_strategy.empty())
      throw Unsupported("solver {} takes no strategy", choice_.solver.name);
    prepare(Kind::strategy, choice_.strategy);
  }
  // A splitting may apply A while it is built, as when it estimates the spectrum.
  watch_products(problem.matrix());
  build_splitting();
  check_splitting();
  uses_stand_ins_ = !solver.registration.casts_dynamically;
  stand_ins_.reset(
      new StandIns{CountedMatrix<T>(problem.matrix()), CountedSplitting<T>(problem, *splitting_)});
  build_solver();
}

template <class T>
void Method<T>::build_splitting() {
  const Registration& registration =
      run_.registry->find(Kind::splitting, choice_.splitting.name).registration;
  splitting_ = registration.factories<T>().splitting(*problem_, *context(Kind::splitting));
  splitting_problem_ = problem_;
}

template <class T>
void Method<T>::check_splitting() {
  const std::string& name = choice_.solver.name;
  const Description& solver = context(Kind::solver)->description();
  if (solver.default_splitting.empty() && !splitting_->is_identity()) {
    throw Unsupported("solver {} takes no splitting", name);
  }
  if (solver.needs_fixed_splitting && splitting_->is_variable()) {
    throw Unsupported(FailureReason::variable_splitting,
                      "solver {} needs a fixed B, and splitting {} varies from step to step; use fgmres",
                      name, choice_.splitting.name);
  }
  // A splitting that uses `inner_inverse` with a loose tolerance is variable, but the first release accepted
  // it. So it gets a warning, not a refusal.
  if (solver.needs_fixed_splitting && run_.inexactness > std::max(choice_.stop.tolerance, 1e-12)) {
    context(Kind::solver)
        ->warn(fmt::format(
            "solver {} needs a fixed B, and splitting {} solves only to {:g}, so it varies; use fgmres", name,
            choice_.splitting.name, run_.inexactness));
  }
  if (solver.needs_hermitian && !splitting_->is_hermitian()) {
    throw Unsupported(FailureReason::not_hermitian,
                      "solver {} needs a symmetric (Hermitian) B, and splitting {} is not", name,
                      choice_.splitting.name);
  }
}

template <class T>
void Method<T>::build_solver() {
  const Registration& registration = run_.registry->find(Kind::solver, choice_.solver.name).registration;
  solver_ = registration.factories<T>().solver(*this, *context(Kind::solver));
}

template <class T>
bool Method<T>::change_problem(const Problem<T>& problem, bool renews_splitting) {
  check_fit(run_.registry->find(Kind::solver, choice_.solver.name), problem);
  if (renews_splitting) check_fit(run_.registry->find(Kind::splitting, choice_.splitting.name), problem);
  // A solver that will not follow goes first, since it may refer to parts of the old B.
  if (!uses_stand_ins_ || dynamic_cast<Updatable<T>*>(solver_.get()) == nullptr) solver_.reset();
  const Problem<T>& last_problem = *std::exchange(problem_, &problem);
  bounds_.reset();
  run_.expects_updates |= renews_splitting;
  watch_products(problem.matrix());

  const bool updated_splitting =
      renews_splitting && try_update(*splitting_, *context(Kind::splitting), *splitting_problem_, problem);
  if (updated_splitting) {
    splitting_problem_ = problem_;
  } else if (renews_splitting) {
    // A new context forgets the parameters that were derived from the old matrix.
    splitting_.reset();
    prepare(Kind::splitting, choice_.splitting);
    build_splitting();
  }
  check_splitting();
  // The stand-ins keep their addresses, because the solver holds references to them.
  std::destroy_at(stand_ins_.get());
  new (stand_ins_.get())
      StandIns{CountedMatrix<T>(problem.matrix()), CountedSplitting<T>(problem, *splitting_)};

  const bool updated_solver = solver_ && try_update(*solver_, *context(Kind::solver), last_problem, problem);
  if (!updated_solver) {
    solver_.reset();
    strategies_.clear();
    prepare(Kind::solver, choice_.solver);
    if (!choice_.strategy.name.empty()) prepare(Kind::strategy, choice_.strategy);
    build_solver();
  }
  return splitting_->is_identity() ? updated_solver : updated_splitting;
}

template <class T>
Method<T>::~Method() = default;

template <class T>
const Operator<T>& Method<T>::matrix() const {
  return uses_stand_ins_ ? stand_ins_->matrix : problem_->matrix();
}

template <class T>
const Splitting<T>& Method<T>::splitting() const {
  return uses_stand_ins_ ? stand_ins_->splitting : *splitting_;
}

template <class T>
void Method<T>::use_adjoints(bool adjoint) {
  if (adjoint && !uses_stand_ins_)
    throw Unsupported("the inner solver {} gives no adjoint", choice_.solver.name);
  stand_ins_->matrix.adjoint = stand_ins_->splitting.adjoint = adjoint;
}

template <class T>
const Registry::Item& Method<T>::prepare(Kind kind, const MethodChoice::Component& component) {
  const Registry::Item& item = run_.registry->find(kind, component.name);
  contexts_[static_cast<std::size_t>(kind)] =
      component.context ? component.context
                        : std::make_shared<Context>(item.description, component.values, run_);
  context(kind)->set_problem(*problem_);
  return item;
}

template <class T>
Context* Method<T>::context(Kind kind) {
  return contexts_[static_cast<std::size_t>(kind)].get();
}

template <class T>
const Bounds& Method<T>::bounds() {
  // The bounds of a B that was set up for an earlier matrix do not hold for this one.
  if (!bounds_ && splitting_problem_ == problem_) bounds_ = splitting_->bounds();
  if (bounds_) return *bounds_;
  if (splitting_->is_variable()) {
    throw Unsupported(
        FailureReason::variable_splitting,
        "a B that varies has no spectral bounds; use fgmres, or give the strategy its parameters");
  }
  if (!this->matrix().is_hermitian() || !splitting_->is_hermitian()) {
    throw Unsupported(
        FailureReason::not_hermitian,
        "spectral bounds need symmetric (Hermitian) A and B; give the strategy its parameters, as in "
        "`constant tau=...`");
  }
  const Operator<T>* inverse_b = splitting_->is_identity() ? nullptr : &splitting();
  return *(bounds_ = lanczos_bounds(this->matrix(), inverse_b, problem_->layout().null_space));
}

template <class T>
SchemeTraits Method<T>::scheme_traits() {
  const Untimed verification;
  const double reduction = choice_.stop.tolerance > 0 ? choice_.stop.tolerance / choice_.initial_measure : 0;
  // A plan cannot reduce the error by more than double precision holds, and should at least halve it.
  SchemeTraits result{.hermitian = this->matrix().is_hermitian() && splitting_->is_hermitian(),
                      .tolerance = std::clamp(reduction, 1e-16, 0.5),
                      .bounds = [this] { return bounds(); }};
  if (const auto tau = splitting_->natural_tau()) result.default_step = [tau] { return Step{.tau = *tau}; };
  if (choice_.solver.context && choice_.stop.tolerance == 0) result.steps = choice_.stop.max_iterations;
  return result;
}

template <class T>
Strategy& Method<T>::strategy(const SchemeTraits& traits) {
  if (choice_.strategy.name.empty()) {
    throw std::logic_error("solver " + choice_.solver.name +
                           " asks for a strategy but declares no default_strategy");
  }
  const auto& registration = run_.registry->find(Kind::strategy, choice_.strategy.name).registration;
  return *strategies_.emplace_back(registration.strategy(traits, *context(Kind::strategy)));
}

template class Method<double>;
template class Method<Complex>;

}  // namespace splitlab
