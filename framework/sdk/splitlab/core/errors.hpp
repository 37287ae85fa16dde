#pragma once

#include <fmt/core.h>

#include <stdexcept>
#include <string>
#include <utility>

#include <splitlab/core/status.hpp>

namespace splitlab {

/// The user's mistake, in a command, a file or a value: exit code 2.
class InputError : public std::runtime_error {
 public:
  template <class... Args>
  explicit InputError(fmt::format_string<Args...> format, Args&&... args)
      : std::runtime_error(fmt::format(format, std::forward<Args>(args)...)) {}
};

/// The cause of a Failure, where the host can use it to advise the user. The host never reads a message.
enum class FailureReason {
  unspecified,
  /// The method needs a Hermitian A or B, and did not get one.
  not_hermitian,
  /// The method needs one fixed B, and the splitting varies from step to step.
  variable_splitting,
  /// Rounding errors keep the iteration from reaching its tolerance.
  rounding_errors,
  /// The system has no solution, and the iterate is its least-squares solution.
  inconsistent_system,
};

/// Ends a case with a status and a message. The host stores it as the result of the case, not as an error.
class Failure : public std::runtime_error {
 public:
  Failure(Status status, const std::string& message, FailureReason reason = FailureReason::unspecified)
      : std::runtime_error(message), status_(status), reason_(reason) {}
  Status status() const { return status_; }
  FailureReason reason() const { return reason_; }

 private:
  Status status_;
  FailureReason reason_;
};

/// Thrown when the components cannot work together, or cannot work on this problem.
class Unsupported : public Failure {
 public:
  template <class... Args>
  Unsupported(FailureReason reason, fmt::format_string<Args...> format, Args&&... args)
      : Failure(Status::unsupported, fmt::format(format, std::forward<Args>(args)...), reason) {}
  template <class... Args>
  explicit Unsupported(fmt::format_string<Args...> format, Args&&... args)
      : Failure(Status::unsupported, fmt::format(format, std::forward<Args>(args)...)) {}
};

/// Thrown when a method meets a zero pivot, an indefinite inner product or the like, and cannot go on.
class Breakdown : public Failure {
 public:
  template <class... Args>
  Breakdown(FailureReason reason, fmt::format_string<Args...> format, Args&&... args)
      : Failure(Status::breakdown, fmt::format(format, std::forward<Args>(args)...), reason) {}
  template <class... Args>
  explicit Breakdown(fmt::format_string<Args...> format, Args&&... args)
      : Failure(Status::breakdown, fmt::format(format, std::forward<Args>(args)...)) {}
};

}  // namespace splitlab
