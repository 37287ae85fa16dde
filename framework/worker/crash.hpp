#pragma once

#include <cstdint>

namespace splitlab {

/// Installs a handler by which a fatal signal sends the parent a CrashSite before it ends the process.
void install_crash_handler();

/// Sets the number of the task that a CrashSite would answer.
void set_task_for_crash_reports(std::uint64_t task_number);

}  // namespace splitlab
