#include "literal_methods.hpp"
#include "saddle_cases.hpp"

namespace splitlab::test {
namespace {

using literal::Family;

constexpr int compared_steps = 6;

Result product_run(Family family, const std::string& solver, const std::string& problem = "") {
  return converged(
      {.problem = "stokes cells=8 " + problem,
       .strategy = family == Family::chebyshev ? "semi-chebyshev lower=0.25 upper=1" : "conjugate",
       .solver = solver + " theory=true" + (family == Family::least_defect ? " norm=defect" : ""),
       .record = {.history = {"pressure-error", "velocity-error"}}});
}

void check_series(const Result& result, const std::string& series, const std::vector<literal::Trace>& trace,
                  double literal::Trace::* member) {
  INFO(series);
  for (int step = 1; step <= compared_steps; ++step)
    CHECK(result.at(series, step).value == to_digits(trace[step - 1].*member, 8));
}

TEST_CASE("(17) and Uzawa's method follow the literal formulas, in each norm") {
  for (const Family family : {Family::chebyshev, Family::least_energy, Family::least_defect}) {
    const auto trace = for_pressure(literal::Flow(8), family, compared_steps);
    for (const std::string solver : {"uzawa", "arrow-hurwicz"}) {
      const Result result = product_run(family, solver);
      check_series(result, "pressure-error", trace, &literal::Trace::error);
      check_series(result, "defect-error", trace, &literal::Trace::defect);
      check_series(result, "pressure-error-c", trace, &literal::Trace::error_in_c);
      // (4) bounds the error in the norm that is made least, and in no other.
      CHECK(result.at("pressure-error", 3).bound.has_value() == (family != Family::least_defect));
      if (solver == "uzawa") continue;
      check_series(result, "tau", trace, &literal::Trace::tau);
      check_series(result, "nu", trace, &literal::Trace::nu);
    }
  }
}

TEST_CASE("(22) follows the literal formulas, in each norm and with the printed index") {
  for (const auto& [family, shift] : {std::pair{Family::chebyshev, 0},
                                      {Family::chebyshev, 1},
                                      {Family::least_energy, 0},
                                      {Family::least_defect, 0}}) {
    const auto trace = for_velocity(literal::Flow(8), family, 20, compared_steps, shift);
    const Result result = product_run(family, std::string("arrow-hurwicz target=velocity steps=20") +
                                                  (shift > 0 ? " recurrence=printed" : ""));
    check_series(result, "velocity-error", trace, &literal::Trace::error);
    check_series(result, "defect-error", trace, &literal::Trace::defect);
    check_series(result, "tau", trace, &literal::Trace::tau);
    check_series(result, "nu", trace, &literal::Trace::nu);
  }
}

TEST_CASE("the literal formulas give the errors that the tests on 16 x 16 cells pin") {
  const literal::Flow flow(16);
  CHECK(for_pressure(flow, Family::chebyshev, 5).back().error == to_digits(4.869631e-3, 7));
  CHECK(for_velocity(flow, Family::least_energy, 20, 5).back().error == to_digits(1.726085e-3, 7));
}

TEST_CASE("theory reports the spectra of a system that can be worked by hand") {
  const Scratch folder;
  // A = diag(1, 4, 2) and B = (1, 2, 0)*, so S = 2; G is spanned by (2, 1, 0) and H is its A-complement.
  const Result result =
      converged({.problem = file_problem(folder, {{1, 0, 0, 1}, {0, 4, 0, 2}, {0, 0, 2, 0}, {1, 2, 0, 0}}),
                 .strategy = "constant tau=0.5 nu=0.5",
                 .solver = "arrow-hurwicz theory=true"});
  CHECK(result.metrics.at("greatest_eigenvalue") == to_digits(2, 12));
  CHECK(result.metrics.at("least_euclidean_quotient") == to_digits(2, 12));
  CHECK(result.metrics.at("zero_eigenvalues") == 2);
  CHECK(result.metrics.at("lemma4_gap") < 1e-14);
  CHECK(result.at("velocity-per-pressure", 1).value == to_digits(std::sqrt(2), 12));
  // v^0 = -(1, 1, 1) has the part (2, -1, -4)/4 in H, of A-norm sqrt(2.5), and each step halves it.
  CHECK(result.at("error-in-kernel", 3).value == to_digits(std::sqrt(2.5 / 2) / 8, 12));
  check_refused({.problem = "stokes cells=4 epsilon=1", .solver = "uzawa theory=true"}, "unsupported",
                "zero");
}

}  // namespace
}  // namespace splitlab::test
