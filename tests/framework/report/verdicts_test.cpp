#include "stored.hpp"

namespace splitlab::test {
namespace {

std::string published_counts(const std::string& rows, const std::string& rest = "") {
  return "[[published]]\nsource = 'Table 1'\nvalue = 'iterations'\nkeys = 'problem.cells'\n"
         "methods = ['slow', 'fast']\nrows = " +
         rows + "\n" + rest;
}

Output check_claim(const Stored& stored, const std::string& condition, const std::string& expect = "holds") {
  stored.describe(fmt::format(
      "[[claim]]\nstatement = 'It is so.'\nsource = 'Theorem 1'\nexpect = '{}'\ncondition = \"{}\"", expect,
      condition));
  return stored.run("splitlab check e.toml");
}

}  // namespace

TEST_CASE("a published value matches within its tolerance and differs beyond it") {
  const Stored stored(two_methods(), published_counts("[[8, 60, 9], [16, '-', 16]]",
                                                      "tolerance = 0.07\nabsolute_tolerance = 1"));
  check_ends(stored.run("splitlab check e.toml"), 0, "matches: 3");
  check_has(stored.output_of("splitlab table e.toml"), "8 64 60 = 2 8 9 = 0.500\n");
  stored.describe(published_counts("[[8, 60, 9]]", "tolerance = 0.06\nabsolute_tolerance = 1"));
  check_ends(stored.run("splitlab check e.toml"), 1, "differs: cells = 8, slow: ours 64, published 60");
  check_has(stored.output_of("splitlab table e.toml --format csv"), "8,64,60,differs,2,8,9,matches,0.5\n");
}

TEST_CASE("a known difference passes only where it is declared, and only while it lasts") {
  const std::string known =
      "[[published.known]]\nreason = 'Another tolerance.'\nmethods = 'slow'\nwhere = { problem.cells = 8 }";
  const Stored stored(two_methods(), published_counts("[[8, 30, 8], [16, 256, 16]]", known));
  check_ends(stored.run("splitlab check e.toml --format markdown"), 0, "  - known (1): Another tolerance.");
  const std::string table = stored.output_of("splitlab table e.toml");
  check_has(table, "8 64 30 [1]");
  check_has(table, "[1] differs, known: Another tolerance.");
  stored.describe(published_counts("[[8, 30, 8], [16, 30, 16]]", known));
  check_ends(stored.run("splitlab check e.toml"), 1, "differs: cells = 16, slow");
  stored.describe(published_counts("[[8, 64, 8]]", known));
  check_ends(stored.run("splitlab check e.toml"), 1, "matches, but is listed as a known difference");
}

TEST_CASE("a known difference never excuses a failed run") {
  const std::string known = "[[published.known]]\nreason = 'Another tolerance.'\nmethods = 'slow'";
  const Stored stored({{"slow", 8, 2, "max_iterations"}, {"fast", 8, 8}});
  for (const std::string pin : {"", "ours = [[8, 2, 8]]\n", "ours = [[8, 'max_iterations', 8]]\n"}) {
    stored.describe(published_counts("[[8, 30, 8]]", pin + known));
    check_ends(stored.run("splitlab check e.toml"), 1, "differs: cells = 8, slow: ours max_iterations");
  }
  for (const std::string methods : {"['fast', 'slow']", "['slow', 'fast']"}) {
    stored.describe("[[published]]\nsource = 'T'\nvalue = 'seconds'\nrows = [[1, 7]]\nmethods = " + methods +
                    "\n[[published.known]]\nreason = 'Another machine.'");
    check_ends(stored.run("splitlab check e.toml"), 1, "PUBLISHED, UNEXPECTED");
  }
  const std::string radius =
      "[[published]]\nsource = 'T'\nvalue = 'metric.radius'\nmethods = 'slow'\nrows = [[1]]\n";
  stored.describe(radius + known);
  check_ends(stored.run("splitlab check e.toml"), 1, "differs: slow");
  stored.execute("INSERT INTO metrics VALUES (1, 'radius', 0.5)");
  check_ends(stored.run("splitlab check e.toml"), 0, "differs, known: 1");
}

TEST_CASE("our recorded numbers guard a known difference, and an open one is unexplained") {
  const std::string known = "\n[[published.known]]\nreason = 'No idea.'\nmethods = 'slow'\nopen = true";
  const std::string rows = "[[8, 30, 8], [16, 30, 16]]";
  const Stored stored(two_methods(), published_counts(rows, "ours = [[16, 256, '-']]" + known));
  check_ends(stored.run("splitlab check e.toml"), 0, "(matches: 2; differs, unexplained: 2)");
  check_has(stored.output_of("splitlab table e.toml"), "[1] differs, unexplained: No idea.");
  const auto check_with = [&](const std::string& keys) {
    stored.describe(published_counts(rows, keys + known));
    return stored.run("splitlab check e.toml");
  };
  check_ends(check_with("ours = [[16, 250, 16]]"), 1, "slow: ours 256, published 30, recorded 250");
  check_ends(check_with("ours = [[16, 256, 15]]"), 1, "differs from our recorded value: cells = 16, fast");
  check_ends(check_with("ours = [[16, 250, 16]]\ntolerance = 0.1"), 0, "unexplained (2): No idea.");
  check_ends(check_with("ours = [[16, 250, 16]]\ntolerance = 0.1\nours_tolerance = 0.02"), 1, "recorded 250");
  check_ends(check_with("ours = [[32, 1, 1]]"), 2, "no published row has the keys 32");
  check_ends(check_with("ours = [[8, 1]]"), 2, "this row has 2 items");
}

TEST_CASE("a failed or absent case matches no number") {
  const Stored stored({{"slow", 8, 64, "diverged"}, {"fast", 8, 8}},
                      published_counts("[[8, 'diverged', 8]]"));
  CHECK(stored.run("splitlab check e.toml").exit_code == 0);
  stored.describe(published_counts("[[8, 64, 8]]"));
  check_ends(stored.run("splitlab check e.toml"), 1, "ours diverged, published 64");
  stored.describe(published_counts("[[8, 'failed', 'failed']]"));
  check_ends(stored.run("splitlab check e.toml"), 1, "fast: ours 8, published failed");
  stored.describe(published_counts("[[9, 1, 1]]"));
  check_ends(stored.run("splitlab check e.toml"), 1, "no result: cells = 9");
  check_ends(Stored({{"a", 8, 1}, {"b", 8, 0, ""}}).run("splitlab check e.toml"), 1,
             "1 of 2 cases have no result");
}

TEST_CASE("published times are compared as ratios, in a table of their own, and fail nothing") {
  const Stored stored(two_methods(), R"(
      [[published]]
      source = "Table 1"
      value = "seconds"
      keys = "problem.cells"
      methods = ["fast", "slow"]
      rows = [[8, 100, 400], [16, 100, 200]]
      tolerance = 0.1)");
  check_ends(stored.run("splitlab check e.toml"), 0, "matches: 1; differs: 1");
  check_has(stored.output_of("splitlab table e.toml --number 2"), "\n8 4 4 = 1\n16 8 2 ! 1\n");
}

TEST_CASE("a verdict shows the tightest margin or the first counterexample") {
  const Stored stored(two_methods());
  const std::string within =
      "SELECT method, problem_params->>'cells' AS cells, {} - iterations AS margin FROM current";
  check_ends(check_claim(stored, fmt::format(fmt::runtime(within), 1024)), 0,
             "6 rows; tightest: method = slow, cells = 32, margin = 0");
  const std::string broken = fmt::format(fmt::runtime(within), 100);
  check_ends(check_claim(stored, broken), 1,
             "fails in 2 of 6 rows; first counterexample: method = slow, cells = 16");
  check_ends(check_claim(stored, broken, "refuted"), 0, "refuted, as expected");
  check_ends(check_claim(stored, "SELECT iterations > 0 AS holds FROM current", "refuted"), 1,
             "HOLDS, but expected");
}

TEST_CASE("conditions see histories, spectra, metrics and fitted orders of the current cases alone") {
  const Stored stored(two_methods());
  stored.execute(
      "INSERT INTO history VALUES (1, 'error', 0, 1, 1), (1, 'error', 1, 0.5, 0.25), (6, 'error', 0, 9, 1);"
      "INSERT INTO spectrum VALUES (2, 0, 3, 4); INSERT INTO metrics VALUES (2, 'radius', 5.5), (4, "
      "'radius', 1.5);"
      "UPDATE entries SET position = NULL WHERE run_id = 6");
  check_ends(check_claim(stored, "SELECT step, bound - value AS margin FROM steps WHERE measure = 'error'"),
             1, "1 of 2 rows; first counterexample: step = 1, margin = -0.25");
  check_ends(
      check_claim(stored, "SELECT metric(run_id, 'radius') - sqrt(re*re + im*im) AS margin FROM eigenvalues"),
      0, "margin = 0.5");
  check_ends(check_claim(stored, "SELECT median(metric(run_id, 'radius')) AS margin FROM current"), 0,
             "margin = 3.5");
  check_ends(
      check_claim(stored, "SELECT fitted_order(h, iterations) AS margin FROM current WHERE method = 'slow'"),
      0, "margin = 2\n");
}

TEST_CASE("a condition that decides nothing, or writes, is an error whatever is expected") {
  const Stored stored(two_methods());
  for (const std::string expect : {"holds", "refuted"}) {
    check_ends(check_claim(stored, "SELECT 1 AS holds FROM current WHERE method = 'none'", expect), 1,
               "selects no rows");
    check_ends(check_claim(stored, "SELECT min(iterations) AS margin FROM current WHERE 0", expect), 1,
               "is not a number");
    check_ends(check_claim(stored, "SELECT iterations FROM current", expect), 1, "no column named");
    check_ends(check_claim(stored, "DELETE FROM entries RETURNING 1 AS holds", expect), 1, "read-only");
  }
  check_ends(check_claim(stored, "SELECT count(*) = 6 AS holds FROM current"), 0, "holds");
}

}  // namespace splitlab::test
