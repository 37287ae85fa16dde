#include <doctest/doctest.h>
#include <sqlite3.h>

#include <splitlab/core/errors.hpp>

#include "store/database.hpp"
#include "support/environment.hpp"

namespace splitlab {
namespace {

using Access = Database::Access;

template <class Action>
std::string refusal_of(Action action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

void execute_plainly(const std::string& file, const char* sql) {
  sqlite3* connection = nullptr;
  sqlite3_open(file.c_str(), &connection);
  CHECK(sqlite3_exec(connection, sql, nullptr, nullptr, nullptr) == SQLITE_OK);
  sqlite3_close(connection);
}

void check_left_alone(const test::Scratch& folder, const std::string& name, const std::string& expected) {
  const std::string before = folder.read(name);
  for (const Access access : {Access::read, Access::write}) {
    const std::string message = refusal_of([&] { Database(folder / name, access).check_integrity(); });
    CHECK_MESSAGE(test::contains(message, expected), message);
    CHECK(folder.read(name) == before);
    CHECK_FALSE(std::filesystem::exists(folder / (name + "-wal")));
  }
}

TEST_CASE("a new database is marked as ours, under any name") {
  const test::Scratch folder;
  const std::string file = folder / "новая папка/a?b#c%20.db";
  CHECK(test::contains(refusal_of([&] { Database(file, Access::read); }), "there is no database"));
  CHECK(Database(file, Access::write).prepare("SELECT count(*) FROM results").single() == SqlValue(0));
  REQUIRE(std::filesystem::exists(file));
  Database database(file, Access::read);
  CHECK(database.prepare("PRAGMA application_id").single() == SqlValue(Database::application_id));
  CHECK(database.prepare("PRAGMA user_version").single() == SqlValue(3));
}

TEST_CASE("a file that is not ours to use is refused and left as it was") {
  const test::Scratch folder;
  folder.write("text.db", "a thesis, saved under the wrong name");
  check_left_alone(folder, "text.db", "is not a splitlab database");
  folder.write("byte.db", "x");
  check_left_alone(folder, "byte.db", "is not a splitlab database");

  execute_plainly(folder / "foreign.db", "CREATE TABLE results (grade)");
  check_left_alone(folder, "foreign.db", "is not a splitlab database");

  Database(folder / "newer.db", Access::write).execute("PRAGMA user_version = 99");
  check_left_alone(folder, "newer.db", "format version 99, from a newer splitlab");

  Database(folder / "good.db", Access::write).check_integrity();
  std::string bytes = folder.read("good.db");
  folder.write("cut.db", bytes.substr(0, bytes.size() / 2));
  check_left_alone(folder, "cut.db", "corrupt");
  folder.write("scribbled.db", bytes.replace(4096, 4096, 4096, '\xff'));
  check_left_alone(folder, "scribbled.db", "corrupt");
}

TEST_CASE("reading migrates a private copy of an older format") {
  const test::Scratch folder;
  Database database(folder.write("empty.db", ""), Access::read);
  CHECK(database.prepare("SELECT count(*) FROM results").single() == SqlValue(0));
  CHECK(folder.read("empty.db").empty());
}

TEST_CASE("a transaction that is not committed leaves nothing") {
  Database database(":memory:", Access::write);
  {
    const Transaction transaction(database);
    database.execute("INSERT INTO metrics VALUES (1, 'm', 2)");
  }
  CHECK(database.prepare("SELECT count(*) FROM metrics").single() == SqlValue(0));
}

TEST_CASE("guarded SQL reads, and does nothing else") {
  const test::Scratch folder;
  Database(folder / "r.db", Access::write).execute("INSERT INTO metrics VALUES (1, 'm', 2)");
  const std::string before = folder.read("r.db");
  {
    Database database(folder / "r.db", Access::read);
    CHECK(database.prepare_read_only("SELECT sum(value) FROM json_each('[1, 2]'); -- three").single() ==
          SqlValue(3));
    CHECK(database.prepare_read_only("PRAGMA integrity_check").single() == SqlValue("ok"));
    const auto check_refused = [&](const std::string& sql, const std::string& reason) {
      const std::string message = refusal_of([&] { database.prepare_read_only(sql).all(); });
      CHECK_MESSAGE(test::contains(message, reason), sql, ": ", message);
    };
    for (const std::string& sql : Names{
             "DELETE FROM metrics", "WITH t AS (SELECT 1) UPDATE metrics SET value = 3 RETURNING value",
             "DROP VIEW results", "CREATE TEMP TABLE t (a)", "ATTACH '" + folder / "other.db" + "' AS other",
             "VACUUM INTO '" + folder / "other.db" + "'", "PRAGMA user_version = 5",
             "PRAGMA writable_schema = 1", "SELECT 1; DELETE FROM metrics", "BEGIN"})
      check_refused(sql, "SQL is read-only here");
    check_refused("SELECT load_extension('absent')", "not authorized to use function");
    check_refused("SELECT 1; SELECT 2", "give one statement");
    check_refused("", "there is no statement");
    const char* endless =
        "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT count(*) FROM n";
    CHECK(test::contains(refusal_of([&] { database.prepare_read_only(endless, 0.05).all(); }),
                         "time limit of 0.05 s"));
  }
  CHECK(folder.read("r.db") == before);
  CHECK_FALSE(std::filesystem::exists(folder / "other.db"));
}

}  // namespace
}  // namespace splitlab
