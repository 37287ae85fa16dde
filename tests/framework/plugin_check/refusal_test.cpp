#include <doctest/doctest.h>

#include <map>

#include "support/environment.hpp"

namespace splitlab::test {
namespace {

TEST_CASE("a library that cannot be used gets a message, and the others keep working") {
  const Scratch folder;
  const auto bundled = build_dir() / "lib/splitlab";
  std::filesystem::copy_file(bundled / "plugins/classical-splittings.so", folder / "copy.so");
  std::filesystem::copy_file(bundled / "libsplitlab.so", folder / "ordinary.so");
  std::filesystem::copy_file(build_dir() / "tests/framework/plugin_check/foreign.so", folder / "foreign.so");
  folder.write("text.so", "not a library\n");
  folder.write("empty.so", "");
  std::string bytes = folder.read("copy.so");
  const std::size_t descriptor = bytes.find("\177splitlab plugin descriptor\177");
  REQUIRE(descriptor != bytes.npos);
  folder.write("cut.so", bytes.substr(0, descriptor + 100));
  // A library of the last release.
  constexpr std::size_t version_offset = 32;
  bytes[descriptor + version_offset] = 2;
  folder.write("stale.so", bytes);

  const auto solved = shell(
      folder, "splitlab solve --plugin-path . --problem poisson cells=8 --splitting ssor --solver gmres");
  INFO(solved.err);
  CHECK(solved.exit_code == 0);
  CHECK(contains(solved.err, "duplicate splitting 'ssor'"));
  const std::map<std::string, std::string> reasons = {
      {"text.so", "it is not a plugin"},
      {"empty.so", "it is not a plugin"},
      {"ordinary.so", "it is not a plugin"},
      // Whether the dynamic loader refuses a cut library or crashes on it depends on where the cut falls.
      {"cut.so", ""},
      {"stale.so", "it was built for another interface version (2, where splitlab has 3); rebuild it"},
      {"foreign.so", "it was built for another Armadillo configuration"}};
  for (const auto& entry : reasons) {
    CHECK(contains(solved.err, entry.first + " is ignored: " + entry.second));
    const auto checked = shell(folder, "splitlab check-plugin " + entry.first);
    CHECK(checked.exit_code == 2);
    CHECK(contains(checked.err, entry.first + " is refused: " + entry.second));
  }
  const auto duplicate = shell(folder, "splitlab check-plugin copy.so");
  CHECK(duplicate.exit_code == 1);
  CHECK(contains(duplicate.out, "it is a duplicate of one in"));
  CHECK(shell(folder, "splitlab check-plugin absent.so").exit_code == 2);
}

}  // namespace
}  // namespace splitlab::test
