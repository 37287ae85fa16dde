#pragma once

#include <splitlab/linalg/spectra.hpp>

// The convergence factors of polynomial iterations for a spectrum in the positive interval [g1, g2]. Equation
// numbers are those of Samarskii, "Two-level iterative schemes".
namespace splitlab {

/// tau0 of (11), the best constant step.
inline double optimal_tau(const Bounds& g) { return 2 / (g.lower + g.upper); }

/// rho0 of (11), the factor by which that step reduces the error.
inline double optimal_factor(const Bounds& g) { return (g.upper - g.lower) / (g.upper + g.lower); }

/// The asymptotic rate of the Chebyshev iteration, -ln rho1 of (11). It is infinite if g1 = g2.
inline double chebyshev_rate(const Bounds& g) { return 2 * std::atanh(std::sqrt(g.lower / g.upper)); }

/// q_n of (12): the smallest factor by which n steps are guaranteed to reduce the error.
inline double chebyshev_factor(const Bounds& g, std::int64_t n) {
  return n == 0 ? 1 : 1 / std::cosh(static_cast<double>(n) * chebyshev_rate(g));
}

/// The cap on a planned number of steps. It exceeds any real run, and is still exact in a double.
inline constexpr double most_planned_steps = 1e15;

/// The number of Chebyshev steps that reach `tolerance`: the least n >= 1 with q_n <= tolerance.
inline std::int64_t chebyshev_steps(const Bounds& g, double tolerance) {
  const double steps = std::ceil(std::acosh(1 / std::clamp(tolerance, 1e-300, 1.0)) / chebyshev_rate(g));
  return static_cast<std::int64_t>(std::clamp(steps, 1.0, most_planned_steps));
}

}  // namespace splitlab
