#pragma once

#include <splitlab/capabilities/series.hpp>

#include "host/attempt.hpp"

namespace splitlab {

/// Called after each system of a series has been verified, outside the timed region. It may add to the
/// attempt's outcome.
template <class T>
using SystemHandler = std::function<void(Baseline<T>& baseline, Attempt<T>& attempt)>;

/// Solves the systems of a series in turn by `method`, as the request's `start` and `rebuild` say. `start` is
/// the first system's. `report` gets each system's row as soon as it is known.
///
/// The attempt has the sums of the systems' times and counts, and no answer. After a failure the series goes
/// on, unless the later systems depend on the failed one or would fail in the same way, or there is a budget.
template <class T>
Attempt<T> run_series(const HasSeries<T>& series, MethodRun<T>& method, const Request& request,
                      const Vector<T>& start, const Record& record, const Budget& budget,
                      const SystemHandler<T>& handle,
                      const std::function<void(const SystemOutcome&)>& report);

}  // namespace splitlab
