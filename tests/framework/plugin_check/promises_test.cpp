#include <doctest/doctest.h>

#include <map>
#include <sstream>

#include "support/environment.hpp"

namespace splitlab::test {
namespace {

/// The lines that begin with FAILED, under each "KIND NAME".
std::map<std::string, std::string> failures_in(const std::string& report) {
  std::map<std::string, std::string> failures;
  std::istringstream lines(report);
  std::string component;
  for (std::string line; std::getline(lines, line);) {
    if (!line.starts_with(' ')) component = line;
    if (line.starts_with("  FAILED")) failures[component] += line + '\n';
  }
  return failures;
}

TEST_CASE("every bundled component keeps its promises") {
  const Scratch folder;
  const std::string banner = "%%MatrixMarket matrix array real general\n2 2\n";
  folder.write("a.mtx", banner + "4\n-1\n-1\n3\n");
  folder.write("half.mtx", banner + "2\n-0.5\n-0.5\n1.5\n");
  int libraries = 0;
  for (const auto& file : std::filesystem::directory_iterator(build_dir() / "lib/splitlab/plugins")) {
    // The components that have required parameters.
    std::map<std::string, std::string> needs = {
        {"additive-splittings.so", "--splitting parts files=half.mtx,half.mtx"},
        {"nested-splittings.so", "--splitting combined first=jacobi second=inner second.solver=direct"},
        {"samarskii-splittings.so", "--splitting sequence first=jacobi second=ssor"}};
    const auto output = shell(folder, "splitlab check-plugin '" + file.path().string() +
                                          "' --problem matrix file=a.mtx " + needs[file.path().filename()]);
    INFO(output.out, output.err);
    CHECK(output.exit_code == 0);
    // `matrix-market` and `series` need files too, and --problem names only one component.
    const bool has_alias = file.path().filename() == "algebraic-problems.so";
    CHECK(output.out.ends_with(has_alias ? " passed, 2 not checked\n" : " passed\n"));
    ++libraries;
  }
  CHECK(libraries >= 10);
}

TEST_CASE("a component that cannot be tried is not called passed") {
  const auto output = shell(
      Scratch(), "splitlab check-plugin \"$SPLITLAB_BUILD_DIR\"/lib/splitlab/plugins/algebraic-problems.so");
  CHECK(contains(output.out, "add --problem matrix-market file=..."));
  CHECK(contains(output.out, "3 not checked"));
}

TEST_CASE("each broken promise is named") {
  const auto output = shell(
      Scratch(), "splitlab check-plugin \"$SPLITLAB_BUILD_DIR\"/tests/framework/plugin_check/broken.so");
  CHECK(output.exit_code == 1);
  const std::map<std::string, std::string> expected = {
      {"splitting nonlinear", "is linear"},
      {"splitting accumulating", "overwrites its output"},
      {"splitting lopsided", "is symmetric"},
      {"splitting narrow", "but the bounds are [2, 3]"},
      {"splitting sloppy", "apply_dot_roughly() and apply()"},
      {"splitting unsteady", "the same result twice"},
      {"splitting crashing", "neither crashes nor hangs"},
      {"splitting misspelt", "omega"},
      {"splitting undeclared", "the undeclared parameter 'omgea'"},
      {"splitting partial", "its parts sum to A"},
      {"solver normalising", "handles f = 0"},
      {"solver forgetful", "keeps an exact start"},
      {"solver deaf", "went on after proceed() had returned false"},
      {"solver boastful", "reports true residuals"},
      {"solver quitting", "the solver stopped, but residual is"},
      {"solver stale", "solves again for another f"},
      {"solver secretive", "unless it declares `keeps_state`"},
      {"solver worn-out", "it solves its first system, but not the next"},
      {"solver erratic", "two solvers with the same past"},
      {"solver outdated", "solves again after update()"},
      {"solver unconjugated", "solves a complex system"},
      {"problem unsolved", "its exact solution solves it"},
      {"problem narrow", "spans [1, 2], but the bounds are [1.5, 2]"},
      {"problem unsteady", "the same result twice"},
      {"strategy hopeful", "its prediction holds"},
      {"strategy unrestarted", "starts afresh after restart()"},
      {"strategy overlong", "makes the scheme converge"},
      {"strategy twin", "duplicate"},
  };
  auto failures = failures_in(output.out);
  for (const auto& entry : expected) {
    INFO(entry.first, ":\n", failures[entry.first]);
    CHECK(contains(failures[entry.first], entry.second));
  }
  CHECK_FALSE(contains(failures["solver unconjugated"], "solves a real system"));
  CHECK(contains(output.out, "29 components: 1 passed, 28 failed"));
  CHECK_FALSE(contains(failures["solver outdated"], "solves later systems"));
}

}  // namespace
}  // namespace splitlab::test
