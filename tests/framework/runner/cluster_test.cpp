#include <cerrno>

#include "framework/runner/workspace.hpp"

namespace splitlab::test {
namespace {

/// A workspace with four cases, and scripts in place of Slurm.
class StandInCluster : public Workspace {
 public:
  StandInCluster() {
    write_grid(4, 0);
    std::filesystem::create_directory(path() / "bin");
    for (const char* name : {"sbatch", "squeue", "scontrol", "run-task"})
      std::filesystem::create_symlink(source_dir() / "tests/framework/runner/fixtures/slurm",
                                      path() / "bin" / name);
  }

  bool has_job() const { return std::filesystem::exists(path() / "results/results.db.slurm"); }
  std::string converged() const { return rows("SELECT count(*) FROM results WHERE status = 'converged'"); }
};

const std::string submit = "splitlab run e.toml --slurm --detach --tasks 2 ";

TEST_CASE("a job that was sent to another cluster is followed there") {
  const StandInCluster here;
  here.expect(0, submit + "--sbatch=--clusters=far", "scancel --clusters=far 7");
  here.expect(0, "splitlab collect --no-wait", "still holds 4 cases");
  here.expect(0, "run-task 1; splitlab collect --no-wait", "still holds 2 cases");
  here.expect(2, "touch squeue-fails; splitlab collect --no-wait", "squeue failed");
  here.expect(0, "rm squeue-fails; run-task 2; splitlab collect", "collected 2 results");
  CHECK(here.converged() == "4;");
  CHECK_FALSE(here.has_job());
}

TEST_CASE("a second cluster that shares the folder takes what has finished, and deletes nothing else") {
  const StandInCluster here;
  here.expect(0, submit + "; run-task 1");
  const Output output = here.expect(1, "CLUSTER=other splitlab collect", "1 task of it may still be running");
  CHECK(contains(output.err, "collected 2 results"));
  CHECK_FALSE(contains(here.expect(0, "CLUSTER=other splitlab run e.toml --only copy=1").err, "scancel"));
  REQUIRE(here.has_job());

  SUBCASE("the job goes on") {
    here.expect(0, "run-task 2; CLUSTER=other splitlab collect", "collected 2 results");
  }
  SUBCASE("it was cancelled, as its own cluster knows") { here.expect(0, "rm -r queue; splitlab collect"); }
  SUBCASE("it was cancelled, as the user knows") {
    here.expect(0, "CLUSTER=other splitlab collect --assume-ended 7");
  }
  CHECK_FALSE(here.has_job());
}

TEST_CASE("an answer from squeue that names no single task holds them all") {
  const StandInCluster here;
  here.expect(0, submit + "; echo '1-2%1' >\"$(head -1 last-job)\"; splitlab collect --no-wait",
              "still holds 4");
}

TEST_CASE("a colleague's job is not taken for ended where squeue hides it") {
  const StandInCluster here;
  // The last line of `site` is the user who submitted the job.
  here.expect(0, submit + "&& rm -r queue && sed -i '$s/^/1/' results/results.db.slurm/*/site");
  here.expect(1, "PRIVATE=jobs,usage splitlab collect", "another cluster or user");
  CHECK(here.has_job());
  here.expect(0, "splitlab collect");
  CHECK_FALSE(here.has_job());
}

TEST_CASE("a job's files are as open as the database, and a closed job stops no run") {
  const StandInCluster here;
  here.expect(0, "umask 002; splitlab run e.toml --only copy=1; umask 077; " + submit);
  CHECK(here.expect(0, "cd results; stat -c %a results.db *.slurm *.slurm/* *.slurm/*/job-id").out ==
        "664\n775\n775\n664\n");
  const std::string user = Workspace::bound_by_permissions();
  here.expect(0, "chmod 0 results/*.slurm/*; " + user + "splitlab run e.toml", "3 computed");
  here.expect(0, "chmod 700 results/*.slurm/*");
}

TEST_CASE("a throttle reaches sbatch, and an option that cannot is reported") {
  const StandInCluster here;
  here.expect(0, submit + "--throttle 1");
  CHECK(contains(here.read("sbatch-words"), "--array=1-2%1 "));
  here.expect(0, submit + "--db b.db --sbatch=--array=0-99%3", "is replaced by 1-2%3");
  CHECK(contains(here.read("sbatch-words"), "--array=1-2%3 "));
  here.expect(0, submit + "--db c.db --sbatch=-o --sbatch=mine.log", "-o is ignored");
  CHECK_FALSE(contains(here.read("sbatch-words"), "mine.log"));
  here.expect(2, "splitlab run e.toml --throttle 1", "goes with --slurm");
}

TEST_CASE("a queued job is found although sbatch is quiet or gives up waiting") {
  for (const std::string& command : {submit + "--sbatch=--quiet", "touch sbatch-times-out; " + submit,
                                     "touch sbatch-times-out; " + submit + "--sbatch=--clusters=far"}) {
    const StandInCluster here;
    here.expect(0, command, "as Slurm job 7");
    here.expect(0, "run-task 1; run-task 2; splitlab collect", "collected 4 results");
  }
}

TEST_CASE("tasks need no file locks") {
  const StandInCluster here;
  here.expect(
      0, submit + "; " + without_locks(ENOSYS) + "run-task 1 && " + without_locks(ENOLCK) + "run-task 2");
  here.expect(0, "splitlab run e.toml", "0 computed, 4 already stored");
}

TEST_CASE("a node's results count although its system libraries differ, and not if a plugin does") {
  const StandInCluster here;
  here.expect(0, submit);
  // The login node's fingerprint, as other system libraries would make it.
  here.expect(0, "sed -i 's/ .*/ login/' results/*.slurm/*/fingerprints; run-task 1");
  here.expect(0, "echo >>plugins/faulty.so; run-task 2; splitlab collect", "not the one that was submitted");
  CHECK(here.rows("SELECT count(*), sum(fingerprint = 'login') FROM runs") == "4,2;");
}

}  // namespace
}  // namespace splitlab::test
