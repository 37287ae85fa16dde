#include "report/data/results.hpp"
#include "stored.hpp"

namespace splitlab::test {

TEST_CASE("a file without tables gets what varies down and its methods across") {
  const std::string table = Stored(two_methods()).output_of("splitlab table e.toml");
  check_has(table, " slow fast\n");
  check_has(table, "cells iterations seconds iterations seconds\n");
  check_has(table, "\n8 64 2 8 0.500\n16 256 8 16 1\n32 1024 32 32 2\n");
}

TEST_CASE("failed and missing cases show their status, and never win") {
  const Stored stored({{"a", 8, 3, "diverged"}, {"b", 8, 9}, {"a", 16, 0, ""}, {"b", 16, 7, "unsupported"}},
                      "[[table]]\nrows = 'problem.cells'\ncolumns = 'method'\nvalues = 'iterations'");
  const std::string table = stored.output_of("splitlab table e.toml --format markdown");
  check_has(table, "| 8 | diverged | **9** |\n| 16 | not run | unsupported |");
  check_has(table, "unsupported: the reason");
  check_has(stored.output_of("splitlab table e.toml --format csv"), "8,diverged,9\n16,not run,unsupported\n");
}

TEST_CASE("bold never compares methods that met different problems") {
  for (const std::string layout : {"rows = 'method'", "rows = []\ncolumns = 'method'"}) {
    const Stored stored({{"a", 8, 3}, {"b", 16, 20}, {"c", 16, 30}},
                        "[[table]]\nvalues = 'iterations'\n" + layout);
    const std::string table = stored.output_of("splitlab table e.toml --format markdown");
    for (const std::string cell : {"| 3 |", "| **20** |", "| 30 |"}) check_has(table, cell);
  }
}

TEST_CASE("seeds and repetitions show their median and range") {
  const Stored stored({{"a", 8, 30, "converged", {1, 2, 5}, 1},
                       {"a", 8, 10, "converged", {3}, 2},
                       {"a", 8, 14, "converged", {4}, 3},
                       {"b", 8, 5, "converged", {1}, 1},
                       {"b", 8, 1, "stagnated", {1}, 2}},
                      "[[table]]\nrows = 'method'");
  const std::string table = stored.output_of("splitlab table e.toml");
  check_has(table, "a 14 (10..30) 3 (1..5)\n");
  check_has(table, "b 5, 1 of 2 stagnated");
  check_has(stored.output_of("splitlab table e.toml --format csv"), "a,14,10,30,0,3,1,5,0\n");
}

TEST_CASE("the fitted order follows the finest grid, or stands alone") {
  const Stored stored(two_methods(), R"(
      [[table]]
      rows = "problem.cells"
      columns = "method"
      values = ["iterations", "order.iterations"]
      [[table]]
      rows = "method"
      columns = "problem.cells"
      values = ["iterations", "order.iterations"]
      [[table]]
      values = "order.seconds")");
  check_has(stored.output_of("splitlab table e.toml --number 1"), "32 1024 32\norder in 1/h 2.00 1.00\n");
  check_has(stored.output_of("splitlab table e.toml --number 2"), "slow 64 256 1024 2.00\n");
  const std::string alone = stored.output_of("splitlab table e.toml --number 3");
  check_has(alone, "order of seconds\n");
  check_has(alone, "\nslow 2.00\nfast 1.00\n");
  check_ends(stored.run("splitlab table e.toml --number 4"), 2, "number");
}

TEST_CASE("a value can be a ratio, a parameter, a metric or SQL, and `where` selects") {
  const Stored stored(two_methods(), R"toml(
      [[table]]
      rows = ["method", "problem.cells"]
      values = [{ key = "seconds", relative_to = "fast" }, "splitting.omega", "metric.radius",
                { sql = "2 * iterations", label = "twice" }]
      where = { problem.cells = [16, 32.0] }
      labels = { problem.cells = "N" }
      [[table]]
      where = "iterations > 500"
      [[table]]
      sql = "SELECT method, median(iterations) AS middle FROM current GROUP BY method")toml");
  stored.execute("INSERT INTO metrics VALUES (3, 'radius', 0.123456789)");
  const std::string tables = stored.output_of("splitlab table e.toml");
  check_has(tables, "method N seconds / fast omega radius twice\n");
  check_has(tables, "-\nslow 16 8 1.50 0.123 512\nslow 32 16 1.50 - 2048\nfast 16 1 1.50 - 32\n");
  check_has(tables, "-\n32 1024 32\n\n");
  check_has(tables, "fast 16\nslow 256\n");
  check_has(stored.output_of("splitlab table e.toml --format csv"), ",0.123456789,");
}

TEST_CASE("a table of times from two CPUs says so") {
  auto cases = two_methods();
  CHECK_FALSE(contains(Stored(cases).output_of("splitlab table e.toml"), "CPU"));
  cases.back().cpu = "Beta";
  check_has(Stored(cases).output_of("splitlab table e.toml"), "different CPUs: Alpha; Beta");
}

TEST_CASE("labels stay text in CSV, Markdown and on a terminal") {
  auto cases = hostile_cases();
  cases.push_back({"\x1b[2J\xff", 8, -1});
  const Stored stored(cases, "[[table]]\nrows = ['method', 'problem.cells']");
  const std::string csv = stored.output_of("splitlab table e.toml --format csv");
  check_has(csv, "\n'=1+1,8,");
  check_has(csv, R"("`touch pwned` 'q' ""d"" @m",8,)");
  check_has(csv, ",8,-1,");
  const std::string json = stored.output_of("splitlab table e.toml --format json");
  check_has(json, R"([{"title": "e", "columns": ["method", "cells", "iterations", "seconds"], "rows": [)");
  check_has(json, R"(["=1+1", 8, 10, 1],)");
  check_has(json, R"([" [2J?", 8, -1, 1]]})");
  const std::string markdown = stored.output_of("splitlab table e.toml --format markdown");
  check_has(markdown, "| &lt;script>alert(1)&lt;/script> |");
  check_has(markdown, R"(| \*a\*\|b system)");
  check_has(stored.output_of("splitlab table e.toml"), "\n [2J? 8");
}

TEST_CASE("mistakes in the sections are reported with their line and the nearest name") {
  const Stored stored(two_methods());
  const std::vector<std::pair<std::string, std::string>> mistakes = {
      {"[[table]]\ncolums = 'method'", "did you mean 'columns'"},
      {"[[table]]\nvalues = 'iteratons'", "did you mean 'iterations'"},
      {"[[table]]\nrows = 'problem.cels'", "did you mean 'problem.cells'"},
      {"[[table]]\nwhere = { method = 'fsat' }", "did you mean 'fast'"},
      {"[[plot]]\nkind = 'histroy'", "did you mean 'history'"},
      {"[[published]]\nrows = [[8]]\nsource = 's'\nvalue = 'cycles'\nkeys = 'h'", "this row has 1 items"}};
  for (const auto& [sections, advice] : mistakes) {
    stored.describe(sections);
    const Output output = stored.run("splitlab table e.toml");
    check_ends(output, 2, advice);
    check_has(output.err, "e.toml:2:");
  }
}

TEST_CASE("before a run, names and SQL are checked without a database") {
  const auto check = [](const std::string& text) {
    report::check_sections(report::read_sections(parse_document(text, "f.toml")), {"CG"}, {"problem.cells"});
  };
  CHECK_NOTHROW(check("[[table]]\nrows = 'problem.cells'\nwhere = 'iterations > 0'"));
  CHECK_THROWS_WITH(check("[[table]]\nrows = 'problem.cell'"),
                    doctest::Contains("f.toml:2: unknown parameter"));
  CHECK_THROWS_WITH(check("[[table]]\nwhere = 'steps > 0'"), doctest::Contains("f.toml:2:"));
}

TEST_CASE("a changed grid makes `table` warn and `check` refuse") {
  const Stored stored(two_methods());
  stored.folder.write("e.toml", "[stop]\ntolerance = 1e-3");
  check_ends(stored.run("splitlab table e.toml"), 0, "warning: e.toml declares other cases");
  check_ends(stored.run("splitlab check e.toml"), 2, "declares other cases");
  stored.folder.write("other.toml", "");
  check_ends(stored.run("splitlab table other.toml"), 2, "splitlab run other.toml");
}

}  // namespace splitlab::test
