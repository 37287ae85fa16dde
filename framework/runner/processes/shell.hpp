#pragma once

#include <string>

#include <splitlab/core/names.hpp>

// Quotes and runs shell commands.
namespace splitlab {

/// Quotes the words as a line that a POSIX shell splits into exactly these words.
std::string shell_line(const Names& words);

struct ShellOutput {
  /// The lines of standard output that are not blank, without the white space around them.
  Names lines;
  /// The exit status, as `waitpid` gives it.
  int status = 0;
};

/// Runs a line in a shell and waits for it. Throws InputError if no shell can be started.
ShellOutput run_in_shell(const std::string& line);

}  // namespace splitlab
