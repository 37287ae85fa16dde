#include "common/step_sets.hpp"

#include <numbers>

namespace splitlab {
namespace {

constexpr double third_turn = 2 * std::numbers::pi / 3;

double arithmetic_geometric_mean(double a, double b) {
  while (std::abs(a - b) > 4 * std::numeric_limits<double>::epsilon() * a) {
    const double mean = (a + b) / 2;
    b = std::sqrt(a * b);
    a = mean;
  }
  return a;
}

/// The coefficients of x^3 - a x^2 + b x + c, whose roots are x = 2/tau at rho = 0. The eigenvalues are in
/// units of the largest, so that their products stay in range.
struct HarmonicCubic {
  explicit HarmonicCubic(const std::array<double, 3>& eigenvalues)
      : unit(std::ranges::max(eigenvalues)),
        l{eigenvalues[0] / unit, eigenvalues[1] / unit, eigenvalues[2] / unit},
        a(l[0] + l[1] + l[2]),
        b(l[0] * l[1] + l[0] * l[2] + l[1] * l[2]),
        c(l[0] * l[1] * l[2]) {}

  double unit;
  std::array<double, 3> l;
  double a;
  double b;
  double c;
};

/// The largest growth factor over all harmonics. The factor is monotone in each eigenvalue, so it is enough
/// to try the ends of each spectrum.
double largest_growth(double tau, const std::vector<Bounds>& directions) {
  double largest = 0;
  std::vector<double> corner(directions.size());
  for (std::size_t ends = 0; ends < std::size_t{1} << directions.size(); ++ends) {
    for (std::size_t axis = 0; axis < directions.size(); ++axis) {
      corner[axis] = (ends >> axis) % 2 == 0 ? directions[axis].lower : directions[axis].upper;
    }
    largest = std::max(largest, std::abs(growth_factor(tau, corner)));
  }
  return largest;
}

}  // namespace

JordanMap::JordanMap(const Bounds& first, const Bounds& second) : upper_{first.upper, second.upper} {
  const double across_first = first.upper + second.lower;
  const double across_second = second.upper + first.lower;
  // The text has (D1 + d1)(D2 + d2) in the denominator, which is right only if the two spectra are the same.
  t = std::sqrt((first.upper - first.lower) / across_first * ((second.upper - second.lower) / across_second));
  // This is (1 - t)/(1 + t), rewritten to avoid cancellation.
  eta = (first.upper + second.upper) / across_first * ((first.lower + second.lower) / across_second) /
        ((1 + t) * (1 + t));
  eta = std::min(eta, 1.0);
  kappa = (first.upper - first.lower) / across_second * (second.upper / first.upper);
  p = is_degenerate() ? 0 : (kappa - t) / (kappa + t);
  r = ((1 + p) / second.upper - (1 - p) / first.upper) / 2;
  q = r + (1 - p) / first.upper;
}

std::int64_t JordanMap::count(double tolerance) const {
  if (is_degenerate()) return 1;
  const double steps = std::log(4 / tolerance) * std::log(4 / eta) / (std::numbers::pi * std::numbers::pi);
  return static_cast<std::int64_t>(std::ceil(steps));
}

StepPair JordanMap::steps(double omega) const {
  if (is_degenerate()) return {1 / upper_[1], 1 / upper_[0]};
  return {(q * omega + r) / (1 + p * omega), (q * omega - r) / (1 - p * omega)};
}

// Library routines for dn take the modulus k, which rounds to 1 on fine grids. So dn is computed from eta
// itself, as a sum of sech functions whose centres are 2K apart.
double jordan_omega(double eta, double s) {
  if (eta >= 1) return 1;
  const double height = arithmetic_geometric_mean(1, std::sqrt((1 - eta) * (1 + eta)));
  const double spacing = height * std::numbers::pi / (2 * arithmetic_geometric_mean(1, eta));
  double sum = 0;
  for (int pulse = 0;; ++pulse) {
    const double term =
        1 / std::cosh(spacing * (2 * pulse + s)) + 1 / std::cosh(spacing * (2 * pulse + 2 - s));
    if (!(sum + term > sum)) return 1 / (height * sum);
    sum += term;
  }
}

double jordan_omega_series(double eta, double s) {
  const double theta = eta * eta / 16 * (1 + eta * eta / 2);
  const auto power = [theta](double exponent) { return std::pow(theta, exponent); };
  return (1 + 2 * theta) * (1 + power(s)) / (2 * power(s / 2) * (1 + power(1 - s) + power(1 + s)));
}

double growth_factor(double tau, std::span<const double> eigenvalues) {
  double sum = 0;
  double product = 1;
  for (const double eigenvalue : eigenvalues) {
    sum += tau * eigenvalue;
    product *= 1 + tau * eigenvalue / 2;
  }
  return 1 - sum / product;
}

double least_growth_step(const std::array<double, 3>& eigenvalues) {
  const HarmonicCubic cubic(eigenvalues);
  const double phi = std::acos(std::max(-1.0, -cubic.c * std::pow(cubic.b / 3, -1.5))) / 3;
  return -1 / (std::sqrt(cubic.b / 3) * std::cos(phi + third_turn) * cubic.unit);
}

StepRange damping_steps(const std::array<double, 3>& eigenvalues) {
  const double best = least_growth_step(eigenvalues);
  if (growth_factor(best, eigenvalues) >= 0) return {best, best};
  const auto [unit, l, a, b, c] = HarmonicCubic(eigenvalues);
  // The text divides the squared differences by 2, where 6 is right.
  const double f = (std::pow(l[0] - l[1], 2) + std::pow(l[0] - l[2], 2) + std::pow(l[1] - l[2], 2)) / 6;
  const double g = c + a * b / 3 - 2 * a * a * a / 27;
  const double theta = std::acos(std::clamp(g / 2 * std::pow(f / 3, -1.5), -1.0, 1.0)) / 3;
  const double x = a / 3 - 2 * std::sqrt(f / 3) * std::cos(theta + third_turn);
  // The text's formula for the second root suffers from cancellation, so Vieta's relations are used.
  const double z = (b + c / x) / x;
  return {2 / (x * unit), 4 / ((z + std::sqrt(z * z + 4 * c / x)) * unit)};
}

StepRange step_range(const std::vector<Bounds>& directions) {
  if (directions.size() == 3) {
    return {damping_steps({directions[0].upper, directions[1].upper, directions[2].upper}).least,
            damping_steps({directions[0].lower, directions[1].lower, directions[2].lower}).greatest};
  }
  return {2 / std::max(directions.front().upper, directions.back().upper),
          2 / std::min(directions.front().lower, directions.back().lower)};
}

std::vector<double> logarithmic_steps(const StepRange& range, std::int64_t count, double uniform_share) {
  std::vector<double> steps;
  for (std::int64_t s = 0; s < count; ++s) {
    const double along = count == 1 ? 0.5 : static_cast<double>(s) / static_cast<double>(count - 1);
    // The text omits the cosine from this formula.
    const double f =
        uniform_share * (2 * along - 1) - (1 - uniform_share) * std::cos(std::numbers::pi * along);
    steps.push_back(range.least * std::pow(range.greatest / range.least, (1 + f) / 2));
  }
  return steps;
}

std::int64_t logarithmic_count(const StepRange& range, std::size_t dim, double tolerance) {
  constexpr std::array<double, 3> density = {0.25, 0.125, 0.29};
  constexpr std::array<double, 3> margin = {2, 4, 2};
  const double intervals = density.at(dim - 1) * std::log(4 * range.greatest / range.least) *
                           std::log(margin.at(dim - 1) / tolerance);
  return static_cast<std::int64_t>(std::ceil(intervals)) + 1;
}

double best_constant_step(const std::vector<Bounds>& directions) {
  StepRange range = step_range(directions);
  // A ternary search on the logarithm of tau.
  for (int round = 0; round < 100; ++round) {
    const double third = std::cbrt(range.greatest / range.least);
    if (largest_growth(range.least * third, directions) <
        largest_growth(range.greatest / third, directions)) {
      range.greatest /= third;
    } else {
      range.least *= third;
    }
  }
  return range.least;
}

}  // namespace splitlab
