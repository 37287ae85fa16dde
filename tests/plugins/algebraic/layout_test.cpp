// The parameters of `matrix` that say what is known of a system: coordinates, null spaces and the solution.
#include <doctest/doctest.h>

#include "support/dense.hpp"

namespace splitlab::test {
namespace {

Rows times(const Rows& a, const Rows& b) {
  return rows_of(a.size(), b[0].size(), [&](std::size_t i, std::size_t j) {
    Number sum = 0;
    for (std::size_t k = 0; k < b.size(); ++k) sum += a[i][k] * b[k][j];
    return sum;
  });
}

Rows wavy_column(std::size_t size) {
  return rows_of(size, 1, [](std::size_t i, std::size_t) { return std::cos(static_cast<double>(i * i)); });
}

/// A singular matrix, and a column for each of its null vectors.
struct Singular {
  Rows a;
  Rows null;
};

const Rows truss_nodes = {{1, 1}, {3, 1}, {4, 2}, {2, 4}, {0, 0}};

/// A plane truss without supports, with a bar between every two nodes. Its null vectors are the rigid
/// motions.
Singular floating_truss() {
  Singular truss{Rows(10, Column(10)), {}};
  for (std::size_t p = 0; p < 5; ++p) {
    truss.null.push_back({1, 0, -truss_nodes[p][1]});
    truss.null.push_back({0, 1, truss_nodes[p][0]});
    for (std::size_t q = 0; q < p; ++q) {
      Column stretch(10);
      for (const std::size_t axis : {0, 1}) {
        stretch[2 * p + axis] = truss_nodes[p][axis] - truss_nodes[q][axis];
        stretch[2 * q + axis] = -stretch[2 * p + axis];
      }
      truss.a = rows_of(
          10, 10, [&](std::size_t i, std::size_t j) { return truss.a[i][j] + stretch[i] * stretch[j]; });
    }
  }
  return truss;
}

const Singular two_graphs = {
    {{1, -1, 0, 0, 0}, {-1, 9, -8, 0, 0}, {0, -8, 8, 0, 0}, {0, 0, 0, 3, -3}, {0, 0, 0, -3, 3}},
    {{1, 0}, {1, 0}, {1, 0}, {0, 1}, {0, 1}}};

/// The generator of a Markov chain with two absorbing classes and, first, a transient state.
const Singular markov_chain = {
    {{4, -1, 0, -3, 0}, {0, 2, -2, 0, 0}, {0, -5, 5, 0, 0}, {0, 0, 0, 1, -1}, {0, 0, 0, -7, 7}},
    {{0.25, 0.75}, {1, 0}, {1, 0}, {0, 1}, {0, 1}}};

class Files {
 public:
  explicit Files(const Rows& a) : problem_("matrix" + with("file", a)) {}

  std::string with(const std::string& parameter, const Rows& array) const {
    return " " + parameter + "=" + write_rows(folder_, parameter + ".mtx", array);
  }
  std::string with_text(const std::string& parameter, const std::string& text) const {
    return " " + parameter + "=" + folder_.write(parameter + ".csv", text);
  }
  Result solve(const std::string& parameters, const std::string& solver = "direct") const {
    return test::solve({.problem = problem_ + parameters,
                        .solver = solver,
                        .stop = {.tolerance = 1e-11, .max_iterations = 200}});
  }
  double block_size(const std::string& parameters) const {
    const Result result = solve(parameters, "gmres");
    REQUIRE_MESSAGE(result.ended == "converged", result.message);
    return result.parameter(Kind::problem, "block_size");
  }
  void check_refusal(const std::string& parameters, const std::string& part) const {
    const Result result = solve(parameters);
    CHECK_MESSAGE((result.bad_input && contains(result.message, part)), part, " is not in: ", result.message);
  }

