#include <filesystem>

#include "observed.hpp"

namespace splitlab::test {
namespace {

/// Returns the answer of a saved query as CSV. If the sqlite3 shell is installed, it must find as many rows.
std::string answer_of(const Stored& stored, const std::string& name) {
  const std::string file = (source_dir() / "results/queries" / (name + ".sql")).string();
  const std::string answer = stored.output_of("splitlab query \"$(cat '" + file + "')\" --format csv");
  if (stored.run("command -v sqlite3").exit_code == 0) {
    CHECK(count_of(stored.output_of("sqlite3 -readonly results/results.db < '" + file + "'"), "\n") + 1 ==
          count_of(answer, "\n"));
  } else {
    skip("no sqlite3 shell");
  }
  return answer;
}

}  // namespace

TEST_CASE("a query's CSV has no formula for a spreadsheet to run, and leaves other text as it is") {
  const Stored stored({{"a", 8, 10}});
  const auto field = [&](const std::string& text) {
    stored.folder.write("q.sql", "SELECT '" + text + "' AS t");
    return stored.output_of("splitlab query --format csv \"$(cat q.sql)\"");
  };
  for (const std::string text : {"=1+1", " =x", "+1+1", "-2+3", "@SUM(A1)", "-A1", "+cmd|x!y", "-x+sin(1)"})
    CHECK(field(text) == "t\n'" + text + '\n');
  for (const std::string text : {"-pc_type hypre -interp ext+i", "-lap", "--flag", "-1e-3", "-", "a=1"})
    CHECK(field(text) == "t\n" + text + '\n');
}

TEST_CASE("the saved queries count, rank and fit converged cases alone") {
  auto cases = two_methods();
  cases.push_back({"fast", 64, 1, "diverged", {0.25}});
  cases.push_back({"dropped", 8, 1, "stagnated"});
  const Stored stored(cases);
  stored.execute("UPDATE entries SET position = NULL WHERE method = 'dropped'");
  CHECK(answer_of(stored, "summary").ends_with("seconds\ne,slow,3,3,42\ne,fast,4,3,3.75\n"));

  const std::string failures = answer_of(stored, "failures");
  check_has(failures, "\ne,fast,diverged,1,1e-09,the reason,");
  CHECK(count_of(failures, "\n") == 2);

  const std::string fastest = answer_of(stored, "fastest");
  check_has(fastest, "\ne,fast,0.5,slow,4,");
  check_has(fastest, "\ne,fast,2,slow,16,");
  CHECK(count_of(fastest, "\n") == 4);

  const std::string growth = answer_of(stored, "growth");
  check_has(growth, "\ne,slow,3,2,poisson,");
  check_has(growth, "\ne,fast,3,1,poisson,");
}

TEST_CASE("the saved queries read trials, bounds and earlier runs") {
  const Stored stored({{"a", 8, 10}, {"a", 8, 12, "converged", {1}, 2}, {"a", 8, 10, "converged", {1}, 3}});
  add_observations(stored);
  stored.execute(
      "UPDATE history SET value = 2 * bound WHERE run_id = 1 AND step = 4;"
      "DELETE FROM entries WHERE run_id > 1; UPDATE runs SET case_id = 'a-8-1'");
  check_has(answer_of(stored, "tuning"), "\ne,a,splitting.omega,1.5,10,7,1,0.25,1.75,");
  check_has(answer_of(stored, "bounds"), "\ne,a,residual,4,2,");
  const std::string changes = answer_of(stored, "changes");
  check_has(changes, "converged,converged,12,10,");
  CHECK(count_of(changes, "\n") == 2);
}

TEST_CASE("the manual names every table, column and saved query") {
  const Stored stored(two_methods());
  const std::string manual = stored.output_of("cat '" + (source_dir() / "docs/database.md").string() + "'");
  Database database(stored.database_file(), Database::Access::read);
  auto row = database.prepare(
      "SELECT t.name, t.type, c.name FROM sqlite_schema t, pragma_table_info(t.name) c "
      "WHERE t.type IN ('table', 'view')");
  REQUIRE(row.step());
  do {
    const auto line = manual.find("\n| `" + row.text(0) + "` | ");
    const bool is_view = row.text(1) == "view";
    REQUIRE_MESSAGE((is_view || line != manual.npos), row.text(0));
    check_has(is_view ? manual.substr(0, manual.find("## The tables"))
                      : manual.substr(line, manual.find('\n', line + 1) - line),
              '`' + row.text(2) + '`');
  } while (row.step());
  for (const auto& file : std::filesystem::directory_iterator(source_dir() / "results/queries"))
    check_has(manual, file.path().filename().string());
}

}  // namespace splitlab::test
