#include "framework/runner/workspace.hpp"

namespace splitlab::test {
namespace {

const std::string small_solve = "splitlab solve --problem convection-diffusion cells=4 peclet=10 ";

TEST_CASE("every command has help") {
  const Workspace here;
  CHECK(here.expect(0, "splitlab --version").out.starts_with("splitlab "));
  const std::string overview = here.expect(0, "splitlab --help").out;
  for (const std::string command : {"run", "solve", "query", "merge", "collect", "list", "describe", "export",
                                    "table", "check", "compare", "plot", "report", "new", "check-plugin"}) {
    CHECK(contains(overview, "  " + command + " "));
    CHECK(contains(here.expect(0, "splitlab " + command + " --help").out, "--plugin-path"));
  }
}

TEST_CASE("a bad command line exits with 2 and names the nearest choice") {
  const Workspace here;
  for (const auto& [command, message] : std::vector<std::pair<std::string, std::string>>{
           {"splitlab", "Usage"},
           {"splitlab slove", "did you mean 'solve'?"},
           {"splitlab run", "FILE... is missing"},
           {"splitlab run absent.toml", "cannot read absent.toml"},
           {"splitlab run e.toml --jobs 0", "--jobs must be at least 1"},
           {"splitlab run e.toml --detach", "goes with --slurm"},
           {"splitlab list solver extra", "unexpected 'extra'"},
           {"splitlab describe solver gmers", "did you mean 'gmres'?"},
           {"splitlab table e.toml --format svg", "(choices: text, markdown, latex, csv, json)"},
           {"splitlab query 'SELECT 1'", "there is no database"},
           {"splitlab solve --solver cg", "--problem is required"},
           {small_solve + "--solver gmres --tol 1e-3", "did you mean '--tolerance'?"},
           {small_solve + "--solver gmres --tolerance 0,1", "write decimals with a point"},
           {small_solve + "--solver gmres --tolerance -1", "at least 0"},
           {small_solve + "--solver gmres restrat=3", "did you mean 'restart'?"},
           {small_solve + "--solver gmres --solver direct", "given twice"},
           {small_solve + "--solver gmres --start zeros", "did you mean 'zero'?"},
           {small_solve + "--solver gmres --output absent/y.mtx", "cannot write"},
           {"splitlab export --problem convection-diffusion", "--matrix"},
       }) {
    CHECK(here.expect(2, command, message).out.empty());
  }
}

TEST_CASE("solve prints the row that run stores") {
  const Workspace here;
  here.write("e.toml",
             small_problem + "[method]\nsolver = {name = 'gmres', restart = 3}\n[stop]\ntolerance = 1e-5");
  here.expect(0, "splitlab run e.toml");
  const std::string row =
      here.expect(0, small_solve + "--solver gmres restart=3 --tolerance 1e-5 --json").out;
  for (const std::string column :
       {"case_id", "fingerprint", "status", "iterations", "cycles", "residual", "unknowns"}) {
    const std::string stored =
        here.expect(0, "splitlab query --format json 'SELECT " + column + " FROM results'").out;
    CHECK_MESSAGE(contains(row, stored.substr(2, stored.find('}') - 2) + ","), stored, row);
  }
  CHECK(contains(row, R"("solver_params":{"restart":3,)"));
  CHECK(contains(here.expect(1, small_solve + "--solver gmres --max-iterations 1").out, "max_iterations"));
}

TEST_CASE("solve prints the warnings of a run that ends on bad input") {
  const Workspace here;
  here.write("A.txt", "1 1 4\n2 1 -1\n2 2 4\n3 2 -1\n3 3 4\n");
  here.write("f.txt", "1\n2\n");
  const Output output =
      here.expect(2, "splitlab solve --problem matrix file=A.txt rhs=f.txt --solver direct", "f.txt");
  CHECK(contains(output.err, "splitlab: warning: A.txt: only the lower triangle holds entries"));
}

TEST_CASE("an exported problem has the same solution, bit for bit") {
  const Workspace here;
  here.expect(0,
              "splitlab export --problem convection-diffusion cells=4 peclet=10 --matrix A.mtx --rhs f.mtx");
  here.expect(0, small_solve + "--solver direct --output first.mtx");
  here.expect(
      0, "splitlab solve --problem matrix-market file=A.mtx rhs=f.mtx --solver direct --output second.mtx");
  CHECK(here.read("A.mtx").starts_with("%%MatrixMarket matrix coordinate real general"));
  CHECK(here.read("first.mtx").starts_with("%%MatrixMarket matrix array real general"));
  CHECK(here.read("first.mtx") == here.read("second.mtx"));
}

TEST_CASE("query keeps its values in every format") {
  const Workspace here;
  const std::string query =
      R"sh(touch r.db; splitlab query --db r.db "SELECT 'я,\"b\"' AS a, NULL AS b, -0.1 AS c" --format )sh";
  CHECK(here.expect(0, query + "csv").out == "a,b,c\n\"я,\"\"b\"\"\",,-0.1\n");
  CHECK(here.expect(0, query + "json").out == "[{\"a\":\"я,\\\"b\\\"\",\"b\":null,\"c\":-0.1}]\n");
  CHECK(here.expect(0, query + "text").out == "a      b  c\nя,\"b\"     -0.1\n");
  here.expect(2, "splitlab query --db r.db 'DELETE FROM runs'", "read-only");
}

TEST_CASE("describe shows the declarations") {
  const Workspace here;
  CHECK(contains(here.expect(0, "splitlab describe solver faulty").out, "none, print, exit"));
  CHECK(contains(here.expect(0, "splitlab describe --all --format markdown").out,
                 "| `pause` | integer | 0 | milliseconds to sleep |\n"));
}

}  // namespace
}  // namespace splitlab::test