 private:
  Scratch folder_;
  std::string problem_;
};

bool warns(const Result& result, const std::string& part) { return contains(join(result.warnings), part); }

TEST_CASE("a singular system is solved, and its error is measured modulo the null space") {
  for (const auto& [system, iterative] :
       {std::pair(floating_truss(), "cg"), {two_graphs, "cg"}, {markov_chain, "gmres"}}) {
    const Files files(system.a);
    const Rows u = wavy_column(system.a.size());
    const std::string known = files.with("solution", u) + files.with("rhs", times(system.a, u));
    CHECK(files.solve(known, iterative).error.value() > 0.01);
    for (const std::string scaling : {"", " equilibrate=true"}) {
      const std::string parameters = known + scaling + files.with("null_space", system.null);
      const Result direct = files.solve(parameters);
      for (const Result& result : {direct, files.solve(parameters, scaling.empty() ? iterative : "gmres")}) {
        REQUIRE_MESSAGE(result.ended == "converged", result.message);
        CHECK(result.error.value() < 1e-9);
        CHECK_MESSAGE(result.warnings.empty(), join(result.warnings));
      }
      CHECK(length_of(times(Rows{answer_of(direct)}, system.null)[0]) < 1e-12);
    }
  }
}

TEST_CASE("without a right-hand side, a singular system gets one that is not zero") {
  const Files truss(floating_truss().a);
  const Result random = truss.solve(truss.with("null_space", floating_truss().null), "cg");
  CHECK(warns(random, "a fixed random vector"));
  CHECK(random.iterations.value() > 3);
  CHECK(random.error.value() < 1e-9);

  const Files graphs(two_graphs.a);
  const Result incomplete = graphs.solve(graphs.with_text("null_space", "1\n1\n1\n0\n0\n"), "cg");
  CHECK(warns(incomplete, "null_space is incomplete"));
  CHECK(!incomplete.error);

  const Files other({{4, -2}, {-2, 1}});
  const Result ones = other.solve(other.with_text("null_space", "1 2\n"));
  CHECK(ones.warnings.empty());
  CHECK(ones.y.at(0) == doctest::Approx(0.4));
  CHECK(ones.error.value() < 1e-14);
}

TEST_CASE("a right-hand side that contradicts the null space or the solution gets a warning") {
  const Files graphs(two_graphs.a);
  const std::string inconsistent =
      graphs.with("null_space", two_graphs.null) + graphs.with_text("rhs", "1\n0\n-1\n1\n1\n");
  CHECK(warns(graphs.solve(inconsistent), "cannot fall below 0.71"));
  CHECK(warns(graphs.solve(inconsistent + " equilibrate=true"), "no solution"));

  const Files regular({{2, 0}, {0, 4}});
  const std::string solution = regular.with_text("solution", "3\n4\n");
  CHECK(regular.solve(solution).y.at(1) == doctest::Approx(4));
  const Result other = regular.solve(solution + regular.with_text("rhs", "6\n0\n"));
  CHECK(warns(other, "solution does not solve the system"));
  CHECK(other.error.value() == doctest::Approx(0.8));
}

TEST_CASE("a complex solution or null space makes the problem complex") {
  const Files regular({{2, 0}, {0, 4}});
  CHECK(regular.solve(regular.with_text("solution", "1+2i\n3\n")).y_imaginary.at(0) == doctest::Approx(2));
  const Files singular({{4, -2}, {-2, 1}});
  const Result result = singular.solve(singular.with_text("null_space", "1+1i\n2+2i\n"));
  CHECK(result.y_imaginary.size() == 2);
  CHECK(result.error.value() < 1e-14);
}

TEST_CASE("arrays of the wrong shape, and null vectors that are none, are refused") {
  const Singular truss = floating_truss();
  const Files files(truss.a);
  files.check_refusal(" block_size=3", "does not divide the 10 unknowns");
  files.check_refusal(" block_size=5" + files.with("coordinates", truss_nodes), "belong to 2 nodes");
  files.check_refusal(files.with_text("coordinates", "1,2\n3,4\n5,6\n"), "has 3 rows");
  files.check_refusal(files.with_text("coordinates", "1,3,4,2,0\n1,1,2,4,0\n"), "is 2 x 5");
  files.check_refusal(files.with_text("coordinates", "1+1i\n2\n"), "must be real");
  files.check_refusal(files.with_text("coordinates", "0,1\n1,1\n3,1\n4,2\n2,4\n0,0\n"),
                      "only numbers the columns");
  files.check_refusal(files.with("solution", truss.null), "solution is 10 x 3");
  for (const std::string name : {"null_space", "near_null_space", "solution"})
    files.check_refusal(files.with(name, wavy_column(9)), name + " is 9 x 1");
  for (const std::string name : {"coordinates", "null_space", "near_null_space", "solution"})
    files.check_refusal(files.with_text(name, ""), "the file is empty");
  Rows bent = truss.null;
  bent[4][2] += 0.01;
  files.check_refusal(files.with("null_space", bent), "column 3 is not a null vector");
}

TEST_CASE("coordinates imply the block size, of the whole system or of its first saddle-point block") {
  const Files plain(tridiagonal_rows(10, -1, 4, -1));
  CHECK(plain.block_size(plain.with("coordinates", truss_nodes)) == 2);

  // Five nodes with two velocities each, and pressures at some of the nodes.
  const auto saddle = [](std::size_t pressures) {
    return rows_of(10 + pressures, 10 + pressures, [](std::size_t i, std::size_t j) {
      return i == j ? (i < 10 ? 2.0 : 0.0) : std::max(i, j) == 10 + std::min(i, j) ? 1.0 : 0.0;
    });
  };
  for (const std::size_t pressures : {3, 5}) {
    const Files files(saddle(pressures));
    const std::string coordinates = files.with("coordinates", truss_nodes);
    CHECK(files.block_size(coordinates) == 2);
    CHECK(files.block_size(coordinates + " split=10" +
                           files.with("near_null_space", floating_truss().null)) == 2);
    CHECK(files.block_size(" block_size=2") == 2);
    files.check_refusal(" block_size=4", "first saddle-point block, of order 10");
  }
  const Files interleaved(rows_of(15, 15, [](std::size_t i, std::size_t j) {
    return i == j ? (i % 3 == 2 ? 0.0 : 2.0) : i / 3 == j / 3 ? 1.0 : 0.0;
  }));
  CHECK(interleaved.block_size(interleaved.with("coordinates", truss_nodes)) == 3);
}

}  // namespace
}  // namespace splitlab::test
