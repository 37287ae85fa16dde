// The method that `solve` chooses by rule, and the race of `recommend`. A plugin that sleeps for a given time
// stands in for a slow method, so that no check depends on the speed of the machine.
#include <fmt/core.h>

#include "workspace.hpp"

namespace splitlab::test {
namespace {

TEST_CASE("without a method, solve chooses one that suits the problem, and says why") {
  const Workspace here;
  const std::vector<std::array<std::string, 3>> choices = {
      {"poisson cells=16", "direct", "small"},
      {"poisson cells=128", "cg+multigrid", "grid"},
      {"elasticity dim=3 cells=14", "cg+amg", "definite"},
      {"stokes cells=128", "minres+block", "saddle"},
      {"convection-diffusion cells=128 peclet=1000", "gmres+ilut", "nonsymmetric"},
      {"poisson cells=16 --splitting ssor", "cg+ssor", "definite"},
      {"convection-diffusion cells=16 --splitting ilu", "fgmres+ilu", "any square A"}};
  for (const auto& [problem, method, reason] : choices) {
    const Output output = here.expect(0, "splitlab solve --json --problem " + problem, reason);
    CHECK_MESSAGE(contains(output.out, "\"method\":\"" + method + '"'), problem, output.err);
    CHECK(contains(output.out, "\"tried\":[]"));
  }
  here.expect(2, "splitlab solve --problem navier-stokes", "name a method with --solver");
  here.expect(2, "splitlab solve --problem poisson --strategy chebyshev", "--strategy needs --solver");
}

TEST_CASE("if a rule's method fails, the next is tried, and a stream gets only the last answer") {
  const Workspace here;
  here.expect(0, "splitlab export --problem poisson cells=128 shift=-3000 --matrix indefinite.mtx");
  const Output indefinite =
      here.expect(0, "splitlab solve --problem matrix file=indefinite.mtx --json", "trying next");
  CHECK(contains(indefinite.out, "\"tried\":[{\"method\":\"cg+amg\""));

  here.write("A.mtx", "%%MatrixMarket matrix array real general\n2 2\n1\n2\n3\n6\n");
  here.write("f.mtx", "%%MatrixMarket matrix array real general\n2 1\n1\n0\n");
  here.expect(0, "splitlab solve --problem matrix file=A.mtx", "direct failed: breakdown");
  const Output hopeless = here.expect(0,
                                      "splitlab solve --problem matrix file=A.mtx rhs=f.mtx --output "
                                      "/dev/stdout | grep -c MatrixMarket.matrix",
                                      "no method has succeeded");
  CHECK(hopeless.out == "1\n");
  here.expect(1, "splitlab solve --problem matrix file=A.mtx rhs=f.mtx");
}

TEST_CASE("the rules solve every public square matrix") {
  const auto folder = shared_matrix("hard");
  if (!folder) return;
  const Output output = Workspace().expect(
      0, fmt::format(
             "for file in {0}/* {0}/../real/*; do splitlab solve --problem matrix file=$file || exit; done",
             folder->string()));
  CHECK(contains(output.out, "west0479"));
}

/// A file of candidates in which the solver `faulty` sleeps for each of these milliseconds.
std::string sleepers(const std::vector<int>& pauses) {
  std::string text;
  for (const int pause : pauses)
    text += fmt::format("[[candidate]]\nsolver = {{name = 'faulty', pause = {}}}\n", pause);
  return text;
}

const std::string race = "splitlab recommend --problem poisson cells=4 --candidates c.toml ";

TEST_CASE("the race ranks by time, marks ties, stops the hopeless, and survives a crash") {
  const Workspace here;
  here.write("c.toml", sleepers({300000, 1000, 1001}) +
                           "[[candidate]]\nsolver = {name = 'faulty', fault = 'segfault'}\n"
                           "[[candidate]]\nsolver = {name = 'faulty', command = 'sleep 300'}\n"
                           "[[candidate]]\nsolver = 'cg'\nstrategy = 'chebyshev'\n"
                           "[[candidate]]\nwhen = 'symmetric == 0'\nsolver = 'gmres'\n");
  const Output output = here.expect(
      0, race + "--json | grep -o '\"status\":\"[a-z]*\"\\|\"tied\":[a-z]*' | cut -d: -f2 | xargs", "[6/6]");
  CHECK(output.out ==
        "converged true converged true timeout false timeout false crashed false unsupported false\n");
}

TEST_CASE("a variation takes the lead, and the winner's command and the study repeat its case") {
  const Workspace here;
  here.write(
      "c.toml",
      sleepers({200}) +
          "[[variation]]\nof = 'faulty'\nsolver = {pause = 1}\n[[variation]]\nof = 'cg'\nsolver = 'cr'\n");
  here.expect(0, "mkdir data out && splitlab export --problem poisson cells=4 --matrix 'data/my A.mtx'");
  const std::string command =
      "splitlab recommend --problem matrix 'file=data/my A.mtx' --tolerance 1e-6 --candidates c.toml ";
  const std::string first_id = " | grep -o '\"case_id\":\"[0-9a-f]*' | head -1 | cut -d'\"' -f4";
  const std::string id =
      here.expect(0, command + "--json --output out/study.toml >race.json; cat race.json" + first_id).out;
  CHECK(here.expect(0, "eval \"$(" + command + "| tail -1) --json\"" + first_id).out == id);
  here.expect(0, "splitlab run out/study.toml");
  CHECK(here.rows("SELECT method FROM results ORDER BY position") == "faulty pause=1;faulty pause=200;");
  CHECK(here.rows("SELECT case_id FROM results WHERE position = 0") == id.substr(0, id.size() - 1) + ";");
  here.expect(2, command + "--output 'data/my A.mtx'", "would overwrite the input");
}

TEST_CASE("a tuned candidate is ranked with the values that the tuner found") {
  const Workspace here;
  here.write("c.toml",
             "[[candidate]]\nsolver = 'cg'\nsplitting = {name = 'ssor', omega = {tune = [1, 1.9]}}\n");
  const Output output = here.expect(0, race);
  CHECK(contains(output.out, "--splitting ssor omega=1"));
  CHECK(!contains(output.out, "tune"));
}

TEST_CASE("after its budget, or Ctrl-C, the race prints what it has") {
  const Workspace here;
  here.write("c.toml", sleepers({300000}));
  const Output spent = here.expect(1, race + "--budget 0.5", "ended by its --budget");
  CHECK(!contains(spent.out, "The fastest"));

  here.write("c.toml", sleepers({1000, 300000, 300001, 300002}));
  here.write("interrupt",
             "set -m\n" + race +
                 "--output study.toml 2>log &\n"
                 "until grep -q 'pause=1000: [0-9.]* s' log; do sleep 0.01; done\nkill -INT $!\nwait $!\n");
  const Output stopped = here.expect(130, "timeout 100 bash interrupt");
  CHECK(contains(stopped.out, "--solver faulty pause=1000"));
  CHECK(contains(here.read("log"), "interrupted"));
  CHECK(contains(here.read("study.toml"), "pause = 1000"));
}

TEST_CASE("the bundled candidates are valid, include the user's plugins, and make a study that runs") {
  for (const std::string problem :
       {"poisson cells=8", "stokes cells=4", "convection-diffusion cells=8", "tridiagonal"}) {
    const Workspace here;
    const Output output = here.expect(0, "splitlab recommend --output study.toml --problem " + problem);
    CHECK(contains(output.out, "faulty"));
    CHECK(contains(output.out, "direct"));
    CHECK(!contains(output.out, "error:"));
    here.expect(0, "splitlab run study.toml");
  }
}

TEST_CASE("a mistake in the candidates or the options is bad input") {
  const Workspace here;
  here.write("c.toml", "[[candidate]]\nwhen = 'simmetric'\nsolver = 'cg'\n");
  here.expect(2, race, "c.toml:2");
  here.write("c.toml", "[[candidate]]\nsolver = 'cgg'\n");
  here.expect(2, race, "c.toml:2");
  here.write("c.toml", sleepers({1}));
  here.expect(2, race + "--budget 0", "--budget must be above 0");
  here.write("start.mtx", "%%MatrixMarket matrix array real general\n2 1\n1\n0\n");
  here.expect(2, race + "--start start.mtx", "the start has 2 entries");
}

}  // namespace
}  // namespace splitlab::test
