#include "framework/runner/workspace.hpp"

namespace splitlab::test {
namespace {

const std::string two_methods =
    "[[method]]\nlabel = 'A'\nsolver = 'gmres'\n[[method]]\nlabel = 'B'\nsolver = 'faulty'\n";

TEST_CASE("a second run computes nothing and prints the same table") {
  const Workspace here;
  here.write("e.toml", small_problem + "field = [1, 2]\n" + two_methods);
  CHECK(contains(here.expect(0, "splitlab run e.toml --dry-run", "4 of 4 cases would run").out,
                 "field=2 [new]"));
  CHECK_FALSE(std::filesystem::exists(here / "results"));
  const std::string table = here.expect(0, "splitlab run e.toml", "4 computed").out;
  const std::string stored = here.read("results/results.db");
  CHECK(here.expect(0, "splitlab run e.toml", "0 computed, 4 already stored").out == table);
  CHECK(here.read("results/results.db") == stored);
  CHECK(here.rows("SELECT method, status FROM results ORDER BY position") ==
        "A,converged;B,converged;A,converged;B,converged;");
  CHECK(here.rows("SELECT count(*), min(length(cpu) * length(compiler) * length(experiment_text)) > 0 FROM "
                  "provenance") == "1,1;");
  CHECK(here.rows("SELECT count(DISTINCT run_id) FROM history") == "4;");
}

TEST_CASE("reordering, relabelling and spelling out defaults rerun nothing") {
  const Workspace here;
  here.write("e.toml", small_problem + "field = [1, 2]\n" + two_methods);
  here.expect(0, "splitlab run e.toml");
  here.write("e.toml",
             "[[method]]\nlabel = 'Б'\nsolver = 'faulty'\n[[method]]\nlabel = 'A'\n"
             "solver = {name = 'GMRES', restart = 30.0}\n" +
                 small_problem + "field = [2, 1]\n[limits]\nseconds = 99");
  here.expect(0, "splitlab run e.toml", "0 computed");
  CHECK(here.rows("SELECT method, problem_params->>'field' FROM results ORDER BY position") ==
        "Б,2;A,2;Б,1;A,1;");

  here.write("e.toml", small_problem + "field = 1\n" + two_methods);
  here.expect(0, "cp e.toml twin.toml; splitlab run e.toml twin.toml", "twin: 2 cases, 0 computed");
  CHECK(here.rows("SELECT count(*), count(position) FROM results WHERE experiment = 'e'") == "4,2;");
  CHECK(here.rows("SELECT count(*) FROM runs") == "4;");
}

TEST_CASE("a rebuilt library reruns its own cases, and a moved one none") {
  const Workspace here;
  here.write("e.toml", small_problem + two_methods);
  here.expect(0, "splitlab run e.toml");
  here.expect(0, "mv plugins/faulty.so plugins/moved.so; splitlab run e.toml", "0 computed");
  const Output plan = here.expect(0, "echo >>plugins/moved.so; splitlab run e.toml --dry-run", "1 of 2");
  CHECK(plan.out == "e: B on convection-diffusion cells=4 peclet=10 [binaries changed]\n");
  here.expect(0, "splitlab run e.toml", "1 computed");
  CHECK(here.rows("SELECT method, run_id FROM results ORDER BY 1") == "A,1;B,3;");
}

TEST_CASE("an input file counts by its content") {
  const Workspace here;
  const std::string header = "%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 1\n";
  here.write("my files/a.mtx", header + "2 2 2\n");
  here.write("my files/e.toml",
             "[problem]\nname = 'matrix-market'\nfile = 'a.mtx'\n[method]\nsolver = 'gmres'");
  here.expect(0, "splitlab run 'my files/e.toml'", "1 computed");
  CHECK(here.rows("SELECT problem_params->>'file' FROM results") == "a.mtx;");
  here.expect(0, "mv 'my files' moved; splitlab run moved/e.toml", "0 computed");
  here.write("moved/a.mtx", header + "2 2 3\n");
  here.expect(0, "splitlab run moved/e.toml", "1 computed");
  here.write("moved/a.mtx", header + "2 2 x\n");
  here.expect(2, "splitlab run moved/e.toml", "a.mtx:4");
}

TEST_CASE("--only and --force choose what runs, and keep what was there") {
  const Workspace here;
  here.write("e.toml", small_problem + "field = [1, 2]\n" + two_methods);
  here.expect(2, "splitlab run e.toml --only nothing", "matches no case");
  here.expect(0, "splitlab run e.toml --only field=2", "2 computed");
  here.expect(0, "splitlab run e.toml --force --only 'B on'", "2 computed");
  CHECK(here.rows("SELECT (SELECT count(*) FROM results), count(*) FROM runs") == "3,4;");
}

TEST_CASE("a mistake in any file stops the run before it starts") {
  const Workspace here;
  here.write("good.toml", small_problem + two_methods);
  here.write("bad.toml", small_problem + two_methods + "[[table]]\nrows = 'problem.pelcet'");
  here.expect(2, "splitlab run good.toml bad.toml", "bad.toml:12: unknown parameter 'problem.pelcet'");
  here.expect(2, "mkdir b; cp good.toml b; splitlab run good.toml b/good.toml", "both have the id 'good'");
  CHECK_FALSE(std::filesystem::exists(here / "results"));
}

TEST_CASE("shards cover the grid once, and merge to what one run gives") {
  const Workspace here;
  here.write("e.toml",
             small_problem + "[[method]]\nsolver = {name = 'gmres', restart = {from = 2, to = 8}}\n");
  here.expect(0, "splitlab run e.toml --jobs 3 --db whole.db");
  here.expect(0, "for i in 1 2 3; do splitlab run e.toml --shard $i/3 --db $i.db || exit; done");
  here.expect(2, "splitlab run e.toml --shard 0/3", "from 1 to N");
  here.expect(0, "splitlab merge 1.db 2.db 3.db --db all.db", "1.db: 3 new results");
  here.expect(0, "splitlab merge 3.db all.db 1.db --db all.db", "1.db: 0 new results");
  for (const char* sql :
       {"SELECT case_id, fingerprint, status, iterations, residual, position FROM results ORDER BY 1",
        "SELECT case_id, step, value FROM runs JOIN history USING (run_id) ORDER BY 1, 2"}) {
    CHECK_FALSE(here.rows(sql, "whole.db").empty());
    CHECK(here.rows(sql, "all.db") == here.rows(sql, "whole.db"));
  }
  CHECK(
      here.rows(
          "SELECT count(*) FROM runs JOIN provenance USING (provenance_id) GROUP BY command ORDER BY command",
          "all.db") == "3;2;2;");
  here.expect(0, "splitlab run e.toml --db all.db", "0 computed");
  here.expect(2, "splitlab merge 1.db e.toml --db new.db", "not a splitlab database");
  CHECK_FALSE(std::filesystem::exists(here / "new.db"));
}

TEST_CASE("after a merge the later result and the later labels stand, in either order") {
  const Workspace here;
  here.write("e.toml", small_problem + two_methods);
  here.expect(0, "splitlab run e.toml --db old.db");
  here.expect(0, "sed -i s/\\'A\\'/\\'C\\'/ e.toml; splitlab run e.toml --db new.db");
  here.expect(0, "splitlab merge old.db new.db --db a.db && splitlab merge new.db old.db --db b.db");
  const std::string sql = "SELECT method, uid FROM results JOIN runs USING (run_id) ORDER BY 1";
  CHECK(here.rows(sql, "a.db") == here.rows(sql, "new.db"));
  CHECK(here.rows(sql, "b.db") == here.rows(sql, "new.db"));
  CHECK(here.rows("SELECT count(*) FROM runs", "b.db") == "4;");
}

}  // namespace
}  // namespace splitlab::test
