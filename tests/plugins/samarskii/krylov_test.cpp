// The conjugate-direction methods, against the recurrences of "Methods for solving grid equations", 3.5, and
// what their theory promises.
#include "cases.hpp"
#include "support/textbook.hpp"

namespace splitlab::test {
namespace {

using namespace textbook;

enum class Printed { cg, cr, craig };

/// The iterate after so many updates from zero, for f = 1.
Vec iterate(Printed method, const Mat& a, std::int64_t updates) {
  Vec u(a[0].size()), p(a.size()), q(a.size());
  for (std::int64_t s = 0; s < updates; ++s) {
    const Vec r = a * u - Vec(a.size(), 1);
    p = p + 1 / inner(r, method == Printed::cr ? a * r : r) * r;
    q = (method == Printed::craig ? transposed(a) : a) * p;
    if (method == Printed::cg) u = u - 1 / inner(q, p) * p;
    if (method == Printed::cr) u = u - inner(r, q) / inner(q, q) * p;
    if (method == Printed::craig) u = u - 1 / inner(q, q) * q;
  }
  return u;
}

DenseSystem system_of(const Mat& a) {
  return {rows_of(a.size(), a[0].size(), [&](std::size_t i, std::size_t j) { return a[i][j]; }),
          Column(a.size(), 1)};
}

void check_iterates(const std::string& solver, Printed method, const Mat& a,
                    const std::vector<std::int64_t>& steps) {
  for (const std::int64_t n : steps) {
    INFO(solver, " after ", n);
    const Result result = system_of(a).solve({.solver = solver, .stop = {.max_iterations = n}});
    CHECK(gap(result.y, iterate(method, a, n)) < 1e-9);
  }
}

const Mat tall_matrix =
    matrix_of(12, 5, [](int i, int j) { return 1.0 / (i + 2 * j + 3) + (i == j ? 1 : 0); });

}  // namespace

TEST_CASE("cg and cr on the five-point Laplacian") {
  const Mat a = Box{.cells = {12, 12}}.matrix();
  check_iterates("cg", Printed::cg, a, {1, 5, 10});
  check_iterates("cr", Printed::cr, a, {1, 5, 10});
  check_iterates("minres", Printed::cr, a, {1, 5, 10});
}

TEST_CASE("craig on a nonsymmetric matrix") {
  const Mat a = matrix_of(50, 50, [](int i, int j) {
    return i == j ? 4 : i == j + 1 ? -1.5 : j == i + 1 ? -0.5 : 0;
  });
  check_iterates("craig", Printed::craig, a, {1, 5, 10, 20});
}

TEST_CASE("craig and cgls find the solution of least norm of a wide system") {
  const Mat wide = transposed(tall_matrix);
  const Mat gram = matrix_of(5, 5, [&](int i, int j) { return inner(wide[i], wide[j]); });
  for (const char* solver : {"craig", "cgls"})
    CHECK(gap(system_of(wide).solve({.solver = solver}).y, tall_matrix * solved(gram, Vec(5, 1))) < 1e-7);
}

TEST_CASE("craig fails on an inconsistent system, and cgls finds the least-squares solution") {
  const DenseSystem tall = system_of(tall_matrix);
  CHECK(tall.solve({.solver = "craig"}).ended != "converged");
  check_iterates("craig", Printed::craig, tall_matrix, {1, 2, 3});

  const Mat wide = transposed(tall_matrix);
  const Vec fit =
      solved(matrix_of(5, 5, [&](int i, int j) { return inner(wide[i], wide[j]); }), wide * Vec(12, 1));
  const Result cgls =
      tall.solve({.solver = "cgls", .stop = {.tolerance = 1e-12, .measure = "normal-residual"}});
  CHECK(cgls.ended == "converged");
  CHECK(gap(cgls.y, fit) < 1e-10);

  const Result on_residual = tall.solve({.solver = "cgls"});
  CHECK(on_residual.ended == "stagnated");
  CHECK(contains(on_residual.message, "normal-residual"));
  CHECK(gap(on_residual.y, fit) < 1e-6);

  const Result smallest = DenseSystem({{1}, {1}}, {1, 0}).solve({.solver = "craig"});
  CHECK(smallest.ended == "breakdown");
  CHECK(contains(smallest.message, "inconsistent"));
}

TEST_CASE("a definite matrix of either sign takes the same steps, and the error is at most |r|/min|lambda|") {
  const Number upper(-0.6, 0.8);
  const Rows a = tridiagonal_rows(40, std::conj(upper), 2, upper);
  const double least = 2 - 2 * std::cos(M_PI / 41);
  const DenseSystem positive(a, Column(40, 1));
  const DenseSystem negative(times(-1, a), Column(40, 1));
  const Column exact = answer_of(negative.solve({.solver = "direct"}));
  for (Case method : std::vector<Case>{{.solver = "cg"},
                                       {.solver = "cr"},
                                       {.solver = "minres"},
                                       {.strategy = "conjugate", .solver = "three-level"},
                                       {.strategy = "steepest-descent", .solver = "two-level"}}) {
    for (const char* splitting : {"identity", "ssor"}) {
      INFO(method.solver, " ", std::string(splitting));
      method.splitting = splitting;
      method.stop.tolerance = 1e-4;
      const Result result = negative.solve(method);
      REQUIRE(result.ended == "converged");
      CHECK(*result.iterations == *positive.solve(method).iterations);
      Column error = answer_of(result);
      for (std::size_t i = 0; i < error.size(); ++i) error[i] -= exact[i];
      CHECK(length_of(error) <= *result.residual * std::sqrt(40.0) / least + 1e-10);
    }
  }
}

TEST_CASE("the printed bound of CG's error, |r| lambda_max/lambda_min, fails for a small matrix") {
  Case asked = {.problem = "poisson cells=16 k1=1e-6 k2=1e-6", .solver = "cg"};
  const Result result = solve(asked);
  asked.solver = "direct";
  Column error = answer_of(solve(asked));
  for (std::size_t i = 0; i < error.size(); ++i) error[i] -= result.y[i];
  const double residual = *result.residual * 15;
  const double angle = M_PI / 32;
  CHECK(length_of(error) > residual / std::pow(std::tan(angle), 2));
  CHECK(length_of(error) <= residual / (1e-6 * 2048 * std::pow(std::sin(angle), 2)));
}

TEST_CASE("methods that are the same in exact arithmetic have the same history") {
  const auto agree = [](Case first, Case second) {
    for (Case* method : {&first, &second}) {
      method->problem = "elliptic cells=16 k=1+9*x*y";
      method->record.history = {"residual"};
    }
    const Result one = solve(first);
    const Result other = solve(second);
    for (int step : {1, 2, 8})
      CHECK(one.at("residual", step).value == near(other.at("residual", step).value));
  };
  for (const char* splitting : {"identity", "alternating-triangular", "commuting", "regulariser"}) {
    INFO(std::string(splitting));
    agree({.splitting = splitting, .solver = "cg"},
          {.splitting = splitting, .strategy = "conjugate", .solver = "three-level"});
    agree({.splitting = splitting, .solver = "cr"}, {.splitting = splitting, .solver = "minres"});
    agree({.splitting = splitting, .solver = "gmres restart=1"},
          {.splitting = splitting, .strategy = "minimal-residual", .solver = "two-level"});
  }
  agree({.solver = "minres"}, {.solver = "gmres"});
}

TEST_CASE("minres solves an indefinite system, with any definite splitting") {
  for (const char* splitting : {"identity", "jacobi", "regulariser"}) {
    const Result result =
        solve({.problem = "poisson cells=16 shift=-100", .splitting = splitting, .solver = "minres"});
    CHECK(result.ended == "converged");
    CHECK(*result.iterations < 60);
  }
}

TEST_CASE("bicgstab passes its breakdowns on a skew and on an indefinite matrix") {
  for (const Rows& a : {Rows{{0, 1}, {-1, 0}}, Rows{{1, 0}, {0, -1}}, tridiagonal_rows(6, -1, 0, 1)}) {
    CHECK(DenseSystem(a, Column(a.size(), 1)).solve({.solver = "bicgstab"}).ended == "converged");
  }
}

}  // namespace splitlab::test
