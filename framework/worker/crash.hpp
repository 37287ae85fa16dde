#pragma once

namespace splitlab {

/// From now on a fatal signal sends the parent a CrashSite before it ends the process.
void report_crashes();

}  // namespace splitlab
