#include "building.hpp"

namespace splitlab::test {
namespace {

TEST_CASE("the Debian package runs where it is unpacked, and names what it needs") {
  const Scratch folder;
  if (shell(folder, "type dpkg-shlibdeps file").exit_code != 0) return skip("no dpkg-dev or no file");
  if (std::filesystem::exists(build_dir() / "environment")) return skip("built on conda's libraries");
  succeed(folder,
          "cpack --config \"$SPLITLAB_BUILD_DIR/CPackConfig.cmake\" -D CPACK_DEBIAN_COMPRESSION_TYPE=gzip");
  const std::string depends = succeed(folder, "dpkg-deb --field splitlab_*.deb Depends").out;
  CAPTURE(depends);
  for (const char* package :
       {"libarmadillo-dev", "libfmt-dev", "libboost-program-options", "libsqlite3", "libumfpack", "libfftw3",
        "libmuparser", "libopenblas", "libtomlplusplus", "libgomp"}) {
    CHECK_MESSAGE(contains(depends, package), std::string(package));
  }
  CHECK_FALSE(contains(depends, "splitlab"));
  succeed(folder, R"sh(
dpkg-deb --extract splitlab_*.deb root
root/usr/bin/splitlab solve --problem poisson --solver direct
test -f root/usr/lib/python3/dist-packages/splitlab/__init__.py
test -f root/usr/share/bash-completion/completions/splitlab
test "$(root/usr/bin/splitlab --version | cut -d' ' -f2)" = "$(dpkg-deb --field splitlab_*.deb Version)")sh");
}

}  // namespace
}  // namespace splitlab::test
