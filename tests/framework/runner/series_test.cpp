// Series through the commands: what is stored, and what survives a failure. python/series_test.py checks the
// numbers.
#include <fmt/core.h>

#include "workspace.hpp"

namespace splitlab::test {
namespace {

/// Writes A.mtx = diag(2, 4), and F.mtx with the 50 columns (2k, 4k), whose answers are (k, k).
void write_fifty_systems(const Workspace& here) {
  here.write("A.mtx", "%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 2\n2 2 4\n");
  std::string columns = "%%MatrixMarket matrix array real general\n2 50\n";
  for (int k = 1; k <= 50; ++k) columns += fmt::format("{}\n{}\n", 2 * k, 4 * k);
  here.write("F.mtx", columns);
}

const std::string fifty_systems =
    "[[problem]]\nname = 'matrix'\nfile = 'A.mtx'\nrhs = 'F.mtx'\nrhs_column = 'all'\n";

TEST_CASE("a series is one row of results, with its sums, and a row of systems for each") {
  const Workspace here;
  write_fifty_systems(here);
  here.write("e.toml",
             fifty_systems + "[[method]]\nsolver = 'cg'\nstart = ['zero', 'projected']\nrepetitions = 2\n");
  here.expect(0, "splitlab run e.toml && splitlab merge results/results.db --db copy.db");
  // Every right-hand side is a multiple of the first, so after it the projected start is exact.
  CHECK(here.rows("SELECT status, iterations FROM results ORDER BY position") ==
        "converged,100;converged,2;");
  const std::string sums =
      "SELECT count(*), min(system), max(system), sum(s.iterations) = r.iterations, max(s.residual) = "
      "r.residual "
      "FROM results r JOIN systems s USING (run_id) GROUP BY run_id";
  CHECK(here.rows(sums) == "50,1,50,1,1;50,1,50,1,1;");
  CHECK(here.rows(sums, "copy.db") == here.rows(sums));
  CHECK(here.rows(
            "SELECT abs(sum(s.seconds) / (t.setup_seconds + t.solve_seconds) - 1) < 1e-9 FROM systems s JOIN "
            "timings t USING (run_id) WHERE repetition = 1 GROUP BY run_id") == "1;1;");
  CHECK(here.rows("SELECT value FROM metrics WHERE name = 'setups'") == "1;1;");
}

TEST_CASE("however the 30th system fails, it is named and the first 29 are kept") {
  const std::vector<std::array<std::string, 3>> faults = {{"breakdown", "breakdown", "50"},
                                                          {"throw", "error", "30"},
                                                          {"segfault", "crashed", "30"},
                                                          {"hang", "timeout", "30"}};
  for (const auto& [fault, status, tried] : faults) {
    INFO(fault);
    const Workspace here;
    write_fifty_systems(here);
    here.write(
        "e.toml",
        fmt::format(
            "limits.seconds = 3\n{}[[method]]\nsolver = {{name = 'faulty', fault = '{}', on_call = 30}}\n",
            fifty_systems, fault));
    here.expect(status == "breakdown" ? 0 : 1, "splitlab run e.toml", "system 30 of 50");
    CHECK(here.rows("SELECT status FROM results") == status + ";");
    CHECK(here.rows("SELECT count(*) FROM systems") == tried + ";");
    CHECK(here.rows("SELECT system, status FROM systems WHERE status != 'converged'") ==
          "30," + status + ";");

    here.expect(
        1,
        "splitlab solve --problem matrix file=A.mtx rhs=F.mtx rhs_column=all --time-limit 3 --output Y.mtx "
        "--solver faulty on_call=30 fault=" +
            fault,
        "system 30 of 50");
    here.expect(0, "splitlab export --problem matrix file=A.mtx rhs=Y.mtx rhs_column=29 --rhs y.mtx");
    CHECK(here.read("y.mtx").ends_with("\n2 1\n29\n29\n"));
  }
}

TEST_CASE("the answers of a series can be compressed, or go to a stream") {
  const Workspace here;
  write_fifty_systems(here);
  const std::string solve =
      "splitlab solve --problem matrix file=A.mtx rhs=F.mtx rhs_column=all --solver direct --output ";
  here.expect(0, solve + "Y.mtx && " + solve + "Y.mtx.gz && gzip -dc Y.mtx.gz | cmp - Y.mtx");
  CHECK(here.expect(0, solve + "/dev/stdout | cat").out.starts_with(here.read("Y.mtx")));
}

TEST_CASE("rebuild is an axis of an experiment, and says how often B is set up") {
  const Workspace here;
  for (const std::string value : {"2", "3"})
    here.write(value + ".mtx",
               "%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 " + value + "\n2 2 4\n");
  here.write("e.toml",
             "[[problem]]\nname = 'series'\nfiles = '2.mtx,3.mtx,2.mtx,3.mtx,3.mtx'\n"
             "[[method]]\nsolver = 'cg'\nsplitting = 'jacobi'\nrebuild = [0, 1, 3]\n");
  CHECK(contains(here.expect(0, "splitlab run e.toml").out, "rebuild"));
  CHECK(
      here.rows(
          "SELECT value FROM results JOIN metrics USING (run_id) WHERE name = 'setups' ORDER BY position") ==
      "1;4;2;");
  // CG takes one step with the matrix's own diagonal, and two with that of the other matrix.
  CHECK(here.rows("SELECT group_concat(s.iterations, ' ') FROM results JOIN systems s USING (run_id) GROUP "
                  "BY position") == "1 2 1 2 2;1 1 1 1 1;1 2 1 1 1;");
}

TEST_CASE("a series whose parts do not fit is refused, and options that have no effect get a warning") {
  const Workspace here;
  write_fifty_systems(here);
  here.write("B.mtx", "%%MatrixMarket matrix coordinate real general\n1 1 1\n1 1 2\n");
  const std::string solve = "splitlab solve --solver cg --problem ";
  here.expect(2, solve + "series files=A.mtx,B.mtx", "B.mtx: the matrix is 1 x 1");
  here.expect(2, solve + "series files=A.mtx,A.mtx rhs=F.mtx",
              "files names 2 matrices, but rhs has 50 columns");
  here.expect(2, solve + "series files=A.mtx rhs=F.mtx steps=7", "steps is 7, but rhs has 50 columns");
  here.expect(2, solve + "series files=A.mtx coupling=B.mtx", "B.mtx: the matrix is 1 x 1");
  here.expect(2, solve + "series files=A.mtx initial=F.mtx", "initial needs `coupling`");
  here.expect(2, solve + "matrix file=A.mtx rhs=F.mtx", "rhs_column=all");
  here.expect(2, solve + "matrix file=A.mtx rhs_column=all", "needs a right-hand side");
  here.expect(2, solve + "matrix file=A.mtx --rebuild=-1", "rebuild must be at least 0");
  here.expect(0, solve + "series files=A.mtx rhs=F.mtx", "names only one matrix");
  here.expect(0, solve + "matrix file=A.mtx --start previous", "needs a series");
  here.expect(0, solve + "matrix file=A.mtx --rebuild 0", "rebuild has no effect");
}

TEST_CASE("a start vector in a file named `previous` is still read") {
  const Workspace here;
  write_fifty_systems(here);
  here.write("previous", "%%MatrixMarket matrix array real general\n2 1\n1\n1\n");
  CHECK(contains(
      here.expect(0, "splitlab solve --problem matrix file=A.mtx --solver cg --start previous --json").out,
      "\"iterations\":0,"));
}

}  // namespace
}  // namespace splitlab::test
