#include <doctest/doctest.h>

#include "support/environment.hpp"

namespace splitlab::test {
namespace {

/// Solves with the components of version-2-source/, and checks that the printed row has each of `parts`.
std::string check_solve(const std::string& arguments, std::initializer_list<const char*> parts) {
  const Output output =
      shell(Scratch(),
            "splitlab solve --plugin-path \"$SPLITLAB_BUILD_DIR/tests/compatibility\" --json " + arguments);
  INFO(arguments, output.out, output.err);
  CHECK(output.exit_code == 0);
  for (const char* part : parts) CHECK_MESSAGE(contains(output.out, part), part);
  return output.out;
}

double number_in(const std::string& row, const std::string& key) {
  return std::stod(row.substr(row.rfind('"' + key + "\":") + key.size() + 3));
}

TEST_CASE("a version-2 problem's HasGrid and null_vector() reach today's methods") {
  const std::string row = check_solve("--problem v2-rod --solver cg --splitting multigrid", {});
  CHECK(number_in(row, "levels") > 1);
  // The exact solution has a mean of 100, which only the null space excuses.
  CHECK(number_in(row, "error") < 1e-6);
}

TEST_CASE("a nested version-2 splitting still finds the grid and the null vector of its sub-problem") {
  check_solve(
      "--problem poisson cells=16 neumann=1 --solver fgmres --splitting multigrid levels=2 coarse=gmres "
      "coarse_splitting=v2-probe",
      {R"("coarse_splitting.nodes":)", R"("coarse_splitting.singular":1)",
       R"("coarse_splitting.definite":1)"});
  check_solve("--problem stokes cells=8 --solver gmres --splitting block velocity=v2-probe",
              {R"("velocity.fields":2)", R"("velocity.singular":0)"});
  check_solve("--problem v2-rod --solver gmres --splitting v2-wrapper inner=v2-probe",
              {R"("inner.singular":1)", R"("iterations":1,)"});
}

TEST_CASE("a bare matrix inherits the grid, and the null space only if it annihilates it") {
  const std::string method = "--problem v2-rod --solver gmres --splitting v2-real-part inner=v2-probe ";
  check_solve(method + "shift=0", {R"("inner.nodes":200)", R"("inner.singular":1)"});
  check_solve(method + "shift=1e-6", {R"("inner.nodes":200)", R"("inner.singular":0)"});
}

TEST_CASE("a real block of a complex problem can use multigrid, and components that take only real data") {
  const std::string method =
      "--problem helmholtz cells=32 wavenumber=3 --solver fgmres --splitting v2-real-part ";
  const double exact_steps = number_in(check_solve(method + "solver=direct", {}), "iterations");
  CHECK(number_in(check_solve(method + "inner=v2-probe", {R"("inner.nodes":961)"}), "iterations") ==
        exact_steps);
  const std::string cycled = check_solve(method + "inner=multigrid", {});
  CHECK(number_in(cycled, "inner.levels") > 2);
  CHECK(number_in(cycled, "iterations") <= exact_steps + 6);
  if (std::filesystem::exists(build_dir() / "lib/splitlab/plugins/petsc-solvers.so"))
    CHECK(number_in(check_solve(method + "solver=petsc", {}), "iterations") == exact_steps);
}

}  // namespace
}  // namespace splitlab::test
