// Sections 3.2 to 3.4 of "Methods for solving grid equations", written out on dense matrices.
#include "support/textbook.hpp"

#include "checks.hpp"

namespace splitlab::test {
namespace {

using namespace textbook;
using std::numbers::pi;

/// The answer after so many steps from y = 1, with f = 0.
Result from_ones(const std::string& problem, const std::string& solver, const std::string& strategy,
                 int steps) {
  Result result = solve({.problem = problem + " f=0",
                         .strategy = fmt::format("{} steps={} order=ascending", strategy, steps),
                         .solver = solver,
                         .stop = {.tolerance = 1e-15, .max_iterations = steps},
                         .start = "ones",
                         .record = {.radius = true}});
  REQUIRE(result.iterations == steps);
  return result;
}

/// (3.7) in half-steps, with (3.13)-(3.16).
Vec jordan(const Box& box, double d1, double e1, double d2, double e2, int n, bool printed = false) {
  const double t =
      std::sqrt((e1 - d1) * (e2 - d2) / (printed ? (e1 + d1) * (e2 + d2) : (e1 + d2) * (e2 + d1)));
  const double eta = (1 - t) / (1 + t), kappa = (e1 - d1) * e2 / ((e2 + d1) * e1),
               p = (kappa - t) / (kappa + t);
  const double r = (e1 - e2 + (e1 + e2) * p) / (2 * e1 * e2), q = r + (1 - p) / e1;
  const double theta = eta * eta / 16 * (1 + eta * eta / 2);
  const Mat a1 = box.direction(0), a2 = box.direction(1);
  Vec y(a1.size(), 1);
  for (int j = 1; j <= n; ++j) {
    const double s = (2 * j - 1) / (2.0 * n);
    const double omega = (1 + 2 * theta) * (1 + std::pow(theta, s)) /
                         (2 * std::pow(theta, s / 2) * (1 + std::pow(theta, 1 - s) + std::pow(theta, 1 + s)));
    const double tau1 = (q * omega + r) / (1 + p * omega), tau2 = (q * omega - r) / (1 - p * omega);
    y = solved(shifted(tau1, a1), shifted(-tau1, a2) * y);
    y = solved(shifted(tau2, a2), shifted(-tau2, a1) * y);
  }
  return y;
}

/// The factorised scheme with the set (3.19).
Vec logarithmic(const Box& box, double tau_min, double tau_max, int last, double c) {
  const Mat a = box.matrix();
  std::vector<Mat> directions;
  directions.reserve(box.dim());
  for (int axis = 0; axis < box.dim(); ++axis) directions.push_back(box.direction(axis));
  Vec y(a.size(), 1);
  for (int s = 0; s <= last; ++s) {
    const double f = c * (2.0 * s / last - 1) - (1 - c) * std::cos(pi * s / last);
    const double tau = std::sqrt(tau_min * tau_max) * std::pow(tau_max / tau_min, f / 2);
    Vec v = a * y;
    for (const Mat& direction : directions) v = solved(shifted(tau / 2, direction), v);
    y = y - tau * v;
  }
  return y;
}

/// The first or the last root of the growth factor in 3D, or else its minimum: by search, not by the
/// formulas.
double damping_step(const Point& l, bool last) {
  const auto rho = [&](double tau) {
    return 1 -
           tau * (l[0] + l[1] + l[2]) / ((1 + tau * l[0] / 2) * (1 + tau * l[1] / 2) * (1 + tau * l[2] / 2));
  };
  const auto bisect = [](double yes, double no, const auto& holds) {
    for (int round = 0; round < 80; ++round) (holds(std::sqrt(yes * no)) ? yes : no) = std::sqrt(yes * no);
    return yes;
  };
  const double least = bisect(1e-7, 1e2, [&](double tau) { return rho(tau * 1.0001) < rho(tau / 1.0001); });
  return bisect(least, last ? 1e2 : 1e-7, [&](double tau) { return rho(tau) < 0; });
}

constexpr double blend = pi / (pi + 2);

TEST_CASE("ADI with Jordan's steps, on a square and on a rectangle") {
  for (const Box& box : {Box{.cells = {9, 9}}, Box{.cells = {16, 5}, .sides = {1, 4}}}) {
    const std::string problem =
        fmt::format("poisson cells={} cells_y={} length_y={}", box.cells[0], box.cells[1], box.sides[1]);
    for (const bool printed : {false, true}) {
      INFO(problem, printed ? " as printed" : "");
      const Vec y = jordan(box, box.least(0), box.greatest(0), box.least(1), box.greatest(1), 3, printed);
      CHECK(gap(from_ones(problem, "adi",
                          printed ? "jordan formula=series map=printed" : "jordan formula=series", 3)
                    .y,
                y) < 1e-8);
    }
  }
}

TEST_CASE("a direction's own bounds go before the common ones, and those before the problem's") {
  const Box box{.cells = {9, 9}};
  const auto given = [](const std::string& bounds) {
    return from_ones("poisson cells=9", "adi", "jordan formula=series " + bounds, 3).y;
  };
  CHECK(gap(given("lower1=5 upper1=400 lower2=8 upper2=900"), jordan(box, 5, 400, 8, 900, 3)) < 1e-8);
  CHECK(gap(given("lower=5 lower1=-1 upper2=900"), jordan(box, -1, box.greatest(0), 5, 900, 3)) < 1e-8);
  const Box cube{.cells = {4, 4, 4}};
  const Vec y =
      logarithmic(cube, damping_step({60, 700, 9000}, false), damping_step({2, 3, 80}, true), 5, blend);
  CHECK(gap(from_ones("elliptic dim=3 cells=4", "factorised",
                      "logarithmic lower1=2 lower2=3 lower3=80 upper1=60 upper2=700 upper3=9000", 6)
                .y,
            y) < 1e-7);
}

TEST_CASE("the logarithmic sets in 1D and 2D, with any C and any widening") {
  for (const Box& box : {Box{.cells = {64}}, Box{.cells = {9, 9}}}) {
    const std::string problem = fmt::format("poisson dim={} cells={}", box.dim(), box.cells[0]);
    const auto check = [&](const std::string& options, double c, double q) {
      INFO(problem, " ", options);
      const Vec y = logarithmic(box, 2 / (box.greatest(0) * q), 2 * q / box.least(0), 5, c);
      CHECK(gap(from_ones(problem, "factorised", "logarithmic " + options, 6).y, y) < 1e-8);
    };
    check("", blend, 1);
    check("set=uniform", 1, 1);
    check("set=chebyshev", 0, 1);
    check("c=0.3", 0.3, 1);
    check("widen=3", blend, 3);
  }
}

TEST_CASE("the logarithmic set in 3D, with and without roots of the growth factor") {
  for (const Point& k : {Point{1, 1, 1}, Point{1, 10, 100}}) {
    const Box box{.cells = {5, 5, 5}, .k = [&](int axis, const Point&) { return k[axis]; }};
    const auto times = [&](double l) { return Point{k[0] * l, k[1] * l, k[2] * l}; };
    const Vec y = logarithmic(box, damping_step(times(box.greatest(0)), false),
                              damping_step(times(box.least(0)), true), 5, blend);
    CHECK(gap(from_ones(fmt::format("poisson dim=3 cells=5 k2={} k3={}", k[1], k[2]), "factorised",
                        "logarithmic", 6)
                  .y,
              y) < 1e-6);
  }
}

TEST_CASE("directions that do not commute") {
  const auto check = [](const std::string& problem, const Box& box) {
    INFO(problem);
    const double tau_min = box.dim() == 3 ? 1 / 900.0 : 2 / 900.0,
                 tau_max = box.dim() == 3 ? 1 / 9.0 : 2 / 9.0;
    CHECK(gap(from_ones(problem, "factorised", "logarithmic lower=9 upper=900", 6).y,
              logarithmic(box, tau_min, tau_max, 5, blend)) < 1e-6);
  };
  check("elliptic cells=8 k11=1+x*y k22=2-x*y", {.cells = {8, 8}, .k = [](int axis, const Point& at) {
                                                   return axis == 0 ? 1 + at[0] * at[1] : 2 - at[0] * at[1];
                                                 }});
  check("elliptic cells=8 domain=x<0.5||y<0.5",
        {.cells = {8, 8}, .inside = [](const Point& at) { return at[0] < 0.5 || at[1] < 0.5; }});
  check("elliptic dim=3 cells=4 k=(x>=0.5)==(y+z>=1)?1000:1",
        {.cells = {4, 4, 4},
         .k = [](int, const Point& at) { return (at[0] >= 0.5) == (at[1] + at[2] >= 1) ? 1000 : 1; }});
}

TEST_CASE("the radius of a set is what it does to its worst harmonic") {
  const Box line{.cells = {16}};
  const double least = line.least(0), greatest = line.greatest(0);
  double worst = 0;
  for (int m = 1; m < 16; ++m) {
    const double l = std::pow(32 * std::sin(pi * m / 32), 2);
    double product = 1;
    for (const double root : {least, std::sqrt(least * greatest), greatest})
      product *= (root - l) / (root + l);
    worst = std::max(worst, std::abs(product));
  }
  CHECK(from_ones("poisson dim=1 cells=16", "factorised", "logarithmic", 3).metrics.at("cycle_radius") ==
        near(worst));
}

}  // namespace
}  // namespace splitlab::test
