#include "framework/runner/workspace.hpp"

namespace splitlab::test {
namespace {

/// Makes the plugin NAME/NAME.so, whose solver takes `steps` steps.
void add_helped_plugin(const Workspace& here, const std::string& name, int steps) {
  here.expect(0, "n=" + name + "; mkdir -p $n/lib && cp $fixtures/helped.so $n/$n.so && cp $fixtures/" +
                     std::to_string(steps) + "/libhelper.so $n/lib");
}

const std::string counts_by_position = "SELECT iterations FROM results ORDER BY position";

TEST_CASE("a rebuilt helper library reruns the cases that use it") {
  const Workspace here;
  add_helped_plugin(here, "a", 2);
  here.write("e.toml", small_problem + "[[method]]\nsolver = ['a', 'faulty']\n");
  const std::string run = "splitlab run e.toml --plugin-path a";
  here.expect(0, run, "2 computed");
  CHECK(here.rows(counts_by_position) == "2;1;");
  here.expect(0, "cp $fixtures/3/libhelper.so a/lib; " + run, "1 computed");
  CHECK(here.rows(counts_by_position) == "3;1;");
  here.expect(0, "cp -r a moved; splitlab run e.toml --plugin-path moved", "0 computed");

  here.expect(0, "LD_LIBRARY_PATH=$fixtures/2 " + run, "0 computed");
  CHECK(here.rows(counts_by_position) == "2;1;");
}

TEST_CASE("another build of BLAS or SuiteSparse reruns everything") {
  const Workspace here;
  here.write_grid(2, 0);
  here.expect(0, "splitlab run e.toml");
  for (const std::string name : {"libopenblas", "libumfpack"}) {
    const std::string file = here.rows(
        "SELECT key FROM provenance, json_each(plugins) WHERE provenance_id = 1 "
        "AND key LIKE '%/" +
        name + "%' LIMIT 1");
    REQUIRE(file.size() > 1);
    // Preloading wins over any search path, and stands in for the original by its SONAME.
    here.expect(0, "cp '" + file.substr(0, file.size() - 1) + "' other.so");
    const std::string run =
        "ASAN_OPTIONS=verify_asan_link_order=0 LD_PRELOAD=$PWD/other.so splitlab run e.toml";
    here.expect(0, "echo >>other.so; " + run, "2 computed");
    here.expect(0, run, "0 computed");
  }
}

// AddressSanitizer calls dlopen on the plugin's behalf, so the plugin's RUNPATH is not searched.
#ifndef __SANITIZE_ADDRESS__
TEST_CASE("a library that a case opens and closes as it runs counts too") {
  const Workspace here;
  add_helped_plugin(here, "a", 2);
  here.write("e.toml",
             small_problem + "[[method]]\nsolver = [{name = 'a', open = 'libopened.so'}, 'faulty']");
  const std::string run = "splitlab run e.toml --plugin-path a";
  here.expect(0, "cp $fixtures/2/libhelper.so a/lib/libopened.so; " + run, "2 computed");
  here.expect(0, run, "0 computed");
  here.expect(0, "cp $fixtures/3/libhelper.so a/lib/libopened.so; " + run, "1 computed");
  CHECK(here.rows(counts_by_position) == "3;1;");

  here.expect(
      0, "cp -r a b; cp $fixtures/2/libhelper.so b/lib/libopened.so; splitlab run e.toml --plugin-path b",
      "1 computed");
  CHECK(here.rows(counts_by_position) == "2;1;");
  const std::string elsewhere = "LD_LIBRARY_PATH=$PWD/c splitlab run e.toml --plugin-path b";
  here.expect(0, "mkdir c; cp a/lib/libopened.so c; " + elsewhere, "1 computed");
  here.expect(0, elsewhere, "0 computed");
  CHECK(here.rows(counts_by_position) == "3;1;");
}
#endif

TEST_CASE("plugins whose helpers have one name each get their own, and are not mixed in a case") {
  const Workspace here;
  add_helped_plugin(here, "a", 2);
  add_helped_plugin(here, "b", 3);
  add_helped_plugin(here, "c", 2);
  const std::string plugins = " --plugin-path a --plugin-path b --plugin-path c";
  here.write("e.toml", small_problem + "field = [1, 2]\n[[method]]\nsolver = ['a', 'b']\n");
  for (const char* jobs : {"1", "2"}) {
    here.expect(0, "splitlab run e.toml --force --jobs " + (jobs + plugins), "4 computed");
    CHECK(here.rows(counts_by_position) == "2;3;2;3;");
  }
  here.expect(0,
              "cp $fixtures/2/libhelper.so b/lib; echo >>b/lib/libhelper.so; splitlab run e.toml" + plugins,
              "2 computed");

  here.write("mixed.toml", small_problem + "[[method]]\nsolver = 'a'\nsplitting = ['b', 'c']\n");
  here.expect(1, "splitlab run mixed.toml --db mixed.db" + plugins, "different libraries named libhelper.so");
  CHECK(here.rows("SELECT status FROM results ORDER BY position", "mixed.db") == "error;converged;");
  here.expect(2, "splitlab solve --problem poisson cells=4 --solver a --splitting b" + plugins,
              "another SONAME");
}

}  // namespace
}  // namespace splitlab::test
