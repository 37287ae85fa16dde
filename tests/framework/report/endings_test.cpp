#include "stored.hpp"

namespace splitlab::test {
namespace {

/// "cut" stopped after two steps, within its bound; "whole" converged in three.
struct PartlyCut : Stored {
  PartlyCut() : Stored({{"whole", 8, 3}, {"cut", 8, 2, "max_iterations"}, {"wild", 8, 9, "diverged"}}) {
    execute(
        "INSERT INTO history VALUES (1, 'error', 2, 0.2, 0.25), (1, 'error', 3, 0.1, 0.125), (2, 'error', 2, "
        "0.1, 0.25)");
  }

  Output check(const std::string& condition, const std::string& keys = "",
               const std::string& top = "") const {
    describe(fmt::format("{}\n[[claim]]\nstatement = 'So.'\nsource = 'T'\ncondition = \"{}\"\n{}", top,
                         condition, keys));
    return run("splitlab check e.toml");
  }
};

const std::string within_bound = "SELECT step, bound - value AS margin FROM steps";

}  // namespace

TEST_CASE("a verdict names the unfinished runs that its condition reads, and no others") {
  const PartlyCut stored;
  check_ends(stored.check(within_bound), 0, "rests on unfinished runs (max_iterations)\n");
  // The cut run does not change this answer.
  check_ends(stored.check("SELECT min(value <= bound) AS holds FROM steps"), 0,
             "rests on unfinished runs (max_iterations)\n");
  // By itself, the cut run gives this condition no row.
  check_ends(stored.check("SELECT a.iterations - b.iterations AS margin FROM results a, results b WHERE "
                          "a.method = 'whole' AND b.method = 'cut'"),
             0, "rests on unfinished runs (max_iterations)\n");
  check_ends(stored.check("SELECT status = 'converged' AS holds FROM current", "expect = 'refuted'"), 0,
             "rests on unfinished runs (max_iterations, diverged)\n");
  const Output sound = stored.check(within_bound + " WHERE method = 'whole'");
  check_ends(sound, 0, "unfinished runs: 2 of 3 cases (max_iterations: 1; diverged: 1)");
  CHECK_FALSE(contains(sound.out, "rests on"));
  CHECK_FALSE(contains(sound.out, "may lack"));
}

TEST_CASE("a verdict says so if a method that it reads has a run too short to give a row") {
  const PartlyCut stored;
  stored.execute("UPDATE entries SET method = 'whole' WHERE method = 'cut'");
  check_ends(stored.check(within_bound + " WHERE step = 3"), 0,
             "may lack evidence: unfinished runs (max_iterations) of");
}

TEST_CASE("a claim is inconclusive unless its cases end as it says, even those that give it no row") {
  const PartlyCut stored;
  const std::string last_step = within_bound + " WHERE step = 3";
  for (const std::string expect : {"expect = 'holds'\n", "expect = 'refuted'\n"}) {
    const Output output = stored.check(last_step, expect + "endings = ['converged', 'diverged']");
    check_ends(output, 1, "INCONCLUSIVE: So.");
    check_has(
        output.out,
        "rests on unfinished runs: 1 of 3 cases (max_iterations: 1) did not end as converged or diverged");
  }
  const std::string top = "endings = 'converged'";
  check_ends(stored.check(last_step, "", top), 1, "INCONCLUSIVE");
  check_ends(stored.check(last_step, "where = { method = 'whole' }", top), 0, "holds: So.");
  check_ends(stored.check(within_bound, "where = { method = 'cut' }\nendings = 'max_iterations'", top), 0,
             "rests on unfinished runs (max_iterations), as its `endings` allow");
  check_ends(stored.check(last_step, "where = { method = 'whole' }\nendings = 'diverged'"), 1,
             "1 of 1 cases (converged: 1) did not end as diverged");
  check_ends(stored.check(last_step, "endings = 'convreged'"), 2, "did you mean 'converged'");
  check_ends(stored.check(last_step, "endings = []"), 2, "needs a status");
}

TEST_CASE("a claim's `where` hides the other cases from it, and from no other claim") {
  const PartlyCut stored;
  const Output output = stored.check("SELECT count(*) AS margin FROM current",
                                     "where = \"method <> 'wild'\"\n[[claim]]\nstatement = 'All.'\nsource = "
                                     "'T'\ncondition = 'SELECT count(*) AS margin FROM current'");
  check_ends(output, 0, "So. (T)\n    1 row; tightest: margin = 2\n");
  check_has(output.out, "All. (T)\n    1 row; tightest: margin = 3\n");
  check_ends(stored.check(within_bound, "where = 'h > 1'"), 1, "`where` selects no case");
}

}  // namespace splitlab::test
