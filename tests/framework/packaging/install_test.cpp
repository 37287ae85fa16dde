#include "building.hpp"

namespace splitlab::test {
namespace {

/// Installs, moves the installation, and returns the line that puts it first on the PATH.
std::string install_and_move(const Scratch& folder) {
  succeed(folder, "cmake --install \"$SPLITLAB_BUILD_DIR\" --prefix \"$PWD/first\"\nmv first 'moved here'");
  return "PATH='" + folder / "moved here/bin" + "':$PATH\n";
}

TEST_CASE("a moved installation stands alone") {
  const Scratch folder;
  const std::string installed = install_and_move(folder);
  // A conda environment stands in for the system's libraries, and stays where it is.
  const std::string references = succeed(folder, R"(
cd 'moved here'
cat lib/cmake/splitlab/* >../references
readelf -d bin/splitlab lib/splitlab/splitlab-worker lib/splitlab/*.so lib/splitlab/plugins/* >>../references
find . -type l -printf '%l\n' >>../references
sed "s|$SPLITLAB_BUILD_DIR/environment||g" ../references)")
                                     .out;
  for (const std::string& place : {source_dir().string() + "/", build_dir().string() + "/", folder / "first"})
    CHECK_FALSE(contains(references, place));

  CHECK(contains(succeed(folder, installed + "splitlab list experiments").out, "krukier/table1"));
  const std::string run = "splitlab run krukier/table1 --only 'field=1 peclet=1000'";
  CHECK(contains(succeed(folder, installed + run + " --dry-run").err, "moved here/share/splitlab"));
  succeed(folder, installed + "splitlab solve --problem convection-diffusion --splitting dkm --solver gmres");
  CHECK(
      contains(shell(folder, installed + "splitlab run krukier/table99").err, "cannot read krukier/table99"));
  folder.write("krukier/table1", "mine = 1\n");
  CHECK(contains(shell(folder, installed + run).err, "'mine'"));
}

TEST_CASE("the tutorial works against an installation") {
  const Scratch folder;
  const std::string installed = install_and_move(folder) + "cd hss\n";
  succeed(folder, "'moved here/bin/splitlab' new splitting hss\n" + installed + R"(
block() { sed -n "/^\`\`\`$1/,/^\`\`\`/{/^\`\`\`/!p}" "$SPLITLAB_SOURCE_DIR/docs/tutorial.md"; }
block cpp >hss.cpp
block toml >hss.toml
)" + quick_build);
  CHECK(contains(folder.read("hss/build/CMakeCache.txt"), "moved here/lib/cmake/splitlab"));
  succeed(folder,
          installed + "splitlab check-plugin build/hss.so\nsplitlab run hss.toml --plugin-path build");
  CHECK(contains(succeed(folder, installed + "splitlab check hss.toml").out, "holds"));
  // The installed files are the built ones, so the two share their results.
  CHECK(succeed(folder, "cd hss\nsplitlab run hss.toml --plugin-path build --dry-run").out.empty());
}

TEST_CASE("a plugin written for version 1 builds and runs") {
  const Scratch folder;
  const std::string installed = install_and_move(folder);
  succeed(folder, installed + R"(
export CMAKE_PREFIX_PATH="$PWD/moved here"
cp "$SPLITLAB_SOURCE_DIR"/tests/compatibility/version-1/plugin/* .
)" + quick_build);
  CHECK(contains(succeed(folder, installed + "splitlab check-plugin build/version-1.so").out, "4 passed"));
  // B^-1 A = 2 E, which the strategy's step solves at once.
  const auto row =
      succeed(folder, installed +
                          "splitlab solve --plugin-path build --json --problem v1-diagonal size=5 "
                          "--splitting v1-jacobi weight=2 --solver v1-simple | tr -d ' \\n'");
  CHECK(contains(row.out, "\"status\":\"converged\""));
  CHECK(contains(row.out, "\"iterations\":1,"));
}

}  // namespace
}  // namespace splitlab::test
