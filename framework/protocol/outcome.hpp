#pragma once

#include <algorithm>
#include <array>
#include <complex>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include <splitlab/core/description.hpp>
#include <splitlab/core/errors.hpp>
#include <splitlab/core/observations.hpp>
#include <splitlab/core/status.hpp>

namespace splitlab {

struct Timing {
  double setup_seconds = 0;
  double solve_seconds = 0;
};

/// One run of a tuning search.
struct Trial {
  /// The tuned values, under names such as `splitting.omega`.
  Numbers values;
  Status status = Status::error;
  /// Whether the run was stopped early because it could no longer beat the best one.
  bool pruned = false;
  std::int64_t iterations = 0;
  double seconds = 0;
  std::optional<double> residual;
};

/// How one system of a series ended.
struct SystemOutcome {
  Status status = Status::error;
  std::string message;
  std::optional<std::int64_t> iterations;
  std::optional<double> residual;
  /// The time of its solve, and of any set-up for it.
  std::optional<double> seconds;
};

/// All that is known of a case once it has ended. Every number in it is finite.
struct Outcome {
  Status status = Status::error;
  std::string message;
  /// Whether the status is `error` because of a mistake in the user's input, which gives exit code 2.
  bool bad_input = false;
  Names warnings;
  /// The message of a failure without the host's advice on what to try next. It is empty if there is no
  /// advice.
  std::string cause;
  FailureReason reason = FailureReason::unspecified;
  /// Whether the answer met its tolerance and may still be wrong, as the message then says.
  bool is_doubtful = false;
  /// Whether the status is `timeout` because of the request's `seconds_to_beat`, and not of a limit. The
  /// parent process sets this.
  bool has_lost_race = false;

  /// The parameter values that were used, indexed by Kind. They include defaults, derived and tuned values.
  std::array<Values, 4> parameters;

  std::optional<std::int64_t> iterations;
  std::optional<std::int64_t> cycles;
  /// The numbers of applications of A and of B^-1 in set-up and solve, inner ones included.
  std::optional<std::int64_t> products;
  std::optional<std::int64_t> solves;
  std::optional<double> residual;
  std::optional<double> error;
  std::optional<std::int64_t> unknowns;
  /// The grid step along x, where there is a grid.
  std::optional<double> h;
  /// The value of a tolerance that was given as a formula.
  std::optional<double> tolerance;
  std::optional<std::int64_t> peak_memory_bytes;
  /// The most memory that set-up and solve took, beyond what the problem holds.
  std::optional<std::int64_t> method_memory_bytes;

  /// The times of each repetition.
  std::vector<Timing> timings;
  std::vector<History> histories;
  std::vector<Trial> trials;
  /// The systems that were tried, if the case is a series.
  std::vector<SystemOutcome> systems;
  Numbers metrics;
  std::vector<std::complex<double>> spectrum;
  std::vector<Field> fields;

  /// A line for each matrix or vector that was read from a file.
  Names readings;
  /// Maps the paths of those files to the hashes of the bytes that were read.
  Values files_read;
  /// The libraries and Python modules that the worker has loaded since it started.
  Names loaded_files;
  /// Maps the paths of all the worker's files of code to the stamps (base/file_stamp.hpp) that they had when
  /// they were loaded.
  Values code_stamps;

  const Values& used(Kind kind) const { return parameters[static_cast<std::size_t>(kind)]; }

  /// Adds those of `added` that are not among the warnings yet.
  void add_warnings(const Names& added) {
    for (const auto& warning : added) {
      if (std::ranges::count(warnings, warning) == 0) warnings.push_back(warning);
    }
  }
};

}  // namespace splitlab
