#include <doctest/doctest.h>

#include "support/dense.hpp"

namespace splitlab::test {
namespace {

std::string octave_text(const std::string& name, int rows, int columns, const std::string& numbers) {
  return fmt::format("# name: {}\n# type: matrix\n# rows: {}\n# columns: {}\n{}\n", name, rows, columns,
                     numbers);
}

class Workspace {
 public:
  Result solve(const std::string& parameters) const {
    return test::solve({.problem = "matrix file=" + file + " " + parameters,
                        .splitting = "jacobi",
                        .strategy = "constant",
                        .solver = "two-level"});
  }

  Scratch folder;
  std::string file =
      folder.write("w", octave_text("A", 2, 2, "2 0\n0 4") + octave_text("K", 2, 2, "1 0\n0 8") +
                            octave_text("b", 2, 2, "2 6\n8 16"));
};

TEST_CASE("variables and columns are chosen by parameters") {
  const Workspace workspace;
  using Answer = std::vector<double>;
  const Result unasked = workspace.solve("");
  CHECK(unasked.y == Answer{1, 1});
  CHECK(contains(unasked.warnings.at(0), "rhs_variable=b"));
  CHECK(workspace.solve("rhs_variable=b rhs_column=1").y == Answer{1, 2});
  CHECK(workspace.solve("variable=K rhs_variable=b rhs_column=2").y == Answer{6, 2});
  const std::string columns = write_rows(workspace.folder, "f.mtx", {{2, 0}, {4, 12}});
  CHECK(workspace.solve("rhs_column=2 rhs=" + columns).y == Answer{0, 3});
  const std::string commas = workspace.folder.write("f.csv", "2,5\n4,5\n"),
                    array = workspace.folder.write(
                        "array.mtx", "%%MatrixMarket matrix array real general\n2 2\n2\n4\n5\n5\n");
  CHECK(contains(workspace.solve("rhs=" + commas).message, "decimal comma"));
  CHECK(workspace.solve("rhs=" + array).message.ends_with("with rhs_column=all"));
  for (const auto& refused : {std::pair("rhs=" + columns, "rhs_column=1 to 2"),
                              {"rhs_column=1", "needs a right-hand side"},
                              {"rhs=" + workspace.file, "rhs_variable=NAME"},
                              {"variable=Q", "it holds A (2 x 2), K"}}) {
    const Result result = workspace.solve(refused.first);
    CHECK(result.bad_input);
    CHECK_MESSAGE(contains(result.message, refused.second), result.message);
  }
}

TEST_CASE("a right-hand side that the file declares is the default, and `rhs` overrides it") {
  Workspace workspace;
  workspace.file = workspace.folder.write("p", "# name: Problem\n# type: scalar struct\n# length: 2\n" +
                                                   octave_text("A", 1, 1, "2") + octave_text("b", 1, 1, "6"));
  CHECK(workspace.solve("").y.at(0) == 3);
  CHECK(workspace.solve("rhs=" + workspace.folder.write("f", "10")).y.at(0) == 5);
}

TEST_CASE("one triangle is solved as it stands, with a warning, until its symmetry is given") {
  const Scratch folder;
  const std::string rest = " rhs=" + folder.write("f", "3\n4\n1\n"),
                    problem = "matrix file=" + folder.write("K", "1 1 2\n1 2 1\n2 2 3\n3 3 1\n") + rest;
  const Result triangular = solve({.problem = problem, .solver = "gmres"});
  CHECK(triangular.y.at(1) == doctest::Approx(4.0 / 3));
  CHECK(contains(triangular.warnings.at(0), "symmetry=symmetric"));
  CHECK(triangular.readings ==
        Names{folder / "K(triplets): `i j value` lines counted from 1, 3 x 3, 4 entries",
              folder / "f: dense rows, a vector of length 3"});
  const Result whole = solve({.problem = problem + " symmetry=symmetric", .solver = "cg"});
  REQUIRE(whole.y.size() == 3);
  for (const double y : whole.y) CHECK(y == doctest::Approx(1));
  CHECK(whole.warnings.empty());
  // Without the symmetry, three such lines could be a dense matrix too.
  CHECK(solve({.problem = "matrix symmetry=symmetric file=" + folder.write("S", "1 1 2\n1 2 1\n2 2 3\n"),
               .solver = "cg"})
            .unknowns == 2);
}

TEST_CASE("a start and a splitting's matrix come in any format") {
  const Workspace workspace;
  const Scratch& folder = workspace.folder;
  const std::string problem = "matrix file=" + workspace.file;
  const Result started = solve({.problem = problem, .solver = "cg", .start = folder.write("y.csv", "1,1\n")});
  CHECK(started.ended == "converged");
  CHECK(started.iterations == 0);
  const auto with_h0 = [&](const std::string& file) {
    return solve({.problem = problem,
                  .splitting = "dkm omega=1 h0=" + file,
                  .solver = "gmres",
                  .stop = {.max_iterations = 1}})
        .y;
  };
  const std::vector<double> from_table = with_h0(folder.write("h.csv", "0,0.5\n0.5,0\n"));
  REQUIRE(from_table.size() == 2);
  CHECK(from_table == with_h0(write_rows(folder, "h.mtx", {{0, 0.5}, {0.5, 0}})));
  CHECK(from_table != with_h0(write_rows(folder, "h.mtx", {{0, 0.25}, {0.25, 0}})));
}

TEST_CASE("the entries and the symmetry are reported, whatever becomes of the case") {
  for (const double corner : {1, 2}) {
    const DenseSystem system({{0, 1}, {corner, 3}}, {1, 1});
    for (const Case& method :
         {Case{.solver = "gmres"}, Case{.solver = "cg"}, Case{.splitting = "ilu", .solver = "gmres"}}) {
      const Result result = system.solve(method);
      CHECK(result.metrics.at("entries") == 3);
      CHECK(result.metrics.at("symmetric") == 2 - corner);
    }
  }
}

}  // namespace
}  // namespace splitlab::test
