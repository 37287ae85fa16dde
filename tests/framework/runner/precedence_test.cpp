// A user's plugin keeps its name when a later release bundles a component of that name.
#include "framework/runner/workspace.hpp"

namespace splitlab::test {
namespace {

/// A workspace that holds a copy of the installation, and the user's splitting `newcomer` in mine/.
class Installation : public Workspace {
 public:
  Installation() {
    expect(0, R"sh(set -e
      mkdir bin; cp "$SPLITLAB_BUILD_DIR/bin/splitlab" bin; cp -a "$SPLITLAB_BUILD_DIR"/{lib,share} .
      cd lib/splitlab/plugins
      ls | grep -vE '^(grid-problems|krylov-solvers|classical-splittings|nested-splittings).so' | xargs rm)sh");
    add_plugin("mine/own.so");
    write("e.toml", R"(problem = { name = "poisson", cells = 4 }
        [method]
        solver = "cg"
        splitting = ["newcomer", { name = "combined", first = "newcomer", second = "jacobi" }])");
  }

  /// The appended name gives each copy a hash of its own.
  void add_plugin(const std::string& file) const {
    expect(0, "f=" + file + "; mkdir -p $(dirname $f) && cp $fixtures/namesake.so $f && echo $f >>$f");
  }

  /// Bundles the splittings `newcomer` (1) and `companion` (2), in a library with the reserved `dkm` (3).
  void upgrade() const { add_plugin("lib/splitlab/plugins/future-splittings.so"); }
};

const std::string solve_with = "splitlab solve --problem poisson cells=4 --solver cg --splitting ";
const std::string hiding_note = "Hides the bundled splitting 'newcomer'.";

/// Checks that the user's `newcomer` runs beside the bundled `companion`, and that nothing is warned of.
void check_user_wins(const Installation& here, const std::string& prefix, const std::string& option,
                     const std::string& announcement) {
  CHECK(here.expect(0, prefix + solve_with + "newcomer" + option).err == announcement);
  const std::string nested = solve_with + "combined first=companion second=newcomer" + option;
  for (const char* mode : {"", " --single-process"}) {
    const Output output = here.expect(0, prefix + nested + mode + " 2>&1");
    CHECK(contains(output.out, announcement));
    CHECK(contains(output.out, "splitting 2 of future-splittings"));
    CHECK_FALSE(contains(output.out, "splitting 1 of future-splittings"));
  }
  for (const std::string& command :
       {prefix + "splitlab list", prefix + "splitlab describe splitting newcomer"}) {
    const Output output = here.expect(0, command + option);
    CHECK(contains(output.out, hiding_note));
    CHECK(output.err.empty());
  }
}

TEST_CASE("a user's component hides a newly bundled one, however the plugin is given") {
  const Installation here;
  here.upgrade();
  here.expect(0, solve_with + "newcomer", "splitting 1 of future-splittings");
  CHECK_FALSE(contains(here.expect(0, "splitlab list").out, "Hides"));
  check_user_wins(here, "", " --plugin-path mine", "splitting 1 of own\n");
  check_user_wins(here, "SPLITLAB_PLUGIN_PATH=mine ", "", "splitting 1 of own\n");
  here.add_plugin("other/upper.so");
  check_user_wins(here, "", " --plugin-path other", "splitting 1 of upper\n");
  here.expect(0, "mv mine/own.so lib/splitlab/plugins");
  check_user_wins(here, "", "", "splitting 1 of own\n");
}

TEST_CASE("a Python plugin hides a newly bundled component too") {
  if (!std::filesystem::exists(build_dir() / "lib/splitlab/python")) return skip("the bridge was not built");
  const Installation here;
  here.upgrade();
  here.write("python/own.py", R"(import splitlab
@splitlab.splitting("newcomer", hermitian=True)
class Own:
    def __init__(self, problem):
        print("built in Python", flush=True)
    def apply(self, x):
        return x
)");
  check_user_wins(here, "", " --plugin-path python", "built in Python\n");
}

TEST_CASE("a reserved name stays bundled, although the same two libraries share another name") {
  const Installation here;
  here.add_plugin("both/with-dkm.so");
  here.expect(0, solve_with + "dkm --plugin-path both", "splitting 3 of with-dkm");
  here.upgrade();
  const Output output = here.expect(0, solve_with + "combined first=dkm second=newcomer --plugin-path both",
                                    "duplicate splitting 'dkm'");
  CHECK(contains(output.err, "splitting 3 of future-splittings"));
  CHECK(contains(output.err, "splitting 1 of with-dkm"));
  CHECK(contains(here.expect(1, "splitlab check-plugin both/with-dkm.so").out, "1 passed, 1 failed"));
  here.expect(2, "splitlab new splitting dkm", "already a splitting 'dkm'");
}

TEST_CASE("check-plugin tries the library that it is given, and `new` allows the name") {
  const Installation here;
  here.upgrade();
  here.add_plugin("other/upper.so");
  for (const std::string words : {"mine/own.so", "mine/own.so --plugin-path mine", "other/upper.so"})
    CHECK_FALSE(contains(here.expect(0, "splitlab check-plugin " + words, "splitting 1 of").err, "future"));
  const Output bundled =
      here.expect(0, "splitlab check-plugin lib/splitlab/plugins/future-splittings.so --plugin-path mine");
  CHECK(contains(bundled.err, "splitting 1 of future-splittings"));
  CHECK_FALSE(contains(bundled.err, "of own"));
  here.expect(0, "splitlab new splitting newcomer", "will hide");
  here.expect(2, "splitlab new splitting newcomer --dir again --plugin-path mine", "already a splitting");
}

TEST_CASE("the user's results outlast the upgrade, and never stand for the bundled component's") {
  const Installation here;
  const std::string run = "splitlab run e.toml", own_run = run + " --plugin-path mine";
  const std::string standing = "SELECT case_id, run_id FROM results WHERE position IS NOT NULL ORDER BY 1";
  here.expect(0, own_run, "2 computed");
  const std::string before = here.rows(standing);
  here.upgrade();
  CHECK(here.expect(0, own_run).err == "e: 2 cases, 0 computed, 2 already stored\n");

  here.expect(0, run + " --dry-run", "was last run with a plugin's splitting 'newcomer'");
  here.expect(0, run + " --only combined", "was last run with a plugin's splitting 'newcomer'");
  CHECK(here.rows("SELECT run_id FROM results WHERE position IS NOT NULL") == "3;");
  CHECK_FALSE(contains(here.expect(0, run, "1 computed").err, "warning"));
  CHECK(here.rows("SELECT count(DISTINCT case_id) FROM runs") == "4;");
  here.expect(0, own_run, "0 computed");
  CHECK(here.rows(standing) == before);
}

TEST_CASE("a Slurm task uses the user's component") {
  const Installation here;
  here.upgrade();
  here.expect(0, R"sh(
    for name in sbatch squeue scontrol run-task; do
      ln -s "$SPLITLAB_SOURCE_DIR/tests/framework/runner/fixtures/slurm" bin/$name
    done
    splitlab run e.toml --plugin-path mine --slurm --detach --tasks 1)sh");
  CHECK(here.expect(0, "run-task 1").err == "splitting 1 of own\nsplitting 1 of own\n");
  here.expect(0, "splitlab run e.toml --plugin-path mine", "0 computed, 2 already stored");
}

TEST_CASE("the warning about a plugin that does not load says who has its name meanwhile") {
  const Installation here;
  here.upgrade();
  here.write("stale/newcomer.so", "not a library");
  here.expect(0, "splitlab list --plugin-path stale", "'newcomer' now means the bundled splitting");
}

}  // namespace
}  // namespace splitlab::test
