#pragma once

#include <array>
#include <span>

#include <splitlab/linalg/spectra.hpp>

// Sets of steps tau for alternating-direction schemes, from the lecture notes "Methods for solving grid
// equations", sections 3.3 and 3.4.
namespace splitlab {

/// The two steps tau1 and tau2 of one iteration of the scheme (3.7).
struct StepPair {
  double first;
  double second;
};

/// Jordan's linear fractional map (3.13), which takes the spectra of both directions to [eta, 1]. The members
/// have the names of the text.
struct JordanMap {
  /// The upper bounds of both spectra must be positive, and so must the sum of the lower ones.
  JordanMap(const Bounds& first, const Bounds& second);

  /// The number of steps that reduce the error by about `tolerance`, by (3.14).
  std::int64_t count(double tolerance) const;
  /// The steps that correspond to the parameter omega of the mapped problem, by (3.16).
  StepPair steps(double omega) const;
  /// True if one spectrum is a point, or negligible beside the other, so that one step solves the problem.
  bool is_degenerate() const { return t < 1e-7; }

  double t;
  double eta;
  double kappa;
  double p;
  double r;
  double q;

 private:
  std::array<double, 2> upper_;
};

/// The optimal omega_j of (3.12) at s = (2j - 1)/(2n), which is 1/dn(s K, k) with k^2 = 1 - eta^2. The second
/// function is its series approximation (3.15).
double jordan_omega(double eta, double s);
double jordan_omega_series(double eta, double s);

/// The factor by which a step of the factorised scheme multiplies a harmonic with these eigenvalues along the
/// axes.
double growth_factor(double tau, std::span<const double> eigenvalues);

struct StepRange {
  double least;
  double greatest;
};

/// The step tau_* at which the growth factor of a harmonic is least, in 3D.
double least_growth_step(const std::array<double, 3>& eigenvalues);
/// The steps tau_- and tau_+ at which that growth factor vanishes. Both are tau_* if it never does.
StepRange damping_steps(const std::array<double, 3>& eigenvalues);

/// The range [tau_min, tau_max] of the steps of the factorised scheme, for one to three directions with
/// positive spectra.
StepRange step_range(const std::vector<Bounds>& directions);

/// The logarithmic set of steps (3.19), in ascending order. `uniform_share` is the text's C: 1 for the
/// uniform set, and 0 for Chebyshev's.
std::vector<double> logarithmic_steps(const StepRange& range, std::int64_t count, double uniform_share);

/// The number of steps of the blended set that reduce the error by `tolerance` if the directions commute. The
/// text has no such rule; this one was fitted to measurements.
std::int64_t logarithmic_count(const StepRange& range, std::size_t dim, double tolerance);

/// The constant tau of the factorised scheme with the least spectral radius, if the directions commute.
double best_constant_step(const std::vector<Bounds>& directions);

}  // namespace splitlab
