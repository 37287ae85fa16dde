#include "framework/runner/workspace.hpp"

namespace splitlab::test {
namespace {

/// `has_ended FILE` is true once the process whose id is in the file is gone, or is a zombie.
const std::string process_states = R"sh(
state_of() { sed -E 's/.*\) (.).*/\1/' "/proc/$(cat "$1")/stat" 2>/dev/null; }
has_ended() { [[ -s $1 && $(state_of "$1") =~ ^Z?$ ]]; }
is_in_state() { [[ $(state_of "$1") == "$2" ]]; }
)sh";

const std::string start_children = "sleep 300 & echo $! >child; (setsid sleep 300 & echo $! >daemon)\n";

std::string solve_with_children(const std::string& fault) {
  return "splitlab solve --problem poisson cells=4 --solver faulty 'command=sh start' fault=" + fault;
}

TEST_CASE("a forked child that returns into the worker answers for no case") {
  const Workspace here;
  here.write("e.toml",
             "[[problem]]\nname = 'poisson'\ncells = [3, 4, 5, 6, 7, 8]\n"
             "[[method]]\nsolver = {name = 'faulty', fault = 'fork', pause = 100}");
  here.expect(0, "splitlab run e.toml", "6 computed");
  CHECK(here.rows("SELECT unknowns FROM results ORDER BY position") == "4;9;16;25;36;49;");
}

TEST_CASE("a plugin's processes end with the worker, at a time limit and after a result") {
  const Workspace here;
  here.write("start", start_children);
  const std::string both_end = "\nwait_until has_ended child; wait_until has_ended daemon; rm child daemon";
  here.expect(0, process_states + solve_with_children("hang --time-limit 2") + both_end, "time limit");
  here.expect(0, process_states + solve_with_children("none") + both_end);
}

TEST_CASE("a plugin's child ends when the worker crashes or the runner is killed") {
  const Workspace here;
  here.write("start", "sleep 300 & echo $! >child\n");
  here.expect(0, process_states + solve_with_children("exit") + "; wait_until has_ended child; rm child",
              "crashed");
  here.expect(0, process_states + solve_with_children("hang") +
                     " & wait_until test -s child; kill -9 $!; wait_until has_ended child");
}

TEST_CASE("Ctrl-Z suspends the worker with the runner") {
  const Workspace here;
  here.write("start", "echo $PPID >worker\n");
  here.expect(0, process_states + R"sh(set -m
    splitlab solve --problem poisson cells=4 --solver faulty 'command=. ./start' fault=hang & runner=$!
    trap 'kill -9 $runner' EXIT
    wait_until test -s worker
    kill -TSTP $runner; sleep 0.2; wait_until is_in_state worker T
    kill -CONT $runner; wait_until is_in_state worker S)sh");
}

}  // namespace
}  // namespace splitlab::test
