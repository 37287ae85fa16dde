#include <splitlab/method.hpp>

#include <algorithm>

#include "sdk/fit.hpp"
#include "sdk/stand_ins.hpp"

namespace splitlab {

template <class T>
struct Method<T>::StandIns {
  CountedMatrix<T> matrix;
  CountedSplitting<T> splitting;
};

template <class T>
Method<T>::Method(const Problem<T>& problem, MethodChoice choice, Run& run)
    : problem_(problem), choice_(std::move(choice)), run_(run) {
  const std::string& name = choice_.solver.name;
  const auto& solver = prepare(Kind::solver, choice_.solver);
  const auto& splitting = prepare(Kind::splitting, choice_.splitting);
  check_fit(solver, problem);
  check_fit(splitting, problem);
  if (!choice_.strategy.name.empty()) {
    if (solver.description.default_strategy.empty()) throw Unsupported("solver {} takes no strategy", name);
    prepare(Kind::strategy, choice_.strategy);
  }
  // A splitting may apply A while it is built, as when it estimates the spectrum.
  watch_products(problem.matrix());
  splitting_ = splitting.registration.template factories<T>().splitting(problem, *context(Kind::splitting));
  if (solver.description.default_splitting.empty() && !splitting_->is_identity()) {
    throw Unsupported("solver {} takes no splitting", name);
  }
  if (solver.description.needs_fixed_splitting && splitting_->is_variable()) {
    throw Unsupported(FailureReason::variable_splitting,
                      "solver {} needs a fixed B, and splitting {} varies from step to step; use fgmres",
                      name, choice_.splitting.name);
  }
  // A splitting that uses `inner_inverse` with a loose tolerance is variable, but the first release accepted
  // it. So it gets a warning, not a refusal.
  if (solver.description.needs_fixed_splitting &&
      run_.inexactness > std::max(choice_.stop.tolerance, 1e-12)) {
    context(Kind::solver)
        ->warn(fmt::format(
            "solver {} needs a fixed B, and splitting {} solves only to {:g}, so it varies; use fgmres", name,
            choice_.splitting.name, run_.inexactness));
  }
  if (solver.description.needs_hermitian && !splitting_->is_hermitian()) {
    throw Unsupported(FailureReason::not_hermitian,
                      "solver {} needs a symmetric (Hermitian) B, and splitting {} is not", name,
                      choice_.splitting.name);
  }
  uses_stand_ins_ = !solver.registration.casts_dynamically;
  stand_ins_.reset(
      new StandIns{CountedMatrix<T>(problem.matrix()), CountedSplitting<T>(problem, *splitting_)});
  solver_ = solver.registration.template factories<T>().solver(*this, *context(Kind::solver));
}

template <class T>
Method<T>::~Method() = default;

template <class T>
const Operator<T>& Method<T>::matrix() const {
  return uses_stand_ins_ ? stand_ins_->matrix : problem_.matrix();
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
  context(kind)->set_problem(problem_);
  return item;
}

template <class T>
Context* Method<T>::context(Kind kind) {
  return contexts_[static_cast<std::size_t>(kind)].get();
}

template <class T>
const Bounds& Method<T>::bounds() {
  if (!bounds_) bounds_ = splitting_->bounds();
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
  return *(bounds_ = lanczos_bounds(this->matrix(), inverse_b, problem_.layout().null_space));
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
