#include "building.hpp"

namespace splitlab::test {
namespace {

/// What Tab offers at the end of the line, each word after a space.
std::string completions(const std::string& line) {
  return succeed(Scratch(),
                 "set +e\nsource \"$SPLITLAB_SOURCE_DIR/framework/cli/completion.bash\"\n"
                 "COMP_WORDS=(splitlab " +
                     line + R"()
COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
_splitlab
for word in "${COMPREPLY[@]}"; do echo -n " $word"; done)")
      .out;
}

TEST_CASE("bash completes commands, options, components and parameters") {
  CHECK(completions("che") == " check check-plugin");
  CHECK(completions("run --dr") == " --dry-run");
  CHECK(completions("run --he") == " --help");
  CHECK(completions("new s") == " splitting strategy solver");
  CHECK(completions("describe solver gm") == " gmres");
  CHECK(completions("solve --problem poi") == " poisson");
  CHECK(completions("solve --problem poisson dim = 2 --solver gmres re") == " restart=");
  CHECK(completions("solve --splitting inner splitting = ss") == " ssor");
  CHECK(completions("solve --splitting inner splitting = sor splitting.om") == " splitting.omega=");
  CHECK(completions("table a.toml --format la") == " latex");
  CHECK(contains(completions("run kru"), " krukier/table1"));
  CHECK(completions("run --db ''").empty());
}

}  // namespace
}  // namespace splitlab::test
