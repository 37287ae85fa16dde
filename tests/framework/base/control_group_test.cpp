#include "base/control_group.hpp"

#include <doctest/doctest.h>

#include <cmath>

#include "support/environment.hpp"

namespace splitlab {
namespace {

TEST_CASE("the memory limit is the least on the way from the root to this process's group") {
  const test::Scratch root;
  CHECK(std::isinf(control_group_memory_bytes(root.path())));

  SUBCASE("version 2") {
    root.write("proc/self/cgroup", "0::/slurm/job_7/step_batch\n");
    root.write("sys/fs/cgroup/slurm/memory.max", "9000\n");
    root.write("sys/fs/cgroup/slurm/job_7/memory.max", "4000\n");
    root.write("sys/fs/cgroup/slurm/job_7/step_batch/memory.max", "max\n");
    root.write("sys/fs/cgroup/slurm/job_8/memory.max", "1000\n");
  }
  SUBCASE("version 1") {
    root.write("proc/self/cgroup", "5:cpu,cpuacct:/other\n4:memory:/slurm/job_7\n0::/\n");
    root.write("sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n");
    root.write("sys/fs/cgroup/memory/slurm/job_7/memory.limit_in_bytes", "4000\n");
    root.write("sys/fs/cgroup/memory/other/memory.limit_in_bytes", "1000\n");
  }
  SUBCASE("a container that sees its own group as the root") {
    root.write("proc/self/cgroup", "0::/docker/abc\n");
    root.write("sys/fs/cgroup/memory.max", "4000\n");
  }
  CHECK(control_group_memory_bytes(root.path()) == 4000);
}

}  // namespace
}  // namespace splitlab
