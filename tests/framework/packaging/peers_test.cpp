#include "building.hpp"

namespace splitlab::test {

TEST_CASE("a PETSc for complex numbers or single precision is left out of the build, with a notice") {
  const Scratch folder;
  if (shell(folder, "command -v pkg-config").exit_code != 0) return skip("pkg-config is not installed");
  folder.write("CMakeLists.txt", R"(cmake_minimum_required(VERSION 3.25)
project(peers CXX)
set(SPLITLAB_HYPRE OFF CACHE BOOL "")
include($ENV{SPLITLAB_SOURCE_DIR}/framework/cmake/peers.cmake)
message(STATUS "PETSc is used: ${PETSc_FOUND}"))");
  folder.write("mpi-c.pc", "Name: MPI\nDescription: a stand-in\nVersion: 1\n");
  folder.write("PETSc.pc", "Name: PETSc\nDescription: a stand-in\nVersion: 3.22\nCflags: -I${pcfiledir}\n");
  for (const std::string scalar : {"std::complex<double>", "double", "float"}) {
    folder.write("petscsys.h", "#include <complex>\nusing PetscScalar = " + scalar + ";\n");
    const Output output = succeed(folder, "PKG_CONFIG_PATH=$PWD cmake -S . -B build");
    INFO(scalar, output.out, output.err);
    CHECK(contains(output.out, "PETSc is used: 1") == (scalar == "double"));
    CHECK(contains(output.err, "built without PETSc") == (scalar != "double"));
  }
}

}  // namespace splitlab::test
