// The statements of Samarskii's paper that are about formulas, and its misprints.
#include <algorithm>
#include <numeric>

#include "cases.hpp"

namespace splitlab::test {
namespace {

std::pair<double, double> spectrum_range(const Result& result) {
  REQUIRE(!result.spectrum.empty());
  const auto [least, most] = std::ranges::minmax(result.spectrum, {}, [](Number z) { return z.real(); });
  return {least.real(), most.real()};
}

Result with_spectrum(const std::string& problem, const std::string& splitting,
                     const std::string& strategy = "optimal") {
  return solve({.problem = problem,
                .splitting = splitting,
                .strategy = strategy,
                .solver = "two-level",
                .stop = {.max_iterations = 2},
                .record = {.spectrum = true, .radius = true}});
}

double lower_of(const Result& result) { return result.parameter(Kind::strategy, "lower"); }
double upper_of(const Result& result) { return result.parameter(Kind::strategy, "upper"); }

}  // namespace

TEST_CASE("the stable order of the Chebyshev steps") {
  // With A = f = 1 the residual is multiplied by 1 - tau, which gives tau and so theta.
  const DenseSystem one({{1}}, {1});
  for (const std::vector<int>& theta :
       {std::vector{1, 17, 7, 11, 3, 15, 5, 13, 9}, std::vector{1, 23, 11, 13, 5, 19, 7, 17, 3, 21, 9, 15}}) {
    const int n = static_cast<int>(theta.size());
    const Result result = one.solve({.strategy = fmt::format("chebyshev steps={} lower=10 upper=30", n),
                                     .solver = "two-level",
                                     .stop = {.max_iterations = n},
                                     .record = {.history = {"residual"}}});
    for (int k = 0; k < n; ++k) {
      const double tau = 1 - result.at("residual", k + 1).value / result.at("residual", k).value;
      CHECK(tau == near(0.05 / (1 - 0.5 * std::cos(M_PI * theta[k] / (2 * n))), 10));
    }
  }
}

TEST_CASE("(13) holds at the end of a set of any length, and not inside it") {
  Case asked = to_energy_error("poisson cells=32", "identity", "chebyshev");
  const Result planned = solve(asked);
  CHECK(planned.at("energy-error", 1).value == near(2.68, 2));
  CHECK(planned.at("energy-error", 74).value == near(1.3e-3, 1));
  CHECK(!planned.at("energy-error", 74).bound);

  const auto meets_bound = [&](int n) {
    for (const char* order : {"stable", "leja"}) {
      asked.strategy = fmt::format("chebyshev steps={} order={}", n, order);
      asked.stop.max_iterations = n;
      const auto end = solve(asked).at("energy-error", n);
      CHECK_MESSAGE(end.value <= *end.bound * (1 + 1e-6) + 1e-13, asked.strategy);
    }
  };
  asked.record = {};
  for (int n = 1; n <= 259; ++n) meets_bound(n);
  asked.problem = "poisson dim=1 cells=256";
  for (int n : {511, 729, 1000, 1023, 1500}) meets_bound(n);
}

TEST_CASE("Theorem 1: the factor of a constant step is that of the extreme eigenvalues") {
  const char* splitting = "alternating-triangular regulariser=laplacian";
  const auto [least, most] = spectrum_range(with_spectrum("elliptic cells=10 k=1+9*x*y", splitting));
  for (double share : {0.1, 0.7, 0.99, 1.05}) {
    const double tau = share * 2 / most;
    const double radius =
        with_spectrum("elliptic cells=10 k=1+9*x*y", splitting, fmt::format("constant tau={}", tau))
            .metrics.at("spectral_radius");
    CHECK(radius == near(std::max(std::abs(1 - tau * least), std::abs(1 - tau * most))));
    CHECK((radius < 1) == (share < 1));
  }
}

TEST_CASE("Theorem 1: the factor is below rho0 when neither bound is attained") {
  const Result result = with_spectrum(variable_k, "alternating-triangular regulariser=laplacian c1=1 c2=10");
  const auto [least, most] = spectrum_range(result);
  CHECK(least == near(19.65, 3));
  CHECK(most == near(495.26, 4));
  CHECK(result.metrics.at("spectral_radius") == near(0.9613, 4));
  CHECK(1 - result.metrics.at("tau") * lower_of(result) == near(0.9815, 4));
}

TEST_CASE("two steps with one B are self-adjoint in the A product, and with two different B are not") {
  const Rows a = {{4, -1, 0}, {-1, 3, -2}, {0, -2, 5}};
  const DenseSystem system(a, {0, 0, 0});
  // With f = 0 the iterate is the error, so this is (A T e_j, e_i).
  const auto form = [&](const char* first, const char* second, std::size_t i, std::size_t j) {
    Column z(3);
    z[j] = 1;
    for (const char* splitting : {first, second}) {
      z = answer_of(system.solve({.splitting = splitting,
                                  .strategy = "constant tau=1",
                                  .solver = "two-level",
                                  .stop = {.max_iterations = 1},
                                  .start = write_column(system.folder(), "z.mtx", z)}));
    }
    return std::inner_product(z.begin(), z.end(), a[i].begin(), Number()).real();
  };
  CHECK(form("ssor", "ssor", 0, 1) - form("ssor", "ssor", 1, 0) == doctest::Approx(0).epsilon(1e-13));
  CHECK(std::abs(form("jacobi", "ssor", 0, 1) - form("jacobi", "ssor", 1, 0)) > 1e-3);
}

TEST_CASE("Lemma 2 brackets the error by the next step, for any constant tau") {
  for (const char* strategy : {"optimal", "constant tau=0.003"}) {
    Case asked = to_energy_error("poisson cells=16", "alternating-triangular", strategy);
    asked.stop.norm = "A";
    asked.record.history = {"energy-error", "step-error-bound"};
    const Result result = solve(asked);
    REQUIRE(result.iterations > 10);
    double energy = 0;  // |u|_A^2 = (f, u)
    for (double value : solve({.problem = asked.problem, .solver = "direct"}).y) energy += value;
    for (int n = 0; n < *result.iterations; ++n) {
      const double error = result.at("energy-error", n).value * std::sqrt(energy);
      const double most = result.at("step-error-bound", n + 1).value;
      CHECK(error <= most);
      CHECK(error >= most * lower_of(result) / upper_of(result));
    }
  }
}

TEST_CASE("the spectrum of B^-1 A lies within the bounds of each splitting") {
  const std::vector<std::string> problems = {"poisson cells=10 k2=7 shift=30", "poisson cells=9 cells_y=2",
                                             "poisson cells=8 shift=-5", "elliptic cells=10 k=1+9*x*y",
                                             "elliptic cells=10 k11=2 k22=3 k12=x k21=x"};
  const auto inside = [](const std::string& problem, const std::string& splitting) {
    INFO(problem, " with ", splitting);
    const Result result = with_spectrum(problem, splitting);
    const auto [least, most] = spectrum_range(result);
    CHECK(lower_of(result) <= least * (1 + 1e-10));
    CHECK(upper_of(result) >= most * (1 - 1e-10));
  };
  for (const std::string splitting :
       {"regulariser", "regulariser scaling=diagonal", "alternating-triangular",
        "alternating-triangular omega=0.1", "alternating-triangular scaling=diagonal",
        "alternating-triangular regulariser=laplacian"}) {
    for (const std::string& problem : problems) inside(problem, splitting);
    inside("elliptic cells=12 k=1+x domain=x<0.5||y<0.5", splitting);
    inside("poisson dim=3 cells=5 k3=4", splitting);
  }
  for (const std::string splitting : {"commuting", "commuting omega1=0.1 omega2=0.002"}) {
    for (const std::string& problem : problems) inside(problem, splitting);
  }
}

TEST_CASE("Theorem 4: Delta is not the largest eigenvalue, and the estimates find both constants") {
  const auto [least, most] =
      spectrum_range(with_spectrum("poisson dim=1 cells=32", "alternating-triangular"));
  CHECK(least == near(4.7718, 4));
  CHECK(most == near(50.1702, 5));

  const Result general = DenseSystem(tridiagonal_rows(31, -1024, 2048, -1024), Column(31, 1))
                             .solve({.splitting = "alternating-triangular", .solver = "cg"});
  CHECK(general.parameter(Kind::splitting, "delta") == near(4096 * std::pow(std::sin(M_PI / 64), 2), 4));
  CHECK(general.parameter(Kind::splitting, "big_delta") == near(4096, 4));
}

TEST_CASE("Theorem 5: both bounds are attained, and no other omegas do better") {
  for (const std::string problem : {"poisson cells=10", "poisson cells=10 k2=100",
                                    "poisson cells=10 shift=-15", "poisson cells=12 cells_y=5 length_y=3"}) {
    INFO(problem);
    const Result best = with_spectrum(problem, "commuting");
    const auto [least, most] = spectrum_range(best);
    CHECK(least == near(lower_of(best), 9));
    CHECK(most == near(upper_of(best), 9));
    const double first = best.parameter(Kind::splitting, "omega1");
    const double second = best.parameter(Kind::splitting, "omega2");
    CHECK(best.metrics.at("tau") == near(first + second, 10));
    for (int direction = 0; direction < 8; ++direction) {
      const std::string other =
          fmt::format("commuting omega1={} omega2={}", first * (1 + 0.1 * std::cos(direction * M_PI / 4)),
                      second * (1 + 0.1 * std::sin(direction * M_PI / 4)));
      CHECK(with_spectrum(problem, other).metrics.at("spectral_radius") > best.metrics.at("spectral_radius"));
    }
  }
}

TEST_CASE("Theorem 5: the condition on delta1 is that under which both omegas are positive") {
  const double low = 400 * std::pow(std::sin(M_PI / 20), 2);
  const double high = 400 - low;
  for (int shift = 0; shift < 24; ++shift) {
    INFO("shift ", -shift);
    const double c0 = (low * high - (low - shift) * (high - shift)) / (800 - 2 * shift);
    const bool positive = (low - shift + c0) * (high - shift + c0) > c0 * c0;  // |omega0 c0| < 1
    const Result result = with_splitting(fmt::format("poisson cells=10 shift={}", -shift), "commuting");
    if (!positive) CHECK(contains(result.message, "Theorem 5 needs"));
    CHECK(result.ended == (positive ? "converged" : "unsupported"));
  }
}

TEST_CASE("Theorem 5 as printed diverges unless the directions are alike") {
  const Result anisotropic = with_spectrum("poisson cells=32 k2=100", "commuting omegas=printed");
  CHECK(spectrum_range(anisotropic).second == near(3155.5, 4));
  CHECK(anisotropic.metrics.at("spectral_radius") == near(2.494, 3));
  const auto ending = [](const char* problem) {
    return solve(to_energy_error(problem, "commuting omegas=printed", "optimal")).ended;
  };
  CHECK(ending("poisson cells=32 k2=100") == "diverged");
  CHECK(ending("poisson cells=32 shift=-15") == "diverged");
  CHECK(ending("poisson cells=32") == "converged");
}

TEST_CASE("Theorem 3, corrected, holds for random perturbations in both norms") {
  for (int seed = 0; seed < 24; ++seed) {
    const Result result =
        solve({.problem = fmt::format("elliptic cells=6 k={}*(1+x*y)", std::pow(10.0, seed % 5 - 2)),
               .splitting = seed % 3 == 0 ? "regulariser" : "alternating-triangular",
               .solver = fmt::format("perturbed alpha=0.04 noise={} seed={}", seed % 4 * 0.05, seed),
               .stop = {.max_iterations = 100, .norm = seed % 2 == 0 ? "A" : "B"},
               .record = {.history = {"residual"}}});
    CHECK(result.ended != "converged");
    CHECK(worst_ratio(result, "theorem-3") <= 1);
  }
}

TEST_CASE("Theorem 3 as printed lacks the factors 1/g1 and g2") {
  const auto limit = [](double a, const char* solver, const char* norm) {
    const Result result = DenseSystem({{a}}, {1})
                              .solve({.solver = solver,
                                      .stop = {.max_iterations = 200, .norm = norm},
                                      .record = {.history = {"residual"}}});
    CHECK(worst_ratio(result, "theorem-3") <= 1 + 1e-12);
    return result.history("theorem-3-printed").back();
  };
  // Both are recorded over |u|_D, which is 100 in the first case and 0.1 in the second.
  const auto second_term = limit(0.01, "perturbed alpha=0.1 alpha_b=0 perturbation=down upper=0.02", "B");
  CHECK(100 * second_term.value == near(11.11, 3));
  CHECK(100 * *second_term.bound == near(0.1106, 3));
  const auto third_term = limit(100, "perturbed noise=1 perturbation=up upper=200", "A");
  CHECK(0.1 * third_term.value == near(0.1));
  CHECK(0.1 * *third_term.bound == near(0.002));
}

TEST_CASE("the measure of a perturbation in (18) is relative to A, not to the perturbed A") {
  // |A~ - A| is 0.1 A but 0.111 A~, and the limit f/A~ shows the second.
  const Result result =
      DenseSystem({{1}}, {1})
          .solve({.solver = "perturbed alpha=0.1 perturbation=down", .stop = {.max_iterations = 200}});
  CHECK(result.y[0] - 1 == near(0.1 / 0.9));
}

TEST_CASE("what cannot work is unsupported, with the reason") {
  const auto refused = [](const Case& asked, const char* reason) {
    const Result result = solve(asked);
    CHECK(result.ended == "unsupported");
    CHECK_MESSAGE(contains(result.message, reason), result.message);
  };
  const std::string square = "poisson cells=8";
  const std::string flow = "convection-diffusion cells=8 peclet=10";
  refused({.problem = square, .strategy = "conjugate", .solver = "two-level"}, "three-level");
  refused({.problem = square, .strategy = "semi-chebyshev", .solver = "two-level"}, "three-level");
  refused({.problem = square, .strategy = "constant nu=1", .solver = "two-level"}, "nu");
  refused({.problem = flow, .strategy = "steepest-descent", .solver = "two-level"}, "symmetric");
  refused({.problem = flow, .splitting = "alternating-triangular", .solver = "gmres"}, "symmetric");
  refused({.problem = "poisson cells=4 dim=3", .splitting = "commuting", .solver = "cg"}, "two directions");
  refused({.problem = "poisson cells=8 shift=-25", .splitting = "commuting", .solver = "minres"},
          "Theorem 5");
  refused({.problem = variable_k, .splitting = "commuting regulariser=self", .solver = "cg"}, "commute");
  refused({.problem = "tridiagonal size=4 lower=-1 diagonal=2 upper=-1",
           .splitting = "regulariser",
           .solver = "cg"},
          "grid");
}

TEST_CASE("a nonsymmetric system takes a given step, or the step of least residual") {
  for (const char* solver : {"two-level", "three-level"}) {
    for (const char* strategy : {"constant tau=0.5", "minimal-residual"}) {
      const Result result = solve({.problem = "convection-diffusion cells=8 peclet=10",
                                   .splitting = "ssor",
                                   .strategy = strategy,
                                   .solver = solver});
      CHECK(result.ended == "converged");
    }
  }
}

}  // namespace splitlab::test
