#pragma once

#include "protocol/outcome.hpp"

namespace splitlab {

/// Sets the status, message, iterations and residual of a series from `outcome.systems`: the sum of the
/// steps, and the worst status and residual. The message names the systems that failed, and those of all
/// `count` that were not tried.
void summarise_series(Outcome& outcome, std::size_t count);

}  // namespace splitlab
