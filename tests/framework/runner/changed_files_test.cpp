// A result belongs to the bytes that produced it, whether they change during a run or after it.
#include "framework/runner/workspace.hpp"

namespace splitlab::test {
namespace {

/// CG takes a step for each distinct entry of this diagonal matrix.
std::string diagonal_with(int distinct_entries) {
  std::string text = "%%MatrixMarket matrix coordinate real general\n4 4 4\n";
  for (int i = 1; i <= 4; ++i)
    text += std::to_string(i) + " " + std::to_string(i) + " " +
            std::to_string(std::min(i, distinct_entries)) + "\n";
  return text;
}

const std::string cg_takes_two_steps =
    "[[method]]\nsolver = 'cg'\n[[claim]]\nsource = 'theory'\nstatement = 'two steps'\n"
    "condition = 'SELECT 0.5 - abs(iterations - 2) AS margin FROM current'\n";

void write_study(const Workspace& here, const std::string& file) {
  here.expect(0, "mkdir -p study/m");
  here.write("study/m/A.mtx", diagonal_with(2));
  here.write("other.mtx", diagonal_with(3));
  here.write("study/e.toml", "[[problem]]\nname = 'matrix'\nfile = " + file + "\n" + cg_takes_two_steps);
  here.expect(0, "splitlab run study/e.toml");
  CHECK(here.expect(0, "cd study; splitlab check e.toml --db ../results/results.db").err.empty());
}

void expect_warnings(const Workspace& here, const std::string& text) {
  here.expect(0, "splitlab table study/e.toml", text);
  here.expect(0, "splitlab plot study/e.toml", text);
  for (const std::string operand : {"study/e.toml", ""}) {
    here.expect(0, "splitlab report --output r.html " + operand, text);
    CHECK(!contains(here.read("r.html"), "Nothing has changed"));
  }
}

TEST_CASE("after an input is replaced, check refuses and the other commands warn") {
  const Workspace here;
  write_study(here, "'m/A.mtx'");
  here.expect(0,
              "cp -p study/m/A.mtx saved.mtx; cp other.mtx study/m/A.mtx; touch -r saved.mtx study/m/A.mtx");
  CHECK(here.expect(2, "splitlab check study/e.toml", "m/A.mtx has changed").out.empty());
  expect_warnings(here, "m/A.mtx has changed");
  here.expect(0, "splitlab run study/e.toml", "1 computed");
  here.expect(1, "splitlab check study/e.toml");
  // Going back computes nothing, and must still bring the verdict up to date.
  here.expect(2, "cp saved.mtx study/m/A.mtx; splitlab check study/e.toml", "has changed");
  here.expect(0, "splitlab run study/e.toml && splitlab check study/e.toml", "0 computed");
}

TEST_CASE("a file that joins or leaves a glob's folder is noticed") {
  const Workspace here;
  write_study(here, "{ glob = 'm/*.mtx' }");
  here.expect(2, "cp other.mtx study/m/B.mtx; splitlab check study/e.toml", "m/B.mtx has been added");
  expect_warnings(here, "m/B.mtx");
  here.expect(0, "splitlab run study/e.toml", "1 computed");
  here.expect(2, "rm study/m/B.mtx; splitlab check study/e.toml", "m/B.mtx has been removed");
}

TEST_CASE("a pattern that no longer matches hides no change") {
  const Workspace here;
  here.expect(0, "mkdir -p study/n");
  here.write("study/n/C.mtx", diagonal_with(2) + "\n");
  write_study(here, "{ glob = ['m/*.mtx', 'n/*.mtx'] }");
  here.expect(2, "rm study/n/C.mtx; splitlab check study/e.toml", "n/C.mtx has been removed");
}

TEST_CASE("a database is read away from its inputs, with a warning, and beside a copy of them without") {
  for (const char* file : {"'m/A.mtx'", "{ glob = 'm/*.mtx' }"}) {
    const Workspace here;
    write_study(here, file);
    CHECK(here.expect(0, "mv study moved; splitlab check moved/e.toml").err.empty());
    CHECK(contains(here.expect(0, "rm -r moved/m; splitlab check moved/e.toml", "not been found").out,
                   "two steps"));
    here.expect(0, "rm -r moved; splitlab report --output r.html", "not been found");
  }
}

TEST_CASE("the inputs of an experiment in format 2 are compared too") {
  const Workspace here;
  write_study(here, "'m/A.mtx'");
  here.execute(
      "DROP TABLE sources; DROP TABLE systems; DROP VIEW results; CREATE VIEW results AS SELECT 1; ALTER "
      "TABLE runs DROP COLUMN method_memory_bytes; PRAGMA user_version = 2");
  CHECK(here.expect(0, "splitlab check study/e.toml").err.empty());
  here.expect(2, "cp other.mtx study/m/A.mtx; splitlab check study/e.toml", "m/A.mtx has changed");
  here.expect(0, "rm study/m/A.mtx; splitlab check study/e.toml", "not been found");
}

TEST_CASE("a rebuilt plugin is said until all its cases have run again") {
  const Workspace here;
  here.expect(0, "mkdir study");
  here.write(
      "study/e.toml",
      small_problem +
          "[[method]]\nsolver = ['gmres', {name = 'faulty', copy = [1, 2]}]\n"
          "[[claim]]\nsource = 'theory'\nstatement = 'few steps'\ncondition = 'SELECT 100 - iterations "
          "AS margin FROM current'\n");
  here.expect(0, "splitlab run study/e.toml; echo >>plugins/faulty.so");
  CHECK(!contains(here.expect(0, "splitlab check study/e.toml", "faulty.so has changed").out,
                  "nothing has changed"));
  expect_warnings(here, "faulty.so has changed");
  here.expect(0, "splitlab run study/e.toml --only copy=1", "earlier build");
  here.expect(0, "splitlab check study/e.toml", "since 1 result was computed");
  here.expect(0, "splitlab run study/e.toml", "1 computed");
  CHECK(here.expect(0, "splitlab check study/e.toml").err.empty());
}

/// Three cases on one matrix. The first runs the script `meddle` as it solves, and the second `restore`; each
/// script does its work once.
void write_meddling_study(const Workspace& here, const std::string& meddle, const std::string& restore) {
  here.expect(0, "mkdir m other");
  here.write("m/A.mtx", diagonal_with(2));
  here.write("saved.mtx", diagonal_with(2));
  here.write("other/A.mtx", diagonal_with(3));
  here.write("meddle", meddle + "\n: >meddle\n");
  here.write("restore", restore + "\n: >restore\n");
  here.write(
      "e.toml",
      "[[problem]]\nname = 'matrix'\nfile = 'm/A.mtx'\n[[method]]\n"
      "solver = [{name = 'faulty', command = 'sh meddle'}, {name = 'faulty', command = 'sh restore'}, 'cg']");
}

const std::string sums_of_solved_matrices =
    "SELECT value FROM results JOIN metrics USING (run_id) WHERE name = 'sum_of_entries' ORDER BY position";

TEST_CASE("a matrix that is exchanged during a run, and put back, leaves no result under its hash") {
  for (const auto& [meddle, restore] : {std::pair{"cp other/A.mtx m", "cp saved.mtx m/A.mtx"},
                                        {"mv m away; mv other m", "mv m other; mv away m"}}) {
    const Workspace here;
    write_meddling_study(here, meddle, restore);
    here.expect(0, "splitlab run e.toml", "3 computed");
    CHECK(here.rows(sums_of_solved_matrices) == "7;7;");
    CHECK(here.rows("SELECT count(*), max(iterations) FROM runs") == "3,2;");
  }
}

TEST_CASE("while the matrix stays exchanged its cases are errors, which the next run retries") {
  const Workspace here;
  write_meddling_study(here, "cp other/A.mtx m", "");
  here.expect(1, "splitlab run e.toml", "m/A.mtx has changed since this run began");
  CHECK(here.rows("SELECT status FROM results ORDER BY position") == "converged;error;error;");
  here.expect(0, "cp saved.mtx m/A.mtx; splitlab run e.toml", "2 computed");
  CHECK(here.rows(sums_of_solved_matrices) == "7;7;");
}

TEST_CASE("a library that is exchanged during a run leaves no result under its fingerprint") {
  const Workspace here;
  here.expect(0, "mkdir -p a/lib; cp $fixtures/helped.so a/a.so; cp $fixtures/2/libhelper.so a/lib");
  here.write("meddle", "cp $SPLITLAB_BUILD_DIR/tests/framework/runner/fixtures/3/libhelper.so a/lib\n");
  here.write("e.toml",
             small_problem + "[[method]]\nsolver = [{name = 'faulty', command = 'sh meddle'}, 'a']");
  here.expect(1, "splitlab run e.toml --plugin-path a", "libhelper.so has changed");
  here.expect(0, "cp $fixtures/2/libhelper.so a/lib; splitlab run e.toml --plugin-path a", "1 computed");
  CHECK(here.rows("SELECT iterations FROM results ORDER BY position") == "1;2;");
}

TEST_CASE("a plugin's own library counts, though the C library has one of its name") {
  const Workspace here;
  here.expect(0, "mkdir -p a/lib; cp $fixtures/util/helped.so a/a.so; cp $fixtures/util/libutil.so a/lib");
  here.write("e.toml", small_problem + "[[method]]\nsolver = 'a'");
  here.expect(0, "splitlab run e.toml --plugin-path a", "1 computed");
  here.expect(0, "echo >>a/lib/libutil.so; splitlab run e.toml --plugin-path a", "1 computed");
}

TEST_CASE("a change to the readers reruns only the cases that read a file") {
  const Workspace here;
  here.write("A.mtx", diagonal_with(2));
  here.write("e.toml",
             "[[problem]]\nname = 'matrix'\nfile = 'A.mtx'\n[[problem]]\nname = 'poisson'\ncells = 3\n"
             "[[method]]\nsolver = 'cg'\nstart = ['zero', 'y.txt']\n");
  here.write("y.txt", "1\n2\n3\n4\n");
  here.expect(0, R"sh(
    mkdir -p own/bin own/lib/splitlab/plugins; cp "$(command -v splitlab)" own/bin
    (cd "$SPLITLAB_BUILD_DIR/lib/splitlab"
     cp --parents splitlab-worker *.so plugins/{algebraic-problems,grid-problems,krylov-solvers,classical-splittings}.so "$OLDPWD/own/lib/splitlab")
    own/bin/splitlab run e.toml)sh",
              "4 computed");
  const Output listed = here.expect(
      0, "echo >>own/lib/splitlab/libsplitlab-readers.so; own/bin/splitlab run e.toml --dry-run", "3 of 4");
  CHECK(!contains(listed.out, "start=zero on poisson"));
  CHECK(contains(listed.out, "start=y.txt on poisson"));
}

}  // namespace
}  // namespace splitlab::test
