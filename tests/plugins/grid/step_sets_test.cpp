#include <numbers>

#include <splitlab/grid/diffusion.hpp>

#include "checks.hpp"
#include "common/step_sets.hpp"

// The formulas of "Methods for solving grid equations", 3.3 and 3.4.
namespace splitlab::test {
namespace {

constexpr double blend_share = std::numbers::pi / (std::numbers::pi + 2);

Bounds laplacian_bounds(std::size_t cells, double length = 1) {
  return Diffusion{.grid = {.dim = 1, .cells = {cells, 2, 2}, .length = {length, 1, 1}}}.bounds(0);
}

double share(std::int64_t j, std::int64_t n) {
  return static_cast<double>(2 * j - 1) / static_cast<double>(2 * n);
}

std::vector<double> log_samples(const Bounds& range, int intervals) {
  std::vector<double> samples;
  for (int i = 0; i <= intervals; ++i) {
    samples.push_back(range.lower * std::pow(range.upper / range.lower, 1.0 * i / intervals));
  }
  return samples;
}

double damping(const std::vector<double>& steps, const std::vector<double>& eigenvalues) {
  double product = 1;
  for (const double tau : steps) product *= growth_factor(tau, eigenvalues);
  return std::abs(product);
}

/// In 1D; in 2D it is the square of this.
double worst_damping(const std::vector<double>& steps, const Bounds& spectrum, int intervals = 2000) {
  double worst = 0;
  for (const double l : log_samples(spectrum, intervals)) worst = std::max(worst, damping(steps, {l}));
  return worst;
}

std::vector<double> set_for(const Bounds& spectrum, std::int64_t s, double uniform_share, double widen = 1) {
  return logarithmic_steps(step_range({{spectrum.lower / widen, spectrum.upper * widen}}), s + 1,
                           uniform_share);
}

TEST_CASE("Jordan's map is a scaling on a square, and has a negative p on a rectangle") {
  const Bounds fine = laplacian_bounds(64);
  const JordanMap map(fine, fine);
  CHECK(map.eta == near(fine.lower / fine.upper));
  CHECK(map.q == near(1 / fine.upper));
  CHECK(std::abs(map.p) < 1e-15);
  CHECK(std::abs(map.r) < 1e-19);
  CHECK(JordanMap(fine, laplacian_bounds(16, 4)).p < -0.03);
}

/// (3.13) with t as printed.
JordanMap misprinted_map(const Bounds& a, const Bounds& b) {
  JordanMap map(a, b);
  map.t = std::sqrt((a.upper - a.lower) * (b.upper - b.lower) / ((a.upper + a.lower) * (b.upper + b.lower)));
  map.eta = (1 - map.t) / (1 + map.t);
  map.p = (map.kappa - map.t) / (map.kappa + map.t);
  map.r = (a.upper - b.upper + (a.upper + b.upper) * map.p) / (2 * a.upper * b.upper);
  map.q = map.r + (1 - map.p) / a.upper;
  return map;
}

TEST_CASE("the printed t of (3.13) is right on a square, and gives a negative step on a rectangle") {
  const Bounds fine = laplacian_bounds(64);
  CHECK(misprinted_map(fine, fine).eta == near(fine.lower / fine.upper));
  const JordanMap map = misprinted_map(fine, laplacian_bounds(16, 4));
  REQUIRE(map.count(1e-6) == 11);
  std::vector<double> steps;
  for (int j = 1; j <= 11; ++j) steps.push_back(map.steps(jordan_omega_series(map.eta, share(j, 11))).first);
  CHECK(std::ranges::any_of(steps, [](double tau) { return tau == near(-0.274, 2e-3); }));
}

/// |y|/|y0| for y0 = 1 and f = 0 on 256 x 8 cells of a 10 x 1 box, summed over the odd harmonics.
double reduction_on_a_long_box(const JordanMap& map) {
  const Grid grid{.cells = {256, 8, 2}, .length = {10, 1, 1}};
  const std::int64_t n = map.count(1e-6);
  double before = 0;
  double after = 0;
  for (int i = 1; i < 256; i += 2) {
    for (int j = 1; j < 8; j += 2) {
      const double l1 = second_difference_eigenvalue(grid, 0, i);
      const double l2 = second_difference_eigenvalue(grid, 1, j);
      double amplitude = 1 / (std::tan(std::numbers::pi * i / 512) * std::tan(std::numbers::pi * j / 16));
      before += amplitude * amplitude;
      for (int s = 1; s <= n; ++s) {
        const auto [tau1, tau2] = map.steps(jordan_omega_series(map.eta, share(s, n)));
        amplitude *= (1 - tau2 * l1) / (1 + tau1 * l1) * (1 - tau1 * l2) / (1 + tau2 * l2);
      }
      after += amplitude * amplitude;
    }
  }
  return std::sqrt(after / before);
}

TEST_CASE("the printed t of (3.13) misses the tolerance on a long box") {
  const Bounds along = laplacian_bounds(256, 10);
  CHECK(reduction_on_a_long_box(misprinted_map(along, laplacian_bounds(8))) == near(2.2e-4, 0.03));
  CHECK(reduction_on_a_long_box(JordanMap(along, laplacian_bounds(8))) == near(2.0e-7, 0.03));
}

TEST_CASE("the map takes both spectra to [eta, 1], and all steps are positive") {
  const std::vector<Bounds> spectra = {{1, 2}, {10, 4e6}, {0.3, 50}, {700, 9e4}};
  for (const Bounds& a : spectra) {
    for (const Bounds& b : spectra) {
      const JordanMap map(a, b);
      const auto image = [&](double x, int sign) {
        return (map.q * x + sign * map.p) / (1 + sign * map.r * x);
      };
      CHECK(image(a.lower, 1) == near(map.eta, 1e-7));
      CHECK(image(a.upper, 1) == near(1));
      CHECK(image(b.lower, -1) == near(map.eta, 1e-7));
      CHECK(image(b.upper, -1) == near(1));
      for (int j = 1; j <= 12; ++j) {
        const StepPair pair = map.steps(jordan_omega(map.eta, share(j, 12)));
        CHECK(std::min(pair.first, pair.second) > 0);
      }
    }
  }
}

TEST_CASE("omega is 1/dn") {
  for (const double eta : {0.999, 0.9, 0.1, 1e-3}) {
    const double k = std::sqrt(1 - eta * eta);
    for (const double amplitude : {0.1, 0.8, 1.5}) {
      const double s = std::ellint_1(k, amplitude) / std::comp_ellint_1(k);
      CHECK(1 / jordan_omega(eta, s) == near(std::sqrt(1 - std::pow(k * std::sin(amplitude), 2)), 1e-9));
    }
  }
  CHECK(jordan_omega(1e-14, 0.5) == near(1e7, 1e-13));
  CHECK(jordan_omega(1e-14, 1) == near(1e14, 1e-13));
}

TEST_CASE("the series (3.15) is good for small eta only") {
  const auto worst_error = [](double eta) {
    double worst = 0;
    for (int n = 1; n <= 16; ++n) {
      for (int j = 1; j <= n; ++j) {
        worst = std::max(
            worst, std::abs(jordan_omega_series(eta, share(j, n)) / jordan_omega(eta, share(j, n)) - 1));
      }
    }
    return worst;
  };
  CHECK(worst_error(1e-2) <= 5e-6);
  CHECK(worst_error(1e-3) <= 4e-8);
  CHECK(worst_error(0.9) == near(0.05, 0.2));
}

TEST_CASE("the count (3.14) reaches 1.1 eps") {
  for (const double eta : {0.5, 0.1, 1e-2, 1e-4, 1e-7}) {
    for (const double eps : log_samples({1e-14, 0.1}, 26)) {
      const std::int64_t n = JordanMap({eta, 1}, {eta, 1}).count(eps);
      std::vector<double> steps;
      for (int j = 1; j <= n; ++j) steps.push_back(2 * jordan_omega(eta, share(j, n)));
      CHECK(std::pow(worst_damping(steps, {eta, 1}, 200), 2) <= 1.1 * eps);
    }
  }
}

TEST_CASE("in 3D the growth factor is least at tau_*") {
  for (const std::array<double, 3>& l : {std::array<double, 3>{1, 2, 3}, {1, 10, 100}}) {
    const auto growth = [&](double tau) { return growth_factor(tau, l); };
    CHECK(least_growth_step(l) == near(std::ranges::min(log_samples({1e-2, 1}, 50000), {}, growth), 1e-4));
  }
  CHECK(least_growth_step({7, 7, 7}) == near(1.0 / 7, 1e-7));
  CHECK(damping({1.0 / 7}, {7, 7, 7}) == near(1.0 / 9));
}

TEST_CASE("the printed f does not give the zeros of the growth factor") {
  const double f = (81 + 99 * 99 + 8100) / 2.0;
  const double g = 1000 + 111 * 1110 / 3.0 - 2 * std::pow(111, 3) / 27;
  const double theta = std::acos(g / 2 * std::pow(f / 3, -1.5)) / 3;
  const auto tau = [=](int sign) {
    return 2 / (37 - 2 * std::sqrt(f / 3) * std::cos(theta + sign * 2 * std::numbers::pi / 3));
  };
  CHECK(tau(1) == near(0.014819, 1e-4));
  CHECK(tau(-1) == near(0.065834, 1e-4));
  CHECK(damping({tau(1)}, {1, 10, 100}) > 0.1);
  CHECK(damping({tau(-1)}, {1, 10, 100}) > 0.1);
}

TEST_CASE("the growth factor vanishes at both steps whenever it changes sign") {
  CHECK(damping_steps({1, 1, 5.09807}).least == damping_steps({1, 1, 5.09807}).greatest);
  CHECK(damping_steps({1, 1, 5.09808}).least < damping_steps({1, 1, 5.09808}).greatest);
  for (const double middle : log_samples({1, 1e8}, 8)) {
    for (const double ratio : log_samples({6, 1e8}, 8)) {
      const auto [least, greatest] = damping_steps({1, middle, middle * ratio});
      CHECK(least < greatest);
      CHECK(damping({least}, {1, middle, middle * ratio}) <= 1e-12);
      CHECK(damping({greatest}, {1, middle, middle * ratio}) <= 1e-12);
    }
  }
}

TEST_CASE("the fitted count damps every harmonic") {
  for (const double ratio : {2.0, 1e2, 1e4, 1e8}) {
    for (const double eps : {1e-2, 1e-6, 1e-12}) {
      const Bounds spectrum{1, ratio};
      const auto planned = [&](const std::vector<Bounds>& directions) {
        const StepRange range = step_range(directions);
        return logarithmic_steps(range, logarithmic_count(range, directions.size(), eps), blend_share);
      };
      CHECK(worst_damping(planned({spectrum}), spectrum) <= eps);
      CHECK(std::pow(worst_damping(planned({spectrum, spectrum}), spectrum), 2) <= eps);
      const std::vector<double> steps = planned({spectrum, spectrum, spectrum});
      const std::vector<double> l = log_samples(spectrum, 20);
      double worst = 0;
      for (std::size_t i = 0; i < l.size(); ++i) {
        for (std::size_t j = 0; j <= i; ++j) {
          for (std::size_t k = 0; k <= j; ++k) worst = std::max(worst, damping(steps, {l[i], l[j], l[k]}));
        }
      }
      CHECK(worst <= eps);
    }
  }
}

TEST_CASE("in the worst case the blend needs the fewest steps") {
  const Bounds spectrum{1, 1e4};
  const auto least_s = [&](int dim, double uniform_share, double widen = 1) {
    int s = 10;
    while (std::pow(worst_damping(set_for(spectrum, s, uniform_share, widen), spectrum), dim) > 1e-6) ++s;
    return s;
  };
  CHECK(least_s(1, blend_share) == 34);
  CHECK(least_s(1, 0) == 41);
  CHECK(least_s(1, 1) == 43);
  CHECK(least_s(2, blend_share) == 17);
  CHECK(least_s(2, 0) == 22);
  CHECK(least_s(2, 1) == 20);
  CHECK(JordanMap(spectrum, spectrum).count(1e-6) == 17);
  CHECK(least_s(1, blend_share, 3) == 41);
  CHECK(least_s(2, blend_share, 3) == 22);
}

TEST_CASE("in 3D the blend overtakes the Chebyshev set only on a very fine grid") {
  const auto worst = [](std::size_t cells, double uniform_share) {
    const Bounds spectrum = laplacian_bounds(cells);
    const auto steps = logarithmic_steps(step_range({spectrum, spectrum, spectrum}), 21, uniform_share);
    const std::vector<double> l = log_samples(spectrum, 30);
    double largest = 0;
    for (std::size_t i = 0; i < l.size(); ++i) {
      for (std::size_t j = 0; j <= i; ++j) {
        for (std::size_t k = 0; k <= j; ++k) largest = std::max(largest, damping(steps, {l[i], l[j], l[k]}));
      }
    }
    return largest;
  };
  CHECK(worst(24, 0) < worst(24, blend_share));
  CHECK(worst(1024, 0) > worst(1024, blend_share));
}

TEST_CASE("bounds that are too wide cost little; too tight, or without the cosine, much") {
  const Bounds spectrum = laplacian_bounds(64);
  CHECK(worst_damping(set_for(spectrum, 24, blend_share), spectrum) == near(5.53e-6, 0.01));
  CHECK(worst_damping(set_for(spectrum, 24, blend_share, 3), spectrum) == near(6.3e-5, 0.01));
  CHECK(worst_damping(set_for(spectrum, 24, blend_share, 1 / 3.0), spectrum) == near(2.1e-2, 0.03));
  const auto [least, greatest] = step_range({spectrum});
  std::vector<double> printed;
  for (int s = 0; s <= 24; ++s) {
    const double f = blend_share * (s / 12.0 - 1) - (1 - blend_share) * std::numbers::pi * s / 24;
    printed.push_back(std::sqrt(least * greatest) * std::pow(greatest / least, f / 2));
  }
  CHECK(worst_damping(printed, spectrum) == near(0.880, 1e-3));
}

}  // namespace
}  // namespace splitlab::test
