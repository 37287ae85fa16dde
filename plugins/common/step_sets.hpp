#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include <splitlab/linalg/spectra.hpp>

// The steps of alternating-direction schemes, from "Methods for solving grid equations", 3.3 and 3.4.
namespace splitlab {

/// tau1 and tau2 of the scheme (3.7).
struct StepPair {
  double first;
  double second;
};

/// The map (3.13), which takes the spectra of both directions to [eta, 1].
struct JordanMap {
  /// Needs positive upper bounds, and lower ones with a positive sum.
  JordanMap(const Bounds& first, const Bounds& second);

  /// (3.14): how many steps reduce the error by about `tolerance`.
  std::int64_t count(double tolerance) const;
  /// (3.16)
  StepPair steps(double omega) const;
  /// One spectrum is a point, or negligible beside the other, so that one step solves the problem.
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

/// The solution of (3.12) at s = (2j - 1)/(2n): 1/dn(s K, k) with k^2 = 1 - eta^2, and its series (3.15).
double jordan_omega(double eta, double s);
double jordan_omega_series(double eta, double s);

/// What a step of the factorised scheme multiplies a harmonic by, given its eigenvalue along each axis.
double growth_factor(double tau, std::span<const double> eigenvalues);

struct StepRange {
  double least;
  double greatest;
};

/// tau_*: where a harmonic's growth factor is least in 3D.
double least_growth_step(const std::array<double, 3>& eigenvalues);
/// tau_- and tau_+, where it vanishes; both are tau_* if it never does.
StepRange damping_steps(const std::array<double, 3>& eigenvalues);

/// tau_min and tau_max of the factorised scheme with one to three positive directions.
StepRange step_range(const std::vector<Bounds>& directions);

/// (3.19), rising. `uniform_share` is C: 1 for the uniform set, 0 for Chebyshev's.
std::vector<double> logarithmic_steps(const StepRange& range, std::int64_t count, double uniform_share);

/// How many steps of the blended set reduce the error by `tolerance` if the directions commute. The text has
/// no such rule; this one is fitted.
std::int64_t logarithmic_count(const StepRange& range, std::size_t dim, double tolerance);

/// The constant tau of the factorised scheme with the least spectral radius, if the directions commute.
double best_constant_step(const std::vector<Bounds>& directions);

}  // namespace splitlab
