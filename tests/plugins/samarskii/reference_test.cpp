// Samarskii's schemes beside the paper's formulas, written out on dense matrices.
#include <utility>

#include "cases.hpp"
#include "support/textbook.hpp"

namespace splitlab::test {
namespace {

using namespace textbook;

/// B as a product, and g1 and g2.
struct Factorised {
  std::vector<Mat> factors;
  double g1;
  double g2;

  Vec solve(Vec r) const {
    for (const Mat& factor : factors) r = solved(factor, r);
    return r;
  }
};

Factorised theorem_4(const Box& box, double c1 = 1, double c2 = 1) {
  const Mat r = box.matrix();
  const Mat r1 = matrix_of(r.size(), r.size(), [&](int i, int j) {
    return i > j ? r[i][j] : i == j ? r[i][i] / 2 : 0;
  });
  const double delta = box.dim() * box.least(0);
  const double big_delta = box.dim() * 4 / std::pow(box.h(0), 2);
  const double omega = 2 / std::sqrt(delta * big_delta);
  const double root = std::sqrt(delta / big_delta);
  return {{shifted(omega, r1), shifted(omega, transposed(r1))},
          c1 * delta / (2 * (1 + root)),
          c2 * delta / (4 * root)};
}

/// For R1 = L1 + shift E and R2 = k2 L2, with the omegas interchanged.
Factorised theorem_5(const Box& box, double k2, double shift) {
  const double d1 = box.least(0) + shift, e1 = box.greatest(0) + shift;
  const double d2 = k2 * box.least(1), e2 = k2 * box.greatest(1);
  const double c0 = (d2 * e2 - d1 * e1) / (d1 + d2 + e1 + e2);
  const double omega0 = 1 / std::sqrt((d1 + c0) * (e1 + c0));
  const double omega1 = omega0 / (1 + omega0 * c0), omega2 = omega0 / (1 - omega0 * c0);
  const double s1 = std::sqrt((d1 + c0) / (e1 + c0)), s2 = std::sqrt((d2 - c0) / (e2 - c0));
  const double rho = (1 - s1) / (1 + s1) * (1 - s2) / (1 + s2);
  const Mat r1 = box.direction(0) + shift * shifted(0, box.direction(0));
  return {{shifted(omega1, r1), shifted(omega2 * k2, box.direction(1))},
          (1 - rho) / (omega1 + omega2),
          (1 + rho) / (omega1 + omega2)};
}

double energy(const Mat& a, const Vec& x) { return std::sqrt(inner(a * x, x)); }

/// Simple and Chebyshev iteration on A y = 1, until the error has fallen by 1e-6.
void check_schemes(const std::string& problem, const std::string& splitting, const Mat& a,
                   const Factorised& b) {
  INFO(problem, " with ", splitting);
  const Vec f(a.size(), 1), zero(a.size());
  const Vec u = solved(a, f);
  const auto error = [&](const Vec& y) { return energy(a, y - u) / energy(a, u); };
  const double xi = b.g1 / b.g2, tau0 = 2 / (b.g1 + b.g2);
  const double rho0 = (1 - xi) / (1 + xi), rho1 = (1 - std::sqrt(xi)) / (1 + std::sqrt(xi));

  Vec y = zero;
  int n = 0;
  for (; error(y) > 1e-6; ++n) y = y + tau0 * b.solve(f - a * y);  // (14)
  const Result simple = solve(to_energy_error(problem, splitting, "optimal"));
  REQUIRE(simple.ended == "converged");
  CHECK(simple.parameter(Kind::strategy, "lower") == near(b.g1, 10));
  CHECK(simple.parameter(Kind::strategy, "upper") == near(b.g2, 10));
  CHECK(simple.metrics.at("predicted_iterations") == std::floor(std::log(1e-6) / std::log(rho0)) + 1);
  CHECK(*simple.iterations == n);
  CHECK(gap(simple.y, y) < 1e-12);
  CHECK(last_of(simple, "energy-error") == near(error(y), 5));

  // Rounding forbids the steps (12) one by one, so the same polynomial comes from its recurrence.
  Vec before = zero;
  y = tau0 * b.solve(f);
  double alpha = 2;
  for (n = 1; 2 * std::pow(rho1, n) / (1 + std::pow(rho1, 2 * n)) > 1e-6; ++n) {
    alpha = 4 / (4 - rho0 * rho0 * alpha);
    before = std::exchange(y, alpha * (y + tau0 * b.solve(f - a * y)) + (1 - alpha) * before);
  }
  const Result chebyshev = solve(to_energy_error(problem, splitting, "chebyshev"));
  CHECK(*chebyshev.iterations == n);
  CHECK(gap(chebyshev.y, y) < 1e-11);
}

const Box square{.cells = {9, 9}};

}  // namespace

TEST_CASE("B = E and B = R") {
  check_schemes("poisson cells=9", "identity", square.matrix(),
                {{}, 2 * square.least(0), 2 * square.greatest(0)});
  const Box variable{.cells = {9, 9}, .k = [](int, const Point& at) { return 1 + 9 * at[0] * at[1]; }};
  const std::string problem = "elliptic cells=9 k=1+9*x*y";
  check_schemes(problem, "regulariser c1=1 c2=10", variable.matrix(), {{square.matrix()}, 1, 10});
  check_schemes(problem, "alternating-triangular regulariser=laplacian c1=1 c2=10", variable.matrix(),
                theorem_4(square, 1, 10));
}

TEST_CASE("the B of Theorem 4") {
  for (const Box& box : {Box{.cells = {32}}, square, Box{.cells = {5, 5, 5}}}) {
    check_schemes(fmt::format("poisson dim={} cells={}", box.dim(), box.cells[0]), "alternating-triangular",
                  box.matrix(), theorem_4(box));
  }
}

TEST_CASE("the B of Theorem 5") {
  for (const auto& [k2, shift] : {std::array<double, 2>{1, 0}, {100, 0}, {1, -15}}) {
    const Mat a = square.direction(0) + k2 * square.direction(1) + shift * shifted(0, square.matrix());
    check_schemes(fmt::format("poisson cells=9 k2={} shift={}", k2, shift), "commuting", a,
                  theorem_5(square, k2, shift));
  }
}

TEST_CASE("the stopping rules of Theorem 2 and Lemma 2") {
  const Mat a = square.matrix();
  const Factorised b = theorem_4(square);
  const double tau = 2 / (b.g1 + b.g2);
  Vec y(a.size()), steps;
  for (int n = 0; n < 60; ++n) {
    const Vec step = tau * b.solve(Vec(a.size(), 1) - a * y);
    steps.push_back(energy(a, step));
    y = y + step;
  }
  const auto steps_until = [&](double size) {
    return std::ranges::count_if(steps, [=](double step) { return step > size; }) + 1;
  };
  Case asked = to_energy_error("poisson cells=9", "alternating-triangular", "optimal");
  asked.stop = {.tolerance = 1e-6, .measure = "step", .residual_factor = 1e4, .norm = "A"};
  CHECK(*solve(asked).iterations == steps_until(1e-6 * steps[0]));
  asked.stop.measure = "step-error-bound";
  CHECK(*solve(asked).iterations == steps_until(1e-6 * tau * b.g1));
}

TEST_CASE("B_k in turn, to any depth") {
  const Mat a = square.matrix();
  const Factorised triangular = theorem_4(square), commuting = theorem_5(square, 1, 0),
                   plain{{400 * shifted(0, a)}};
  const Scratch folder;
  const std::string file = write_rows(folder, "b.mtx", diagonal_rows(Column(a.size(), 400)));
  Case asked{.problem = "poisson cells=9",
             .splitting =
                 "sequence first=commuting first_steps=2 second=sequence second.first=alternating-triangular "
                 "second.second=regulariser second.second.regulariser=" +
                 file,
             .strategy = "constant tau=0.02",
             .solver = "two-level",
             .stop = {.max_iterations = 8}};
  Vec y(a.size());
  for (const Factorised* b :
       {&commuting, &commuting, &triangular, &commuting, &commuting, &plain, &commuting, &commuting})
    y = y + 0.02 * b->solve(Vec(a.size(), 1) - a * y);
  CHECK(gap(solve(asked).y, y) < 1e-12);
  // The host's own solves with B must not move the sequence on.
  asked.record.history = {"preconditioned-residual"};
  CHECK(gap(solve(asked).y, y) < 1e-12);
}

TEST_CASE("rounding ruins the printed order of the Chebyshev steps and its reverse") {
  for (const std::string order : {"natural", "reversed"}) {
    Case asked = to_energy_error("poisson cells=32", "identity", "chebyshev order=" + order);
    const Result result = solve(asked);
    CHECK(result.ended == "diverged");
    CHECK(result.at("energy-error", 148).value > 1e40);

    const auto excess = [&](int steps) {
      asked.strategy = fmt::format("chebyshev order={} steps={}", order, steps);
      asked.stop.max_iterations = steps;
      const auto end = solve(asked).at("energy-error", steps);
      return end.value / *end.bound;
    };
    CHECK(excess(28) <= 1.01);
    CHECK(excess(50) > 1.01);
  }
}

TEST_CASE("the bound of Theorem 3 for scalars, corrected and as printed") {
  const Result result =
      DenseSystem({{1}}, {1})
          .solve({.solver = "perturbed alpha=0.1 alpha_b=0 perturbation=down lower=1 upper=2",
                  .stop = {.max_iterations = 200, .norm = "A"},
                  .record = {.history = {"energy-error"}}});
  const auto corrected = result.history("theorem-3").back();
  CHECK(corrected.value == near(0.1111111));
  CHECK(*corrected.bound == near(0.1111111));
  CHECK(*result.history("theorem-3-printed").back().bound == near(0.1105542));
}

}  // namespace splitlab::test
