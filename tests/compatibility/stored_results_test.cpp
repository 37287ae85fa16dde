// The files in version-N/ are never edited. The plugin of version 1 is built by packaging/install_test.cpp.
#include <doctest/doctest.h>
#include <sqlite3.h>

#include <vector>

#include "support/environment.hpp"

namespace splitlab::test {
namespace {

void restore(const Scratch& folder, const std::string& version) {
  std::filesystem::copy(source_dir() / "tests/compatibility" / version, folder.path());
  sqlite3* database = nullptr;
  REQUIRE(sqlite3_open((folder / "old.db").c_str(), &database) == SQLITE_OK);
  CHECK(sqlite3_exec(database, folder.read("database.sql").c_str(), nullptr, nullptr, nullptr) == SQLITE_OK);
  sqlite3_close(database);
}

std::string printed(const Scratch& folder, const std::string& command) {
  const Output output = shell(folder, "splitlab " + command);
  INFO(command, "\n", output.out, output.err);
  CHECK(output.exit_code == 0);
  return output.out;
}

std::string rows(const Scratch& folder, const std::string& sql, const std::string& database = "old.db") {
  const std::string csv = printed(folder, "query --format csv --db " + database + " \"" + sql + '"');
  return csv.substr(csv.find('\n') + 1);
}

const std::string row_counts =
    "SELECT (SELECT count(*) FROM runs), (SELECT count(*) FROM history), (SELECT count(*) FROM timings), "
    "(SELECT count(*) FROM trials), (SELECT count(*) FROM metrics), (SELECT count(*) FROM spectrum), "
    "(SELECT count(*) FROM fields), (SELECT count(*) FROM provenance)";

struct Fixture {
  std::string version;
  std::string rows_in_tables;
  std::string verdicts;
};
const std::vector<Fixture> fixtures = {{"version-1", "6,41,12,6,10,10,26,1\n", "matches: 2"},
                                       {"version-2", "4,30,8,32,2,8,0,1\n", "unexplained: 1"},
                                       {"version-3", "2,6,2,0,4,0,0,1\n", "1 holds"}};

TEST_CASE("a database of each format opens whole, with every column of its results") {
  for (const Fixture& fixture : fixtures) {
    INFO(fixture.version);
    const Scratch folder;
    restore(folder, fixture.version);
    const std::string expected = folder.read("results.csv");
    const std::string columns = expected.substr(0, expected.find('\n'));
    CHECK(columns + '\n' + rows(folder, "SELECT " + columns + " FROM results ORDER BY position") == expected);
    CHECK(rows(folder, row_counts) == fixture.rows_in_tables);
    CHECK(contains(printed(folder, "check experiment.toml --db old.db"), fixture.verdicts));
    printed(folder, "report --db old.db --output report.html");
    // `report` succeeds even if it cannot evaluate an experiment, and then leaves out this last part.
    CHECK(contains(folder.read("report.html"), "<h4>Provenance</h4>"));
    printed(folder, "merge old.db --db merged.db");
    CHECK(rows(folder, row_counts, "merged.db") == rows(folder, row_counts));
  }
}

TEST_CASE("an experiment file of each format asks for the same cases, and gets the same counts") {
  for (const Fixture& fixture : fixtures) {
    INFO(fixture.version);
    const Scratch folder;
    restore(folder, fixture.version);
    const std::string counts = "SELECT case_id, method, status, iterations FROM results ORDER BY position";
    const std::string before = rows(folder, counts), twice = rows(folder, "SELECT 2 * count(*) FROM runs");
    printed(folder, "run experiment.toml --db old.db --force");
    CHECK(rows(folder, counts) == before);
    CHECK(rows(folder, "SELECT count(*) FROM runs") == twice);
    printed(folder, "check experiment.toml --db old.db");
  }
}

TEST_CASE("a version-1 database gains the columns of work, empty in its old runs") {
  const Scratch folder;
  restore(folder, "version-1");
  const std::string work = "SELECT count(*), count(products), count(solves) FROM results";
  CHECK(rows(folder, work) == "6,0,0\n");
  printed(folder, "run experiment.toml --db old.db --force");
  CHECK(rows(folder, work) == "6,6,6\n");
  CHECK(rows(folder, "SELECT count(*) FROM runs WHERE products IS NULL") == "6\n");
}

TEST_CASE("a database of each earlier format gains the table systems, and the column of a method's memory") {
  for (const Fixture& fixture : fixtures) {
    INFO(fixture.version);
    const Scratch folder;
    restore(folder, fixture.version);
    const std::string added =
        "SELECT count(method_memory_bytes), (SELECT count(*) FROM systems) FROM results";
    CHECK(rows(folder, added) == "0,0\n");
    const std::string earlier_runs = rows(folder, "SELECT uid, status, iterations, residual FROM runs");
    folder.write("a.txt", "%%MatrixMarket matrix array real general\n2 2\n2\n0\n0\n4\n");
    folder.write("series.toml",
                 "problem = {name = 'matrix', file = 'a.txt', rhs = 'a.txt', rhs_column = "
                 "'all'}\nmethod.solver = 'cg'\n");
    printed(folder, "run series.toml --db old.db");
    CHECK(rows(folder, added) == "1,2\n");
    CHECK(rows(folder, "SELECT uid, status, iterations, residual FROM runs").starts_with(earlier_runs));
    CHECK(rows(folder, "SELECT * FROM pragma_user_version") == "3\n");
  }
}

TEST_CASE("a database of format 3 with a series opens whole") {
  const Scratch folder;
  restore(folder, "version-3-series");
  CHECK(printed(folder, "query --format csv --db old.db 'SELECT * FROM results'") ==
        folder.read("results.csv"));
  const std::string systems = "SELECT system, status, iterations FROM systems";
  CHECK(rows(folder, systems) == "1,converged,1\n2,converged,1\n");
  printed(folder, "run experiment.toml --db new.db");
  CHECK(rows(folder, "SELECT case_id FROM results", "new.db") == rows(folder, "SELECT case_id FROM results"));
}

TEST_CASE("a database of format 3 knows its inputs") {
  const Scratch folder;
  restore(folder, "version-3");
  const Output output = shell(folder, "echo >>diagonal.mtx; splitlab check experiment.toml --db old.db");
  CHECK(output.exit_code == 2);
  CHECK(contains(output.err, "diagonal.mtx has changed"));
}

TEST_CASE("a released request keeps its case_id, whatever parameters its components have gained") {
  const Scratch folder;
  std::filesystem::copy(source_dir() / "tests/compatibility/released-components", folder.path());
  shell(folder, "splitlab run experiment.toml --db old.db");
  CHECK(rows(folder, "SELECT problem, method, case_id FROM results ORDER BY position") ==
        folder.read("case_ids.csv"));
}

}  // namespace
}  // namespace splitlab::test
