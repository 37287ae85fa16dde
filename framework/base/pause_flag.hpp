#pragma once

#include <atomic>

namespace splitlab {

/// Makes Untimed record in `flag` whether the main thread's clock stands still, so that another process can
/// see it. Call it before any other thread starts.
void share_pause_flag(std::atomic<bool>& flag);

}  // namespace splitlab
