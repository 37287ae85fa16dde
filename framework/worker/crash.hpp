#pragma once

#include <cstdint>

namespace splitlab {

/// From now on a fatal signal sends the parent a CrashSite before it ends the process.
void report_crashes();

/// Names the task that a CrashSite will answer.
void charge_crashes_to(std::uint64_t task_number);

}  // namespace splitlab
