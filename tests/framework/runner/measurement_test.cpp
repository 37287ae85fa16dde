#include "workspace.hpp"

namespace splitlab::test {
namespace {

TEST_CASE("a run that times out keeps its steps and a verified residual") {
  const Workspace here;
  // With this tau the residual of 2 y = f falls by exactly the factor 1 - 2 tau in each step.
  here.write("A.mtx", "%%MatrixMarket matrix coordinate real general\n1 1 1\n1 1 2\n");
  here.write(
      "e.toml",
      "limits.seconds = 1\nstop.max_iterations = 1e15\nproblem = {name = 'matrix', file = 'A.mtx'}\n"
      "method = {solver = 'two-level', strategy = {name = 'constant', tau = 1e-10}, repetitions = [1, 3]}\n");
  here.expect(1, "splitlab run e.toml", "time limit of 1 s");
  CHECK(here.rows("SELECT status, iterations > 0, abs((1 - residual) / (2e-10 * iterations) - 1) < 0.05, "
                  "instr(message, 'not verified') FROM results") == "timeout,1,1,0;timeout,1,1,0;");
}

TEST_CASE("a run that hangs within a step keeps the steps before it") {
  const Workspace here;
  here.write("e.toml", "limits.seconds = 2\n" + small_problem +
                           "[[method]]\nsolver = {name = 'faulty', fault = ['hang-in-loop', 'hang']}\n");
  here.expect(1, "splitlab run e.toml", "is not verified");
  CHECK(here.rows("SELECT status, iterations, round(residual, 9) FROM results ORDER BY position") ==
        "timeout,3,0.125;timeout,,;");
}

TEST_CASE("method_memory_bytes is what the method takes, without the problem or the host's exact solution") {
#ifdef __SANITIZE_ADDRESS__
  return skip("the sanitizer keeps freed memory");
#endif
  const Workspace here;
  here.write("e.toml",
             "[[problem]]\nname = 'poisson'\ncells = 8\n[[problem]]\nname = 'fem-diffusion'\ncells = 400\n"
             "[[method]]\nsolver = {name = 'faulty', megabytes = [100, 0, 40]}\nproblems = 'poisson'\n"
             "[[method]]\nsolver = 'cg'\nstop = {max_iterations = 5, measure = ['residual', "
             "'error']}\nproblems = 'fem-diffusion'\n"
             "[[table]]\nvalues = ['method_memory_bytes']\n");
  CHECK(contains(here.expect(0, "splitlab run e.toml").out, "method_memory_bytes"));
  CHECK(
      here.rows(
          "SELECT abs(method_memory_bytes / 1048576.0 - solver_params->>'megabytes') < 5 FROM results WHERE "
          "solver = 'faulty'") == "1;1;1;");
  // CG keeps the iterate and three vectors. The matrix alone takes ten, and the exact solution's factors a
  // hundred.
  CHECK(here.rows(
            "SELECT method_memory_bytes / 8.0 / unknowns BETWEEN 2 AND 9 FROM results WHERE solver = 'cg'") ==
        "1;1;");
  CHECK(here.rows("SELECT min(peak_memory_bytes > method_memory_bytes) FROM results") == "1;");
}

}  // namespace
}  // namespace splitlab::test
