// Systems as finite-element and circuit codes write them, and the advice that a failure on one gets.
#include <algorithm>
#include <numbers>

#include "methods.hpp"

namespace splitlab::test {
namespace {

/// The case with the options that its message suggests in backticks.
Case as_advised(Case method, const std::string& message) {
  const auto opening = message.find("`--");
  REQUIRE_MESSAGE(opening != message.npos, message);
  const std::string options = message.substr(opening, message.find('`', opening + 1) - opening) + " --";
  const auto value = [&](const std::string& name) {
    const auto begin = options.find("--" + name + ' ');
    if (begin == options.npos) return std::string();
    const std::string rest = options.substr(begin + name.size() + 3);
    return rest.substr(0, rest.find(" --"));
  };
  if (!value("solver").empty()) method = {.solver = value("solver")};
  if (!value("splitting").empty()) method.splitting = value("splitting");
  if (!value("measure").empty()) method.stop.measure = value("measure");
  return method;
}

bool is_near(const Result& result, const Column& expected) {
  Column difference = answer_of(result);
  for (std::size_t i = 0; i < expected.size(); ++i) difference.at(i) -= expected[i];
  return result.ended == "converged" && length_of(difference) < 1e-6 * length_of(expected);
}

TEST_CASE("Dirichlet data by penalty never give a silent wrong answer") {
  const DenseSystem system({{1e30, -1, 0}, {-1, 2, -1}, {0, -1, 2}}, {1e30, 1, 1});
  const Column answer = {1, 5.0 / 3, 4.0 / 3};
  int warned = 0;
  for (const Case& method : methods_with({"identity", "jacobi", "ilu"})) {
    const Result result = system.solve(method);
    INFO(label_of(method), ": ", result.message);
    if (result.ended != "converged" || is_near(result, answer)) continue;
    CHECK(contains(result.message, "scale of row 1"));
    CHECK(is_near(system.solve(as_advised(method, result.message)), answer));
    ++warned;
  }
  CHECK(warned > 5);
  CHECK(is_near(solve({.problem = system.problem() + " equilibrate=true", .solver = "gmres"}), answer));
}

TEST_CASE("a penalty hides the other rows from no measure") {
  const DenseSystem system({{1e30, -1, 0}, {-1, 2, -1}, {0, -1, 2}}, {1e30, 1, 1});
  for (const char* measure : {"step", "absolute-step", "normal-residual", "preconditioned-residual"}) {
    int successes = 0;
    for (const Case& method : methods_with({""})) {
      Case measured = method;
      measured.stop = {.measure = measure, .max_iterations = 200};
      const Result result = system.solve(measured);
      INFO(label_of(method), ", ", measure, ": ", result.message);
      CHECK((result.ended != "converged" || is_near(result, {1, 5.0 / 3, 4.0 / 3}) ||
             contains(result.message, "scale of row 1")));
      successes += static_cast<int>(result.ended == "converged");
    }
    CHECK_MESSAGE(successes > 0, std::string(measure));
  }
}

/// A rod of 60 nodes with free ends.
Rows free_rod() {
  constexpr std::size_t order = 60;
  return rows_of(order, order, [](std::size_t i, std::size_t j) -> Number {
    return i == j ? (i == 0 || i + 1 == order ? 1 : 2) : i + 1 == j || j + 1 == i ? -1 : 0;
  });
}

TEST_CASE("a penalty is not taken for the floor of rounding") {
  Rows a = free_rod();
  Column f(a.size(), 1);
  a[0][0] = 3e30;
  f[0] = 1e30;
  const Case method{.splitting = "jacobi", .solver = "cg", .stop = {.measure = "preconditioned-residual"}};
  CHECK(DenseSystem(a, f).solve(method).ended == "converged");
}

TEST_CASE("minres ends at the least residual of an inconsistent Neumann system, and names cgls") {
  constexpr std::size_t side = 12;
  const auto coupling = [](std::size_t i, std::size_t j) {
    return i == j ? (i == 0 || i + 1 == side ? 1 : 2) : i + 1 == j || j + 1 == i ? -1 : 0;
  };
  const Rows a = rows_of(side * side, side * side, [&](std::size_t i, std::size_t j) -> Number {
    return (i / side == j / side ? coupling(i % side, j % side) : 0) +
           (i % side == j % side ? coupling(i / side, j / side) : 0);
  });
  Column f = Draw(1).column(a.size());
  Number sum = 0;
  for (Number& entry : f) sum += entry += 0.5;
  const DenseSystem system(a, f);
  const Result result = system.solve({.solver = "minres"});
  CHECK(result.ended == "breakdown");
  CHECK(system.residual(answer_of(result)) == doctest::Approx(std::abs(sum) / side / length_of(f)));
  CHECK(system.solve(as_advised({}, result.message)).ended == "converged");
}

TEST_CASE("a right answer gets no warning, however the rows are scaled") {
  const DenseSystem system({{2e-8, -1e-8, 0}, {-1, 2, -1}, {0, -1e8, 2e8}}, {0, 0, 1e8});
  const Result result = system.solve({.solver = "direct"});
  CHECK(result.ended == "converged");
  CHECK(result.message.empty());
}

TEST_CASE("a badly scaled matrix is solved, or its scaling is named") {
  const DenseSystem system(diagonal_rows({1e30, 1}), {1, 1});
  int advised = 0;
  for (const char* solver :
       {"cg", "cr", "minres", "gmres", "fgmres", "bicgstab", "cgls", "craig", "direct", "sweep"}) {
    const Result result = system.solve({.solver = solver, .stop = {.max_iterations = 100}});
    INFO(solver, ": ", result.message);
    if (result.ended == "converged") {
      CHECK(system.residual(answer_of(result)) <= 1e-8);
      continue;
    }
    ++advised;
    CHECK(contains(result.message, "differ in scale"));
    CHECK(system.solve(as_advised({}, result.message)).ended == "converged");
  }
  CHECK(advised > 0);
  CHECK(system.solve({.solver = "direct factorisation=cholesky"}).ended == "converged");
}

TEST_CASE("a matrix that is symmetric but for rounding is symmetric") {
  const DenseSystem system({{2, 1}, {1 + 1e-13, 2}}, {3, 0});
  for (const char* solver : {"cg", "cr", "minres"})
    CHECK(is_near(system.solve({.splitting = "ssor", .solver = solver}), {2, -1}));
}

TEST_CASE("a matrix that single precision has left unsymmetric is refused with the gap and a remedy") {
  // The entries differ by 2^-23, which is 6e-08 of the diagonal.
  const double rounded = 1.0000001F;
  const DenseSystem system({{2, 1}, {rounded, 2}}, {3, 0});
  for (const char* solver : {"cg", "cr", "minres"}) {
    const Result result = system.solve({.solver = solver});
    INFO(result.message);
    CHECK(result.ended == "unsupported");
    CHECK(contains(result.message, "by only 6e-08"));
    CHECK(contains(result.message, "(A + A*)/2"));
    CHECK(is_near(system.solve(as_advised({}, result.message)), {2, -1}));
  }
}

TEST_CASE("Dirichlet rows that break the symmetry are named") {
  const DenseSystem system({{1, 0, 0}, {-1, 2, -1}, {0, -1, 2}}, {0, 1, 1});
  for (const char* solver : {"cg", "cr", "minres"}) {
    const Result result = system.solve({.solver = solver});
    CHECK(contains(result.message, "Dirichlet rows"));
    CHECK(is_near(system.solve(as_advised({}, result.message)), {0, 1, 1}));
  }
}

TEST_CASE("a pure Neumann system is solved, or called singular with a method that solves it") {
  const DenseSystem system({{1, -1}, {-1, 1}}, {1, -1});
  int advised = 0;
  for (const Case& method :
       {Case{.solver = "direct"}, Case{.solver = "sweep"}, Case{.splitting = "ilu", .solver = "gmres"}}) {
    const Result result = system.solve(method);
    if (result.ended == "converged") continue;
    ++advised;
    CHECK(contains(result.message, "singular"));
    CHECK(system.solve(as_advised({}, result.message)).ended == "converged");
  }
  CHECK(advised > 0);
}

TEST_CASE("other failures get advice that works") {
  struct Failed {
    DenseSystem system;
    Case method;
  };
  const Failed failures[] = {
      {DenseSystem({{0, 1, 0}, {0, 0, 2}, {3, 0, 1}}, {1, 2, 3}), {.splitting = "jacobi", .solver = "gmres"}},
      {DenseSystem({{0, 1, 0}, {0, 0, 2}, {3, 0, 0}}, {1, 0, 0}), {.solver = "gmres restart=1"}},
      {DenseSystem({{1, 2}, {0, 1}}, {1, 1}), {.solver = "cg"}},
      {DenseSystem({{1, 2}, {2, 4}}, {1, 0}), {.solver = "direct"}},
      {DenseSystem({{1, 0}, {0, 1}, {1, 1}}, {1, 1, 0}), {.solver = "gmres"}}};
  for (const auto& [system, method] : failures) {
    const Result result = system.solve(method);
    INFO(label_of(method), ": ", result.message);
    REQUIRE(result.ended != "converged");
    CHECK(system.solve(as_advised(method, result.message)).ended == "converged");
  }
}

TEST_CASE("a residual that passes 1e10 on its way down is not divergence") {
  const DenseSystem system(tridiagonal_rows(64, -4, 5, -1), Column(64, 1));
  const Result result = system.solve({.solver = "bicgstab"});
  CHECK(result.ended == "converged");
  CHECK(std::ranges::max(result.history("residual"), {}, &History::Point::value).value > 1e10);
}

TEST_CASE("a spectral radius that rounding has moved comes with a warning") {
  const auto jacobi = [](std::size_t order, double lower, double upper) {
    return solve(
        {.problem = fmt::format("tridiagonal size={} lower={} diagonal=2 upper={}", order, lower, upper),
         .splitting = "jacobi",
         .strategy = "constant",
         .solver = "two-level",
         .stop = {.max_iterations = 1},
         .record = {.radius = true}});
  };
  const Result far = jacobi(400, -2.2, 0.2);
  REQUIRE(far.warnings.size() == 1);
  CHECK(contains(far.warnings[0], "far from normal"));
  const Result near = jacobi(10, -2.2, 0.2);
  CHECK(near.warnings.empty());
  CHECK(near.metrics.at("spectral_radius") ==
        doctest::Approx(std::sqrt(0.44) * std::cos(std::numbers::pi / 11)));
}

}  // namespace
}  // namespace splitlab::test
