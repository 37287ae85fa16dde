#pragma once

#include <sys/types.h>

// Each worker leads a process group, to which the processes that its plugins start belong too. So they can be
// ended together: a child that lived on would use a CPU, and hold the pipes of whoever called splitlab.
namespace splitlab {

/// From now on Ctrl-Z suspends this worker's group together with this process.
void add_process_group(pid_t worker);

/// Kills the worker, its group, and those of its descendants that have left the group. `is_running` is false
/// if the worker has been waited for already.
void kill_process_group(pid_t worker, bool is_running);

}  // namespace splitlab
