#include <doctest/doctest.h>

#include "support/environment.hpp"

namespace splitlab::test {
namespace {

Output solve_with_old_plugin(const std::string& method) {
  return shell(Scratch(),
               "splitlab solve --plugin-path \"$SPLITLAB_BUILD_DIR/tests/compatibility\" --json --problem "
               "poisson cells=4 " +
                   method);
}

TEST_CASE("the old headers and names mean what they did") {
  const Output output = solve_with_old_plugin("--solver old-caller --splitting old-inverse");
  INFO(output.out, output.err);
  CHECK(output.exit_code == 0);
  for (const char* part : {R"("splitting_params":{"inner":"direct",)", R"("tolerance":1e-08,"trace":576.0)",
                           R"("sum":8.0)", R"("pressure":0.125)", R"("doubted":1.0)", R"("spilt":0.0)"})
    CHECK_MESSAGE(contains(output.out, part), part);
}

TEST_CASE("the old parser of files still reads them") {
  const Scratch data;
  REQUIRE(shell(data, "printf '1.5\\n2.5\\n' | gzip >column.gz").exit_code == 0);
  const Output output =
      solve_with_old_plugin("--solver gmres --splitting old-reading file=" + data / "column.gz");
  CHECK_MESSAGE(contains(output.out, R"("sum_read":4.0)"), output.err);
}

TEST_CASE(
    "an old splitting that varies is still accepted, with a warning, and its inner solver takes parameters") {
  const Output output = solve_with_old_plugin(
      "--solver gmres --splitting old-inverse inner=gmres inner.restart=2 tolerance=0.1");
  CHECK(output.exit_code == 0);
  CHECK(contains(output.err, "use fgmres"));
  CHECK(contains(output.out, R"("inner":{"name":"gmres","restart":2)"));
}

}  // namespace
}  // namespace splitlab::test
