#pragma once

#include <exception>

namespace splitlab {

/// The user pressed Ctrl-C, or the system asked the program to end.
struct Interrupted : std::exception {
  explicit Interrupted(int signal) : exit_code(128 + signal) {}
  const char* what() const noexcept override { return "interrupted"; }
  int exit_code;
};

/// From now on the first SIGINT or SIGTERM only makes `throw_if_interrupted` throw; a second ends the
/// program.
void catch_interrupts();
void throw_if_interrupted();

}  // namespace splitlab
