#pragma once

#include <exception>

namespace splitlab {

/// Thrown when the user has pressed Ctrl-C, or the system has asked the program to end.
struct Interrupted : std::exception {
  explicit Interrupted(int signal) : exit_code(128 + signal) {}
  const char* what() const noexcept override { return "interrupted"; }
  int exit_code;
};

/// After this call, the first SIGINT or SIGTERM only makes `throw_if_interrupted` throw, so that the program
/// can stop in good order. A second one ends it at once.
void catch_interrupts();
void throw_if_interrupted();

}  // namespace splitlab
