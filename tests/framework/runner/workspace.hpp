#pragma once

#include <doctest/doctest.h>
#include <sqlite3.h>
#include <unistd.h>

#include <array>
#include <string>
#include <vector>

#include "support/environment.hpp"

namespace splitlab::test {

inline const std::string small_problem =
    "[[problem]]\nname = 'convection-diffusion'\ncells = 4\npeclet = 10\n";

/// A prefix for a command, whose file locks then fail as they do on some network file systems. With the error
/// 0 they all succeed and no other process's show, as on another machine whose locks are local.
inline std::string without_locks(int error) {
  return "ASAN_OPTIONS=verify_asan_link_order=0 LD_PRELOAD=$fixtures/libno_locks.so LOCK_ERROR=" +
         std::to_string(error) + " ";
}

/// A folder in which to run splitlab as a user would, with its own copy of the faulty plugin.
class Workspace : public Scratch {
 public:
  Workspace() { std::filesystem::copy(build_dir() / "tests/framework/runner/faulty", path() / "plugins"); }

  Output run(const std::string& command) const {
    return shell(*this,
                 "export SPLITLAB_PLUGIN_PATH=$PWD/plugins PATH=$PWD/bin:$PATH\nulimit -c 0\n"
                 "fixtures=$SPLITLAB_BUILD_DIR/tests/framework/runner/fixtures\n" +
                     wait_until + command);
  }

  /// Checks the exit code, and that the messages hold `text`.
  Output expect(int exit_code, const std::string& command, const std::string& text = "") const {
    Output output = run(command);
    INFO(command, "\n", output.out, output.err);
    CHECK(output.exit_code == exit_code);
    CHECK_MESSAGE(contains(output.err, text), text);
    return output;
  }

  /// The rows, as in "a,1;b,2;". The SQL must have no double quote.
  std::string rows(const std::string& sql, const std::string& database = "results/results.db") const {
    return expect(0, "set -o pipefail; splitlab query --format csv --db " + database + " \"" + sql +
                         "\" | tail -n +2 | tr '\\n' ';'")
        .out;
  }

  /// Changes the database as no command of splitlab would.
  void execute(const std::string& sql) const {
    sqlite3* database = nullptr;
    sqlite3_open((*this / "results/results.db").c_str(), &database);
    CHECK(sqlite3_exec(database, sql.c_str(), nullptr, nullptr, nullptr) == SQLITE_OK);
    sqlite3_close(database);
  }

  /// A prefix for a command. Root ignores permissions until it gives up the right to.
  static std::string bound_by_permissions() {
    const std::string rights = "=-dac_override,-dac_read_search ";
    return geteuid() == 0 ? "setpriv --bounding-set" + rights + "--inh-caps" + rights : "";
  }

  /// Writes e.toml: `count` cases, which take `pause` milliseconds each.
  void write_grid(int count, int pause) const {
    write("e.toml", small_problem + "[[method]]\nsolver = {name = 'faulty', pause = " +
                        std::to_string(pause) + ", copy = {from = 1, to = " + std::to_string(count) + "}}\n");
  }

 private:
  /// `wait_until COMMAND...` gives up after a minute.
  inline static const std::string wait_until =
      "wait_until() { for _ in {1..3000}; do \"$@\" && return; sleep 0.02; done; echo \"never: $*\" >&2; "
      "exit 98; }\n";
};

}  // namespace splitlab::test
