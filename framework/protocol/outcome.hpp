#pragma once

#include <array>
#include <complex>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include <splitlab/core/description.hpp>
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
  /// Stopped because it could no longer win.
  bool pruned = false;
  std::int64_t iterations = 0;
  double seconds = 0;
  std::optional<double> residual;
};

/// All that is known of a case once it has ended. Every number in it is finite.
struct Outcome {
  Status status = Status::error;
  std::string message;
  /// The status is `error`, and the cause is in the user's input: exit code 2.
  bool bad_input = false;
  Names warnings;

  /// The values used, by Kind: defaults, derived and tuned values included.
  std::array<Values, 4> parameters;

  std::optional<std::int64_t> iterations;
  std::optional<std::int64_t> cycles;
  /// Applications of A and of B^-1 in set-up and solve, inner ones included.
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

  /// One for each repetition.
  std::vector<Timing> timings;
  std::vector<History> histories;
  std::vector<Trial> trials;
  Numbers metrics;
  std::vector<std::complex<double>> spectrum;
  std::vector<Field> fields;

  /// A line for each matrix or vector that was read from a file.
  Names readings;
  /// From the paths of those files to the hashes of the bytes that were read.
  Values files_read;
  /// The files of code that the worker has loaded since it started.
  Names loaded_files;
  /// From the paths of all its files of code to the stamps that they bore when they were loaded.
  Values code_stamps;

  const Values& used(Kind kind) const { return parameters[static_cast<std::size_t>(kind)]; }
};

}  // namespace splitlab
