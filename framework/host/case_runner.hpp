#pragma once

#include "host/case.hpp"
#include "host/run_case.hpp"

namespace splitlab {

/// The second stage of running a case: tunes, repeats, verifies and assesses its method on the built problem,
/// and writes the answer.
Outcome run_built_case(BuiltProblem& built, const Observer& observer);

}  // namespace splitlab
