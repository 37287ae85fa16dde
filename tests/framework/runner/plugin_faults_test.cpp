#include "framework/runner/workspace.hpp"

namespace splitlab::test {
namespace {

TEST_CASE("a plugin that misbehaves costs one case, which the next run retries") {
  const Workspace here;
  here.write("e.toml", small_problem + R"([[method]]
      label = "{solver.fault}"
      solver = { name = "faulty", fault = ["print", "exit", "segfault", "throw", "memory", "none"] }
      [limits]
      memory_mb = 300)");
  const Output output = here.expect(1, "splitlab run e.toml --jobs 2", "chatter from a plugin");
  CHECK_FALSE(contains(output.out, "chatter"));
  CHECK(here.rows("SELECT method, status FROM results ORDER BY position") ==
        "print,converged;exit,crashed;segfault,crashed;throw,error;memory,out_of_memory;none,converged;");
  CHECK(here.rows("SELECT solver_params->>'fault' FROM results WHERE message LIKE '%signal 11%'") ==
        "segfault;");
  here.expect(0, "touch mended; splitlab run e.toml", "4 computed");
  CHECK(here.rows("SELECT status, count(*) FROM results GROUP BY 1") == "converged,6;");
}

TEST_CASE("the time limit stops a hung run, and counts anew for each repetition") {
  const Workspace here;
  here.write("e.toml", small_problem + R"([[method]]
      solver = { name = "faulty", fault = "hang" }
      [[method]]
      solver = { name = "faulty", pause = 100 }
      repetitions = 25
      [limits]
      seconds = 2)");
  here.expect(1, "splitlab run e.toml --jobs 2", "time limit of 2 s");
  CHECK(here.rows("SELECT status FROM results ORDER BY position") == "timeout;converged;");
  CHECK(contains(here.expect(0, "splitlab run e.toml --dry-run").out, "[retry (timeout)]"));
}

TEST_CASE("solve reports a crash, and keeps its output clean") {
  const Workspace here;
  const std::string solve =
      "splitlab solve --json --problem convection-diffusion cells=4 --solver faulty fault=";
  CHECK(contains(here.expect(1, solve + "segfault", "signal 11").out, R"("status":"crashed")"));
  CHECK(here.expect(0, solve + "print", "chatter").out.starts_with('{'));
}

TEST_CASE("a crash is traced to its line, and the case can run in the debugger's own process") {
  const Workspace here;
  const std::string solve = "splitlab solve --problem convection-diffusion cells=4 --solver faulty fault=";
  const std::string line =
      here.run(
              "grep -n 'std::abort' \"$SPLITLAB_SOURCE_DIR\"/tests/framework/runner/faulty_solver.cpp | cut "
              "-d: -f1 | tr -d '\\n'")
          .out;
  const Output crash = here.expect(1, solve + "abort", "faulty_solver.cpp:" + line + "  ");
  CHECK(contains(crash.out, "signal 6"));
  CHECK(contains(crash.out, "faulty_solver.cpp:" + line));
  CHECK(here.run(solve + "abort --single-process; exit $?").exit_code == 128 + 6);
  CHECK(here.expect(0, solve + "none --single-process").out == "converged after 1 iterations\n");
}

TEST_CASE("a bad library or a taken name gets a warning, and the rest keep working") {
  const Workspace here;
  here.write("plugins/notes.so", "not a library");
  CHECK(contains(here.expect(0, "splitlab list solver", "notes.so is ignored").out, "faulty"));
  here.expect(0, "cp plugins/faulty.so plugins/twin.so; splitlab list solver", "duplicate solver 'faulty'");
  const Output crashed =
      here.expect(0, "touch crash-on-load; splitlab list solver", "faulty.so is ignored: while loading");
  CHECK(contains(crashed.out, "gmres"));
  CHECK_FALSE(contains(crashed.out, "faulty"));
}

TEST_CASE("plugins in the current directory load only when asked for") {
  const Workspace here;
  CHECK_FALSE(contains(here.expect(0, "cd plugins; SPLITLAB_PLUGIN_PATH=: splitlab list").out, "faulty"));
  CHECK(contains(here.expect(0, "cd plugins; SPLITLAB_PLUGIN_PATH= splitlab list --plugin-path .").out,
                 "faulty"));
  here.expect(2, "splitlab list --plugin-path absent", "no folder 'absent'");
}

TEST_CASE("an inherited OpenMP binding pins no worker") {
  const Workspace here;
  here.write("e.toml", small_problem + "[[method]]\nsolver = {name = 'faulty', fault = 'hang'}");
  for (const std::string setting : {"OMP_PROC_BIND=true", "OMP_PLACES=threads", "GOMP_CPU_AFFINITY=0-1023"}) {
    here.expect(0, "rm -rf results; " + setting + R"sh( splitlab run e.toml & runner=$!
      worker() { grep -sl "$PWD/plugins/faulty.so" /proc/[0-9]*/maps | grep .; }
      wait_until test -e results/results.db; wait_until worker >maps
      cpus=$(grep Cpus_allowed: "$(dirname "$(head -1 maps)")/status"); kill $runner; wait
      test "$cpus" = "$(grep Cpus_allowed: /proc/self/status)")sh");
  }
}

TEST_CASE("an answer to a system that the solver has overwritten is not converged") {
  const Workspace here;
  const std::string solve = "splitlab solve --problem convection-diffusion cells=4 --solver faulty fault=";
  here.expect(1, solve + "scale-f", "error: the method has overwritten the right-hand side f");
  here.expect(1, solve + "scale-a", "error: the method has overwritten the matrix A");
}

}  // namespace
}  // namespace splitlab::test
