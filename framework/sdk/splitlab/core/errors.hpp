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

/// Ends a case with a status and its reason. It is a result, not an error.
class Failure : public std::runtime_error {
 public:
  Failure(Status status, const std::string& reason) : std::runtime_error(reason), status_(status) {}
  Status status() const { return status_; }

 private:
  Status status_;
};

/// The components cannot work together, or not on this problem.
class Unsupported : public Failure {
 public:
  template <class... Args>
  explicit Unsupported(fmt::format_string<Args...> format, Args&&... args)
      : Failure(Status::unsupported, fmt::format(format, std::forward<Args>(args)...)) {}
};

/// The method met a zero pivot, an indefinite form or the like.
class Breakdown : public Failure {
 public:
  template <class... Args>
  explicit Breakdown(fmt::format_string<Args...> format, Args&&... args)
      : Failure(Status::breakdown, fmt::format(format, std::forward<Args>(args)...)) {}
};

}  // namespace splitlab
