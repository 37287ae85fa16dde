#pragma once

#include <filesystem>

namespace splitlab {

/// The least memory limit of this process's control group and of those above it, as a batch system or a
/// container sets them; infinity if there is none. `root` holds proc/ and sys/.
double control_group_memory_bytes(const std::filesystem::path& root = "/");

}  // namespace splitlab
