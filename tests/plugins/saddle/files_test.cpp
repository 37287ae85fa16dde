#include "saddle_cases.hpp"

namespace splitlab::test {
namespace {

constexpr std::complex<double> i_unit{0, 1};

void check_answer(const Result& result, const std::vector<std::complex<double>>& expected) {
  REQUIRE(result.y.size() == expected.size());
  for (std::size_t k = 0; k < expected.size(); ++k) {
    const std::complex<double> entry{result.y[k], result.y_imaginary.empty() ? 0 : result.y_imaginary[k]};
    CHECK(std::abs(entry - expected[k]) < 1e-7);
  }
}

void check_all_methods(const std::string& problem, const std::vector<std::complex<double>>& expected) {
  for (const Case& asked : saddle_methods(problem)) {
    INFO(label_of(asked));
    check_answer(converged(asked), expected);
  }
}

void check_bad_input(const std::string& problem, const std::string& reason) {
  const Result result = solve({.problem = problem, .solver = "gmres"});
  INFO(result.message);
  CHECK(result.bad_input);
  CHECK(contains(result.message, reason));
}

TEST_CASE("a plain system is real unless one of its files is complex") {
  const Scratch folder;
  const Result real = converged({.problem = file_problem(folder, {{0, 2}, {1, 1}}), .solver = "gmres"});
  check_answer(real, {1, 1});
  CHECK(real.error.value() < 1e-12);
  check_answer(
      converged({.problem = file_problem(folder, {{2, 0}, {0, 1}}, {{2}, {i_unit}}), .solver = "gmres"}),
      {1, i_unit});
  check_answer(
      converged({.problem = file_problem(folder, {{i_unit, 0}, {0, 1}}, {{1}, {1}}), .solver = "gmres"}),
      {-i_unit, 1});
}

TEST_CASE("ones is no known solution where there are plainly others") {
  const Scratch folder;
  CHECK(converged({.problem = file_problem(folder, {{1, 2}, {0, 1}, {1, 0}}), .solver = "direct"})
            .error.has_value());
  CHECK(!converged({.problem = file_problem(folder, {{1, 2, 3}}), .solver = "direct"}).error);
  CHECK(!converged({.problem = file_problem(folder, {{1, -1}, {-1, 1}}), .solver = "gmres"}).error);
  CHECK(!converged({.problem = file_problem(folder, {{1, 0}, {0, 0}}), .solver = "gmres"}).error);
}

TEST_CASE("the zero block is found wherever its rows lie, in every form") {
  const Scratch folder;
  const std::string problem = file_problem(
      folder, {{0, 1, 0, 2, 0}, {1, 4, 1, 1, 0}, {0, 1, 0, 0, -1}, {2, 1, 0, 3, 1}, {0, 0, -1, 1, 5}},
      {{10}, {16}, {-3}, {21}, {26}});
  for (const std::string form : {"", " form=negated", " form=augmented", " form=augmented gamma=3"}) {
    check_all_methods(problem + form, {1, 2, 3, 4, 5});
  }
}

TEST_CASE("a negated second row, a (2,2) block and complex entries are recognised") {
  const Scratch folder;
  check_all_methods(file_problem(folder, {{2, 1, 1}, {1, 3, 2}, {-1, -2, 0}}), {1, 1, 1});
  check_all_methods(file_problem(folder, {{2, 1, 1}, {1, 3, 2}, {1, 2, -1}}), {1, 1, 1});
  check_all_methods(file_problem(folder, {{2, 1, 1}, {1, 3, 2}, {-1, -2, 1}}) + " split=2", {1, 1, 1});
  const Rows complex = {{4, i_unit, 1, 1. + i_unit, 0},
                        {-i_unit, 3, 0, 2, i_unit},
                        {1, 0, 2, 0, 3},
                        {1. - i_unit, 2, 0, 0, 0},
                        {0, -i_unit, 3, 0, 0}};
  check_all_methods(file_problem(folder, complex) + " form=augmented", {1, 1, 1, 1, 1});
}

TEST_CASE("a variable that only a constraint holds belongs to the first block") {
  const Scratch folder;
  const std::string problem = file_problem(folder, {{2, 0, 1}, {0, 0, 1}, {1, 1, 0}});
  check_all_methods(problem + " form=augmented", {1, 1, 1});
  check_refused({.problem = problem, .solver = "uzawa"}, "breakdown", "form=augmented");
}

TEST_CASE("the blocks may come in separate files") {
  const Scratch folder;
  const std::string first = file_problem(folder, {{2, 1}, {1, 3}}, {{7}, {13}});
  const std::string e = " constraint=" + write_rows(folder, "E.mtx", {{1, 2}});
  const std::string b = " constraint=" + write_rows(folder, "B.mtx", {{1}, {2}});
  const std::string g = " constraint_rhs=" + write_rows(folder, "g.mtx", {{5}});
  check_all_methods(first + e + g, {1, 2, 3});
  check_all_methods(first + b + g, {1, 2, 3});
  check_all_methods(first + e + " stabilisation=" + write_rows(folder, "D.mtx", {{5. / 3}}), {1, 2, 3});

  check_bad_input(first + g, "needs `constraint`");
  check_bad_input(first + " constraint=" + (folder / "g.mtx"), "does not fit");
  check_bad_input(first + e + " constraint_rhs=" + (folder / "B.mtx"), "2 entries");
  check_bad_input(first + e + " stabilisation=" + (folder / "A.mtx"), "1 constraints");
  check_bad_input(first + " split=2", "higher order");
  check_bad_input(file_problem(folder, {{1, 0}, {0, 1}}, {{1}}), "1 entries");
}

TEST_CASE("C may be a matrix or a diagonal in a file") {
  const Scratch folder;
  const std::string problem =
      file_problem(folder, {{1, 0, 1, 0}, {0, 1, 0, 10}, {1, 0, 0, 0}, {0, 10, 0, 0}});
  const auto with_c = [&](const Rows& c) {
    return Case{.problem = problem, .solver = "uzawa c=" + write_rows(folder, "C.mtx", c)};
  };
  CHECK(converged({.problem = problem, .solver = "uzawa"}).iterations == 2);
  CHECK(converged({.problem = problem, .solver = "uzawa c=diagonal"}).iterations == 1);
  CHECK(converged(with_c({{1, 0}, {0, 100}})).iterations == 1);
  CHECK(converged(with_c({{1}, {100}})).iterations == 1);
  check_refused(with_c({{1}, {-1}}), "breakdown", "not positive definite");
  const Result too_long = solve(with_c({{1}, {1}, {1}}));
  CHECK(too_long.bad_input);
  CHECK(contains(too_long.message, "there are 2 constraints"));
}

TEST_CASE("dependent constraints and an indefinite first block are named") {
  const Scratch folder;
  const Rows dependent = {
      {2, 0, 0, 1, 2}, {0, 3, 0, 1, 2}, {0, 0, 1, 0, 0}, {1, 1, 0, 0, 0}, {2, 2, 0, 0, 0}};
  for (const Case& asked : saddle_methods(file_problem(folder, dependent, {{1}, {1}, {1}, {1}, {1}}))) {
    check_refused(asked, "breakdown", "rank-deficient");
  }
  for (const Case& asked : saddle_methods(file_problem(folder, {{1, 0, 1}, {0, -2, 1}, {1, 1, 0}}))) {
    check_refused(asked, "breakdown", "indefinite");
  }
}

TEST_CASE("a pressure that is free up to a constant needs constraints that agree") {
  const Scratch folder;
  const Rows matrix = {
      {2, 0, 1, -1, 0}, {0, 3, 0, 1, -1}, {1, 0, 0, 0, 0}, {-1, 1, 0, 0, 0}, {0, -1, 0, 0, 0}};
  check_all_methods(file_problem(folder, matrix, {{3}, {7}, {1}, {1}, {-2}}), {1, 2, 1, 0, -1});
  for (const Case& asked : saddle_methods(file_problem(folder, matrix, {{3}, {7}, {1}, {1}, {0}}))) {
    check_refused(asked, "breakdown", "rank-deficient");
  }
}

TEST_CASE("what is no saddle-point system is refused with the reason") {
  const Scratch folder;
  check_refused({.problem = file_problem(folder, {{2, 1}, {1, 2}}), .solver = "uzawa"}, "unsupported",
                "split");
  check_refused({.problem = file_problem(folder, {{2, 1}, {3, 0}}), .solver = "uzawa"}, "unsupported",
                "adjoint");
  check_refused({.problem = "convection-diffusion cells=4", .solver = "uzawa"}, "unsupported",
                "saddle-point");
  const std::string oseen = file_problem(folder, {{2, 1, 1}, {-1, 3, 2}, {1, 2, 0}});
  check_refused({.problem = oseen, .solver = "uzawa"}, "unsupported",
                "symmetric (Hermitian) diagonal blocks");
  check_answer(converged({.problem = oseen, .splitting = "gsts", .solver = "gmres"}), {1, 1, 1});
}

TEST_CASE("a zero right-hand side needs no step, and scaling changes no count") {
  const Scratch folder;
  const auto scaled_by = [&](double s) {
    return Rows{{4 * s, s, 0, s, 0},
                {s, 3 * s, 0, 2 * s, s},
                {0, 0, s, 0, 3 * s},
                {s, 2 * s, 0, 0, 0},
                {0, s, 3 * s, 0, 0}};
  };
  const Rows rhs = {{1}, {2}, {3}, {4}, {5}};
  for (const Case& asked : saddle_methods(file_problem(folder, scaled_by(1), Rows(5, {0})))) {
    CHECK(converged(asked).iterations == 0);
  }
  for (Case asked : saddle_methods("")) {
    INFO(label_of(asked));
    asked.problem = file_problem(folder, scaled_by(1), rhs);
    const auto steps = converged(asked).iterations;
    for (const double factor : {1e-100, 1e100}) {
      asked.problem = file_problem(folder, scaled_by(factor), rhs);
      CHECK(converged(asked).iterations == steps);
    }
  }
}

}  // namespace
}  // namespace splitlab::test
