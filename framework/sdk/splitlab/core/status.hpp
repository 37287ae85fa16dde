#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string_view>

namespace splitlab {

/// How a run ended. The names are stored in the `status` column.
enum class Status {
  converged,
  max_iterations,
  stagnated,
  diverged,
  breakdown,
  inaccurate,
  unsupported,
  timeout,
  out_of_memory,
  crashed,
  error,
};

inline constexpr std::array<std::string_view, 11> status_names = {
    "converged",   "max_iterations", "stagnated",     "diverged", "breakdown", "inaccurate",
    "unsupported", "timeout",        "out_of_memory", "crashed",  "error"};

constexpr std::string_view name_of(Status status) { return status_names[static_cast<std::size_t>(status)]; }

constexpr std::optional<Status> status_named(std::string_view name) {
  for (std::size_t i = 0; i < status_names.size(); ++i) {
    if (status_names[i] == name) return static_cast<Status>(i);
  }
  return std::nullopt;
}

/// True for a status that says nothing about the method, so that the next `splitlab run` tries the case
/// again.
constexpr bool is_accident(Status status) {
  return status == Status::timeout || status == Status::out_of_memory || status == Status::crashed ||
         status == Status::error;
}

}  // namespace splitlab
