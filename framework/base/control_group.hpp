#pragma once

#include <filesystem>

namespace splitlab {

/// Returns the smallest memory limit of this process's Linux control group and of the groups above it, or
/// infinity if there is none. Batch systems and containers set these limits. `root` is the folder that holds
/// proc/ and sys/, which tests replace.
double control_group_memory_bytes(const std::filesystem::path& root = "/");

}  // namespace splitlab
