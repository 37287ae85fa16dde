#pragma once

#include <doctest/doctest.h>

#include "host/run_case.hpp"
#include "support/environment.hpp"
#include "support/solve.hpp"

// What the tests of PETSc share. Their cases run as an experiment file would ask for them.
namespace splitlab::test {

inline bool has_petsc() {
  const bool is_built = std::filesystem::exists(build_dir() / "lib/splitlab/plugins/petsc-solvers.so");
  if (!is_built) skip("PETSc is not installed");
  return is_built;
}

/// Runs a case in which the parameter `path` of one component is `options`, a text with spaces in it.
inline Outcome with_options(const Case& asked, Kind kind, const std::string& path,
                            const std::string& options) {
  Request request = request_for(asked);
  request.choice(kind).values[path] = options;
  return run_case(request, {});
}

inline Outcome petsc(const std::string& problem, const std::string& options, const Stopping& stop = {}) {
  return with_options({.problem = problem, .solver = "petsc", .stop = stop}, Kind::solver, "options",
                      options);
}

/// The steps of a case, which must have converged. Two failed cases would have equal, empty, counts.
inline std::int64_t steps(const Outcome& outcome) {
  REQUIRE_MESSAGE(outcome.status == Status::converged, outcome.message);
  return outcome.iterations.value();
}

}  // namespace splitlab::test
