#pragma once

#include "host/stopping/measures.hpp"
#include "host/tuning.hpp"
#include "protocol/outcome.hpp"
#include "protocol/request.hpp"

namespace splitlab {

/// One run of a method, from set-up to the host's verdict.
template <class T>
struct Attempt {
  Outcome outcome;
  bool pruned = false;
  /// Finite; empty if the method could not be set up.
  Vector<T> y;
  FailureReason reason = FailureReason::unspecified;
};

/// A Failure becomes the attempt's status; any other exception passes through. One is thrown if the method
/// overwrites the problem's data.
template <class T>
Attempt<T> attempt(Baseline<T>& baseline, MethodChoice choice, Run run, const Record& record,
                   const Budget& budget = {});

}  // namespace splitlab
