#include "base/control_group.hpp"

#include <algorithm>
#include <fstream>
#include <limits>
#include <string>

namespace splitlab {
namespace {

/// Returns the smallest limit in `file` along the path from the root `folder` down to `group`. Every level
/// counts: Slurm limits the job and runs its tasks in groups below it, and a container may show only the top
/// folder.
double least_limit_down_to(const std::filesystem::path& group, std::filesystem::path folder,
                           const char* file) {
  double least = std::numeric_limits<double>::infinity();
  for (const auto& part : group) {
    folder /= part.relative_path();
    if (double bytes = 0; std::ifstream(folder / file) >> bytes) least = std::min(least, bytes);
  }
  return least;
}

}  // namespace

double control_group_memory_bytes(const std::filesystem::path& root) {
  // The process's group in version 2 ("unified") and in version 1 ("legacy") of the kernel's interface.
  std::string unified = "/", legacy = "/";
  std::ifstream groups(root / "proc/self/cgroup");
  for (std::string id, controllers, group; std::getline(groups, id, ':') &&
                                           std::getline(groups, controllers, ':') &&
                                           std::getline(groups, group);) {
    if (controllers.empty()) unified = group;
    if (("," + controllers + ",").find(",memory,") != std::string::npos) legacy = group;
  }
  return std::min(least_limit_down_to(unified, root / "sys/fs/cgroup", "memory.max"),
                  least_limit_down_to(legacy, root / "sys/fs/cgroup/memory", "memory.limit_in_bytes"));
}

}  // namespace splitlab
