#include "observed.hpp"

namespace splitlab::test {
namespace {

/// A claim that comes out as its file expects.
std::string claim(bool holds, const std::string& keys = "") {
  return fmt::format(
      "[[claim]]\nstatement = 'So.'\nsource = 'T'\ncondition = 'SELECT {} AS holds'\nexpect = '{}'\n{}\n",
      holds, holds ? "holds" : "refuted", keys);
}

const std::string published = R"(
    [[published]]
    source = "Table 1"
    value = "iterations"
    keys = "problem.cells"
    methods = ["slow", "fast"]
    rows = [[8, 1, 1], [16, 1, 16], [32, 1, 32]]
    known = [{ reason = "A cause.", methods = "fast", where = { problem.cells = 8 } },
             { reason = "No idea.", methods = "slow", open = true }]
    [[published]]
    source = "Table 1, read otherwise"
    kind = "ours"
    value = "iterations"
    where = { problem.cells = 8, method = "fast" }
    rows = [[8]])";

}  // namespace

TEST_CASE("a scorecard counts each finding once, and charges the authors with their own claims alone") {
  const Stored stored(two_methods(), claim(true) + claim(true) + claim(true, "finding = 'rate'") +
                                         claim(false, "finding = 'rate'") + claim(false, "finding = 'rate'") +
                                         claim(false, "kind = 'misprint'\nfinding = 'sign'") +
                                         claim(true, "finding = 'sign'") + claim(true, "kind = 'misprint'") +
                                         claim(false, "kind = 'control'") +
                                         claim(false, "kind = 'ours'\nfinding = 'rate'") + published);
  const Output text = stored.run("splitlab check e.toml");
  check_ends(text, 0, "refuted, as expected: So. (T) [control]\n");
  stored.output_of("splitlab report --output page.html");
  for (const std::string& output :
       {text.out, stored.folder.read("page.html"),
        stored.output_of("splitlab check e.toml e.toml --show summary --format markdown")}) {
    check_has(output, "2 hold, 1 is false, 2 are misprinted");
    check_has(output, "2 match, 1 differs with a cause, 3 differ unexplained");
    check_has(output, "1 control; 1 claim of our own, of which 0 hold; values under other readings");
    check_has(output, "othing has changed");
  }
  CHECK_FALSE(contains(stored.output_of("splitlab check e.toml --show verdicts"), "Scorecard"));
  stored.describe(claim(true, "kind = 'theirs'"));
  check_ends(stored.run("splitlab check e.toml"), 2, "misprint");
}

TEST_CASE("a summary names what has changed, and a verdict without evidence is undecided") {
  const Stored stored({{"a", 8, 2, "max_iterations"}}, claim(true, "endings = 'converged'"));
  const Output output = stored.run("splitlab check e.toml --show summary");
  check_ends(output, 1, "0 hold, 0 are false, 0 are misprinted, 1 is undecided");
  check_has(output.out, "1 has CHANGED or is missing\n    e: INCONCLUSIVE: So.\n");
  stored.output_of("splitlab report --output page.html");
  CHECK_FALSE(contains(stored.folder.read("page.html"), "othing has changed"));
}

TEST_CASE("a folder is a paper: its findings lead, and its experiments share their findings") {
  const Scratch folder;
  const std::string grid = "problem = { name = 'poisson', cells = 4 }\nmethod = { solver = 'cg' }\n";
  REQUIRE(shell(folder, "mkdir one two").exit_code == 0);
  folder.write("one/a.toml", grid + claim(false, "finding = 'rate'"));
  folder.write("one/b.toml", grid + claim(false, "finding = 'rate'") + claim(true));
  folder.write("one/findings.md",
               "# Author, A <title>\r\n\r\nThe rate is\r\n<b>false</b>.\r\n\r\n- An item.\r\n");
  folder.write("two/c.toml", "title = 'Other'\n" + grid + claim(false, "finding = 'rate'"));
  const std::string files = " one/a.toml two/c.toml ./one/b.toml";
  REQUIRE(shell(folder, "splitlab run" + files).exit_code == 0);
  const Output summary = shell(folder, "splitlab check --show summary" + files);
  check_ends(summary, 0,
             "Scorecard: Author, A <title>\n\nThe rate is\n<b>false</b>.\n\n- An item.\n\n"
             "The paper's claims: 1 holds, 1 is false, 0 are misprinted\n");
  check_has(summary.out, "Scorecard: Other\n\nThe paper's claims: 0 hold, 1 is false");
  check_ends(shell(folder, "splitlab check one/a.toml"), 0, "A <title> (1 of its 2 experiments)");

  REQUIRE(shell(folder, "PATH=/nonexistent " + (build_dir() / "bin/splitlab").string() +
                            " report --output page.html" + files)
              .exit_code == 0);
  const std::string page = folder.read("page.html");
  check_has(page,
            "<h2>Author, A &lt;title&gt;</h2>\n<div class=\"findings\">\n<p>The rate "
            "is\n&lt;b&gt;false&lt;/b&gt;.\n</p>\n<p class=\"item\">An item.");
  CHECK(count_of(page, "<article") == 2);
  check_has(page, "<h2>Other</h2>");
  CHECK(page.find("<h3>b</h3>") < page.find("<h2>Other</h2>"));
  CHECK_FALSE(contains(page, "--plugin-path"));
}

}  // namespace splitlab::test
