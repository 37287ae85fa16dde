#pragma once

#include <splitlab/capabilities/coefficients.hpp>
#include <splitlab/linalg/kernel.hpp>

#include "cycle.hpp"
#include "waves.hpp"

// The trial of a hierarchy. No local test foresees all that jumps and rotated anisotropy do to a cycle, so
// set-up tries the hierarchy out by a few steps of CG, and changes it if it is slow. The trial does not
// involve f, so B stays one fixed linear map.
namespace splitlab::multigrid {

/// The trial runs CG, so it needs a Hermitian A. Constant coefficients on a whole box need no trial: only the
/// boundary makes their coarse levels irregular, which is harmless.
template <class T>
bool may_need_trial(const Problem<T>& problem) {
  const auto* coefficients = capability<HasCoefficients>(problem);
  const bool is_constant = coefficients != nullptr && !coefficients->has_mixed_terms() &&
                           coefficients->diffusion().is_uniform() && coefficients->diffusion().fills_box();
  return problem.matrix().is_hermitian() && !is_constant;
}

/// A problem with waves is indefinite, so CG cannot try its hierarchy either.
template <class T>
bool needs_trial(const Problem<T>& problem, const Hierarchy<T>& hierarchy) {
  return !hierarchy.is_reliable && may_need_trial(problem) && !has_short_waves(hierarchy.coarsest_matrix());
}

/// The right-hand side of the trial: a ramp plus noise. It is scaled by the root of the diagonal, so that it
/// has as much energy where A is large as where it is small.
template <class T>
Vector<T> trial_residual(const Problem<T>& problem) {
  Vector<T> r = problem.matrix().diagonal();
  for_ranges(r.n_elem, [values = r.memptr(), step = 1 / static_cast<double>(r.n_elem)](std::size_t begin,
                                                                                       std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      const double noise = static_cast<std::uint32_t>(i * i * 2654435761U) * 0x1p-32;
      values[i] = std::sqrt(std::abs(values[i])) * (noise + step * static_cast<double>(i));
    }
  });
  problem.layout().null_space.project_out(r);
  return r;
}

/// True if a few steps of CG find no eigenvalue of B^-1 A so small that a solve would be slow. The least
/// eigenvalue of CG's Lanczos matrix falls towards that of B^-1 A. The steps go on for as long as it may yet
/// fall below the limit.
template <class T>
bool passes_trial(const Problem<T>& problem, Hierarchy<T>& hierarchy) {
  constexpr int least_steps = 3, most_steps = 7;
  // With matrix-free levels the danger is a few very small eigenvalues. Without them it is a spectrum that
  // spreads as levels are added, which calls for a stricter limit. Both limits are empirical.
  const double too_small = hierarchy.matrix_free_levels > 0 ? 0.27 : 0.4;
  Cycle<T> cycle(hierarchy, CycleKind::planned, default_sweeps, default_sweeps);
  Vector<T> r = trial_residual(problem), p(r.n_elem, arma::fill::none), q(r.n_elem, arma::fill::none);
  arma::mat lanczos;
  double rho = 0, alpha = 1, least = 1;
  for (int step = 0; step < most_steps; ++step) {
    if (step > 0) axpy<T>(-alpha, q, r);
    const double before = std::exchange(rho, std::real(cycle.apply_dot_roughly(r, q)));
    const double beta = step == 0 ? 0 : rho / before;
    if (step > 0 && std::abs(beta) < 1e-12) return true;
    step == 0 ? scale<T>(1, q, p) : axpby<T>(1, q, beta, p);
    const double alpha_before = std::exchange(alpha, rho / std::real(problem.matrix().apply_dot(p, q)));

    lanczos.resize(step + 1, step + 1);
    lanczos(step, step) = 1 / alpha + beta / alpha_before;
    if (step > 0) lanczos(step, step - 1) = lanczos(step - 1, step) = std::sqrt(beta) / alpha_before;
    arma::vec values;
    if (!lanczos.is_finite() || !arma::eig_sym(values, lanczos) || values[0] < too_small) return false;
    const double fall = std::exchange(least, values[0]) - values[0];
    if (step + 1 >= least_steps && least - 2 * fall >= too_small) return true;
  }
  return true;
}

/// Marks the second level to be visited twice, and also any coarser one that has well under half the entries
/// of the last level marked. So the work of a cycle stays proportional to the number of unknowns.
template <class T>
void plan_second_visits(Hierarchy<T>& hierarchy) {
  double last = INFINITY;
  for (std::size_t level = 1; level < hierarchy.levels.size(); ++level) {
    const auto entries = static_cast<double>(hierarchy.entries(level));
    if (2.2 * entries > last) continue;
    hierarchy.levels[level]->is_visited_twice = true;
    last = entries;
  }
}

/// Returns the cheapest hierarchy that passes the trial, and leaves its plan in `plan`. `build(plan)` makes a
/// hierarchy. The remedies are second visits, and then fewer matrix-free levels. If none helps, coarsening
/// stops at the first level that is cheap to factor, with a warning.
template <class T, class Build>
Hierarchy<T> tried_hierarchy(const Problem<T>& problem, Plan& plan, const Build& build, Context& context) {
  const bool is_prescribed = context.has("levels") || context.text("cycle") != "auto";
  for (;;) {
    Hierarchy<T> hierarchy = build(plan);
    if (!needs_trial(problem, hierarchy) || passes_trial(problem, hierarchy)) return hierarchy;
    plan_second_visits(hierarchy);
    const std::size_t matrix_free = hierarchy.matrix_free_levels;
    if ((matrix_free == 0 && is_prescribed) || passes_trial(problem, hierarchy)) return hierarchy;
    if (matrix_free == 0) break;
    // Each retry costs a set-up, so at most three are made: with two, one and no matrix-free levels.
    plan.most_structured_levels = std::min<std::size_t>(matrix_free - 1, 2);
  }
  const std::optional<GridRegion>& region = problem.layout().grid;
  const std::size_t cheap_order = region && region->grid.dim < 3 ? 1'500'000 : 30'000;
  plan.depth.coarsest_order = std::max(plan.depth.coarsest_order, cheap_order);
  Hierarchy<T> hierarchy = build(plan);
  plan_second_visits(hierarchy);
  context.warn(fmt::format(
      "multigrid: every cycle that was tried is slow here, so {}, of order {}, {}; for a true multigrid "
      "cycle give cycle=v, cycle=w or trial=off",
      hierarchy.levels.empty() ? "the whole system" : "a large coarse level",
      hierarchy.coarsest_matrix().rows(),
      context.has("coarse") ? "is left to the solver `coarse`" : "is factored by a direct solver"));
  return hierarchy;
}

}  // namespace splitlab::multigrid
