// The program `splitlab`. It finds the command that the first word names (see command.hpp), runs it, and
// turns exceptions into messages and exit codes.
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstring>

#include "cli/command.hpp"
#include "runner/machine.hpp"
#include "runner/processes/interrupt.hpp"

namespace splitlab {
namespace {

std::string overview() {
  std::string text =
      "Usage: splitlab COMMAND [ARGUMENT...]\n\n"
      "Runs grids of linear-solver experiments, checks every answer and prints the tables.\n\nCommands:\n";
  for (const auto& [name, command] : commands()) {
    if (!command.summary.empty()) text += fmt::format("  {:<14}{}\n", name, command.summary);
  }
  return text +
         "\n`splitlab COMMAND --help` lists a command's options; `splitlab --version` names this build.\n";
}

const Command& command_named(const std::string& name) {
  if (commands().contains(name)) return commands().at(name);
  Names valid;
  for (const auto& [known, command] : commands()) {
    if (!command.summary.empty()) valid.push_back(known);
  }
  return commands().at(match_name("command", name, valid));
}

int dispatch(const Names& words) {
  if (words.empty()) {
    fmt::print(stderr, "{}", overview());
    return exit_bad_input;
  }
  if (words[0] == "--version") {
    fmt::print("splitlab {}{}\n", version(), git_commit().empty() ? "" : " (" + git_commit() + ")");
    return exit_done;
  }
  if (words[0] == "--help" || words[0] == "-h" || words[0] == "help") {
    fmt::print("{}", words.size() > 1 ? help_of(command_named(words[1])) : overview());
    return exit_done;
  }
  const Command& command = command_named(words[0]);
  const Arguments arguments = parse_arguments(command, {words.begin() + 1, words.end()});
  if (!arguments.has("help")) return command.run(arguments);
  fmt::print("{}", help_of(command));
  return exit_done;
}

}  // namespace
}  // namespace splitlab

int main(int argc, char** argv) {
  // With this signal ignored, a write past the file-size limit fails like one to a full disk, with a message.
  std::signal(SIGXFSZ, SIG_IGN);
  try {
    const int code = splitlab::dispatch({argv + 1, argv + argc});
    if (std::fflush(stdout) == 0 && std::ferror(stdout) == 0) return code;
    std::fprintf(stderr, "splitlab: cannot write the output: %s\n", std::strerror(errno));
  } catch (const splitlab::Interrupted& interruption) {
    std::fputs("splitlab: interrupted\n", stderr);
    return interruption.exit_code;
  } catch (const std::bad_alloc&) {
    std::fputs("splitlab: out of memory\n", stderr);
    return splitlab::exit_failed;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "splitlab: %s\n", error.what());
  }
  return splitlab::exit_bad_input;
}
