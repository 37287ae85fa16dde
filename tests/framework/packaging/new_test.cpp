#include "building.hpp"

namespace splitlab::test {
namespace {

TEST_CASE("what `new` writes builds, keeps its promises and runs its experiment") {
  const Scratch folder;
  // One library holds all four, so that Armadillo is compiled once.
  succeed(folder, R"sh(
splitlab new solver my-solver --dir 'my plugin'
for kind in problem splitting strategy; do
  splitlab new $kind my-$kind
  cp my-$kind/*.toml 'my plugin'
  echo "#include \"../my-$kind/my-$kind.cpp\"" >>others
done
for source in */*.cpp; do test "$(wc -l <"$source")" -lt 50; done
cd 'my plugin'
cat ../others >>my-solver.cpp
)sh" + quick_build);
  const std::string here = "cd 'my plugin'\n", run = "splitlab run *.toml --plugin-path build";
  CHECK(contains(succeed(folder, here + "splitlab check-plugin build/my-solver.so").out,
                 "4 components: 4 passed"));
  succeed(folder, here + run);
  const auto count = [&](const std::string& from) {
    const auto csv =
        succeed(folder, here + "splitlab query --format csv \"SELECT count(*) FROM " + from + '"').out;
    return std::stol(csv.substr(csv.find('\n')));
  };
  CHECK(count("results WHERE status <> 'converged'") == 0);
  const auto own = count("results WHERE problem || splitting || ifnull(strategy, '') || solver LIKE '%my-%'");
  CHECK(own > 0);
  CHECK(own < count("results"));

  const auto pending = [&] { return std::stol(succeed(folder, here + run + " --dry-run | wc -l").out); };
  CHECK(pending() == 0);
  succeed(folder, here + "cmake build -DCMAKE_MODULE_LINKER_FLAGS=-s\ncmake --build build");
  CHECK(pending() == own);
}

TEST_CASE("`new` overwrites nothing and refuses a name that cannot work") {
  const Scratch folder;
  folder.write("mine/mine.cpp", "my work");
  for (const auto& [words, cause] : {std::pair{"solver mine", "mine.cpp already exists"},
                                     {"solver GMRES", "there is already a solver 'gmres'"},
                                     {"solver ../up", "cannot name a component"},
                                     {"solver 'a b'", "cannot name a component"},
                                     {"solver ''", "cannot name a component"},
                                     {"solver all", "CMake reserves"},
                                     {"gadget thing", "unknown kind"}}) {
    const Output refused = shell(folder, std::string("splitlab new ") + words);
    CHECK(refused.exit_code == 2);
    CHECK_MESSAGE(contains(refused.err, cause), refused.err);
  }
  CHECK(shell(folder, "find . -mindepth 1").out == "./mine\n./mine/mine.cpp\n");
  CHECK(folder.read("mine/mine.cpp") == "my work");
}

}  // namespace
}  // namespace splitlab::test
