#include "framework/runner/workspace.hpp"

namespace splitlab::test {
namespace {

/// A machine that has only the tools that a test gives it. They install and build nothing, and log their
/// calls.
class BareMachine : public Workspace {
 public:
  BareMachine() {
    expect(0,
           "mkdir bin; ln -s $(type -P bash cat cmp cp dirname env grep head mkdir nproc realpath rm sed "
           "sort tr) bin");
    add_tool("id", "echo 1000");
    add_tool("cmake", "echo cmake version 3.25.1; echo \"cmake $* with $CXX:$LD_LIBRARY_PATH\" >>calls");
    add_tool("c++", "echo 12");
    add_tool("dpkg-query", "exit 1");
    add_tool("apt-get", "echo apt-get $* >>calls");
  }

  void add_tool(const std::string& name, const std::string& script) const {
    std::filesystem::permissions(write("bin/" + name, "#!/bin/sh\n" + script + "\n"),
                                 std::filesystem::perms::owner_all);
  }

  void add_conda(const std::string& name) const {
    add_tool(name, "echo " + name + " $* >>calls; mkdir -p build/environment");
  }

  /// Returns the calls that it made.
  std::string set_up(int exit_code, const std::string& message) const {
    expect(
        exit_code,
        ": >calls; env -i PATH=$PWD/bin LD_LIBRARY_PATH=/modules SPLITLAB_BUILD=build bash -euo pipefail -c "
        "'source \"$0\"; build_splitlab all' \"$SPLITLAB_SOURCE_DIR/experiments/setup.sh\"",
        message);
    return read("calls");
  }
};

TEST_CASE("without root the set-up uses any conda, once, and hides the modules' libraries") {
  for (const std::string conda : {"micromamba", "mamba", "conda"}) {
    const BareMachine machine;
    CHECK_FALSE(contains(machine.set_up(1, "With micromamba, mamba or conda on the PATH"), "apt-get"));
    machine.add_conda(conda);
    machine.add_tool("sudo", "echo sudo >>calls");
    const std::string calls = machine.set_up(0, "by " + conda);
    CHECK(contains(calls, conda + " env create"));
    CHECK(contains(calls, "build/environment/bin/c++:\n"));
    CHECK_FALSE(contains(calls, "sudo"));
    CHECK_FALSE(contains(machine.set_up(0, ""), "env create"));
  }
}

TEST_CASE("root installs by apt, unless the compiler or CMake is too old, which is told first") {
  const BareMachine machine;
  machine.add_tool("id", "echo 0");
  CHECK(contains(machine.set_up(0, ""), "apt-get install"));
  std::string complaint;
  SUBCASE("an old compiler") {
    machine.add_tool("c++", "echo 11");
    complaint = "GCC 12 or later, and this system has 11";
  }
  SUBCASE("an old CMake that is yet to be installed") {
    std::filesystem::rename(machine / "bin/cmake", machine / "cmake");
    machine.add_tool("apt-cache", "echo '  Candidate: 3.22.1-1ubuntu1'");
    complaint = "CMake 3.25 or later, and this system has 3.22.1.";
  }
  CHECK_FALSE(contains(machine.set_up(1, complaint), "apt-get"));
  machine.add_tool(
      "conda", "echo conda $* >>calls; mkdir -p build/environment/bin; cp cmake build/environment/bin; true");
  CHECK(contains(machine.set_up(0, complaint), "conda env create"));
}

}  // namespace
}  // namespace splitlab::test
