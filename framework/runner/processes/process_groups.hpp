#pragma once

#include <sys/types.h>

// Each worker leads a process group, which also holds the processes that its plugins start, so that they can
// be ended together. A child that lived on would use a CPU, and keep open the pipes of whoever called
// splitlab.
namespace splitlab {

/// Registers a worker's group, so that Ctrl-Z suspends it together with this process.
void add_process_group(pid_t worker);

/// Kills the worker, its group, and those of its descendants that have left the group. `is_running` is false
/// if the worker has been waited for already.
void kill_process_group(pid_t worker, bool is_running);

}  // namespace splitlab
