#pragma once

#include "host/stopping/measures.hpp"
#include "host/tuning.hpp"
#include "protocol/outcome.hpp"
#include "protocol/request.hpp"

namespace splitlab {

/// The result of one run of a method, from its set-up to the host's verdict. A case has several attempts if
/// it is tuned or repeated.
template <class T>
struct Attempt {
  Outcome outcome;
  /// True if the run was cut short by its Budget.
  bool pruned = false;
  /// The answer, which is always finite. It is empty if the method could not be set up.
  Vector<T> y;
  FailureReason reason = FailureReason::unspecified;
};

/// Builds the method, runs it from the baseline's start within `budget`, and verifies its answer. A Failure
/// becomes the attempt's status, and any other exception passes through. It throws std::runtime_error if the
/// method has overwritten the problem's data.
template <class T>
Attempt<T> attempt(Baseline<T>& baseline, MethodChoice choice, Run run, const Record& record,
                   const Budget& budget = {});

}  // namespace splitlab
