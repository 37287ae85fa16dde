#include "framework/runner/workspace.hpp"

namespace splitlab::test {
namespace {

/// Only a throwaway cluster will do: the tests must not queue on a shared one, whose nodes could not see
/// their files.
bool has_local_cluster(const Workspace& here) {
  if (here.run(R"sh(test -n "$SLURM_CONF" && test "$(sinfo -h -o %N)" = "$(hostname -s)")sh").exit_code == 0)
    return true;
  skip("SLURM_CONF names no Slurm cluster whose one node is this machine");
  return false;
}

TEST_CASE("a job array computes what is missing, and the results come back") {
  const Workspace here;
  if (!has_local_cluster(here)) return;
  here.write_grid(9, 0);
  const std::string database = "'my 100%a/r.db'", run = "splitlab run e.toml --db " + database;
  here.expect(0, run + " --only copy=9");
  here.expect(2, run + " --slurm --partition absent", "sbatch failed");
  const Output output =
      here.expect(0, run + " --slurm --tasks 2 --time 5 --throttle 1 --sbatch=--quiet", "submitted 8 cases");
  CHECK(contains(output.err, "in 2 tasks"));
  CHECK(here.expect(0, run + " --slurm", "0 computed").out == output.out);
  CHECK(here.rows("SELECT count(*), count(DISTINCT provenance_id) FROM results WHERE status = 'converged'",
                  database) == "9,3;");
  CHECK_FALSE(std::filesystem::exists(here / "my 100%a/r.db.slurm"));
}

TEST_CASE("a job finds the partners of its files") {
  const Workspace here;
  if (!has_local_cluster(here)) return;
  here.write("e.toml",
             "[[problem]]\nname = 'matrix'\nfile = { glob = 'm/*.mtx' }\nrhs = "
             "'{file.stem}_b.mtx'\n[[method]]\nsolver = 'cg'\n");
  here.expect(0,
              "mkdir m; for n in 4 6; do splitlab export --problem poisson cells=$n --matrix m/A$n.mtx --rhs "
              "m/A${n}_b.mtx; done");
  here.expect(0, "splitlab run e.toml --slurm", "submitted 2 cases");
  CHECK(here.rows("SELECT problem_params->>'rhs', status FROM results ORDER BY position") ==
        "m/A4_b.mtx,converged;m/A6_b.mtx,converged;");
}

TEST_CASE("a detached job is not submitted twice, and after scancel only the rest is") {
  const Workspace here;
  if (!has_local_cluster(here)) return;
  here.write("e.toml",
             small_problem + "[[method]]\nsolver = {name = 'faulty', fault = ['none', 'print', 'hang']}");
  here.expect(0, "splitlab run e.toml --slurm --detach --tasks 1", "splitlab collect");
  CHECK_FALSE(contains(here.expect(0, "splitlab run e.toml --slurm --detach").err, "submitted"));
  here.expect(0, "splitlab collect --no-wait", "still holds 3 cases");
  here.expect(0, R"sh(
    job=$(echo results/results.db.slurm/*)
    wait_until grep -qsF .. "$job/task-1.progress"
    scancel --batch --signal=KILL "$(cat "$job/job-id")"
    splitlab collect)sh",
              "collected 2 results");
  here.expect(0, "touch mended; splitlab run e.toml --slurm", "submitted 1 case ");
  CHECK(here.rows("SELECT count(*) FROM runs") == "3;");
  CHECK(here.rows("SELECT count(*) FROM results WHERE status = 'converged'") == "3;");
}

TEST_CASE("a run whose job is cancelled says what is missing") {
  const Workspace here;
  if (!has_local_cluster(here)) return;
  here.write_grid(2, 0);
  here.expect(1, R"sh(
    splitlab run e.toml --slurm --sbatch=--hold & runner=$!
    wait_until grep -qsr --include=job-id . results
    scancel "$(cat results/results.db.slurm/*/job-id)"
    wait $runner)sh",
              "2 not finished by Slurm");
}

}  // namespace
}  // namespace splitlab::test
