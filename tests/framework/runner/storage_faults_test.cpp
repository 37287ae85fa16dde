#include <sqlite3.h>

#include <cerrno>

#include "framework/runner/workspace.hpp"

namespace splitlab::test {
namespace {

TEST_CASE("two runs and a reader share one new database") {
  const Workspace here;
  here.write_grid(100, 2);
  here.expect(0, R"sh(
    splitlab run e.toml & first=$!
    splitlab run e.toml --jobs 2 & second=$!
    wait_until test -e results/results.db
    for _ in {1..30}; do splitlab query "SELECT count(*) FROM results" || failed=1; done
    wait $first && wait $second && test -z "$failed")sh");
  CHECK(here.rows("SELECT count(*) FROM results WHERE status = 'converged'") == "100;");
  CHECK(here.rows("PRAGMA integrity_check") == "ok;");
}

TEST_CASE("a reader whose locks the writer cannot see leaves the writer's files alone") {
  const Workspace here;
  here.write_grid(300, 5);
  here.expect(0, R"sh(
    splitlab run e.toml --quiet >/dev/null & runner=$!
    wait_until test -s results/results.db-shm
    while kill -0 $runner 2>/dev/null; do
      )sh" + without_locks(0) +
                     R"sh( splitlab query "SELECT count(*) FROM history" >/dev/null || exit
      has_read=1
    done
    wait $runner && test -n "$has_read")sh");
  CHECK(here.rows("SELECT count(*) FROM results WHERE status = 'converged'") == "300;");
  CHECK(here.rows("PRAGMA integrity_check") == "ok;");
}

TEST_CASE("when the database can grow no more, what was reported is kept") {
  const Workspace here;
  here.write_grid(200, 0);
  const Output stopped =
      here.expect(2, "ulimit -f 600; splitlab run e.toml", "the results stored so far are safe");
  const auto stored = std::to_string(std::stoi(here.rows("SELECT count(*) FROM results")));
  CHECK(contains(stopped.err, "[" + stored + "/200]"));
  CHECK(here.rows("PRAGMA integrity_check") == "ok;");
  here.expect(0, "splitlab run e.toml", stored + " already stored");
  here.expect(2, "splitlab query 'SELECT * FROM results' >/dev/full", "No space left");
}

TEST_CASE("a read-only folder can be read, and refuses a run") {
  const Workspace here;
  here.write_grid(2, 0);
  here.expect(0, "splitlab run e.toml && chmod a-w results");
  const std::string before = here.read("results/results.db");
  const std::string user = Workspace::bound_by_permissions();
  if (here.run(user + "test ! -w results").exit_code == 0) {
    here.expect(2, user + "splitlab run e.toml --force", "read-only");
    here.expect(2, user + "splitlab run e.toml --db results/new.db", "read-only");
    CHECK(here.expect(0, user + "splitlab query --format csv 'SELECT count(*) n FROM results'").out ==
          "n\n2\n");
    CHECK(here.read("results/results.db") == before);
  } else {
    skip("permissions do not bind this user");
  }
  here.expect(0, "chmod u+w results");
}

/// Leaves four results in the write-ahead log and one in the file.
void kill_a_run(const Workspace& here, const std::string& prefix = "") {
  here.write("e.toml", small_problem + "[[method]]\nsolver = {name = 'faulty', copy = {from = 1, to = 5}}\n" +
                           "[[method]]\nsolver = {name = 'faulty', fault = 'hang'}\n");
  here.expect(
      0, prefix + "splitlab run e.toml --only copy=1\n" + prefix + R"sh(splitlab run e.toml 2>log & runner=$!
    wait_until grep -qF '[4/5]' log; kill -9 $runner; wait; test -s results/results.db-wal)sh");
}

const std::string count_results = "splitlab query --format csv 'SELECT count(*) n FROM results' ";

TEST_CASE("a reader who cannot write sees the log, through a link and without the log's index") {
  const Workspace here;
  kill_a_run(here);
  const std::string count = Workspace::bound_by_permissions() + count_results + "--db link.db";
  here.expect(0, "ln -s results/results.db link.db; chmod -R a-w results");
  CHECK(here.expect(0, count).out == "n\n5\n");
  here.expect(0, "chmod u+w results; rm -f results/*-shm; chmod a-w results");
  const std::string log = here.read("results/results.db-wal");
  CHECK(here.expect(0, count).out == "n\n5\n");
  CHECK(here.expect(0, "chmod u+w results; " + count + "; ls results").out ==
        "n\n5\nresults.db\nresults.db-wal\n");
  CHECK(here.read("results/results.db-wal") == log);
}

TEST_CASE("without file locks a database can be read, and is written only on the user's word") {
  for (const int error : {ENOSYS, ENOLCK}) {
    const Workspace here;
    here.write_grid(1, 0);
    const std::string lockless = without_locks(error), alone = lockless + "SPLITLAB_NO_LOCKS=1 ";
    const Output refused = here.expect(2, lockless + "splitlab run e.toml", "does not support file locks");
    CHECK(contains(refused.err, "SPLITLAB_NO_LOCKS=1"));
    CHECK(std::filesystem::is_empty(here.path() / "results"));

    kill_a_run(here, alone);
    CHECK(here.expect(0, lockless + count_results).out == "n\n5\n");
    here.expect(0, "touch mended; " + alone + "splitlab run e.toml", "1 computed");
    CHECK(here.expect(0, lockless + count_results).out == "n\n6\n");
    here.expect(0, "splitlab run e.toml", "0 computed");
  }
}

TEST_CASE("an older format is read where nothing can be written or locked") {
  const Workspace here;
  here.expect(0, "mkdir results");
  sqlite3* connection = nullptr;
  sqlite3_open((here / "results/results.db").c_str(), &connection);
  sqlite3_db_config(connection, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, nullptr);
  const std::string sql = here.run("cat $SPLITLAB_SOURCE_DIR/tests/compatibility/version-1/database.sql").out;
  REQUIRE(sqlite3_exec(connection, ("PRAGMA journal_mode = WAL;" + sql).c_str(), nullptr, nullptr, nullptr) ==
          SQLITE_OK);
  sqlite3_close(connection);
  const std::string expected =
      here.expect(0, "cp -r results copy; " + count_results + "--db copy/results.db").out;
  CHECK(expected != "n\n0\n");
  here.expect(0, "rm results/*-shm; chmod -R a-w results");
  CHECK(here.expect(0, Workspace::bound_by_permissions() + count_results).out == expected);
  CHECK(here.expect(0, without_locks(ENOLCK) + count_results).out == expected);
  here.expect(0, "chmod u+w results");
}

}  // namespace
}  // namespace splitlab::test
