#include <sched.h>

#include <array>

// Keeps this program from being pinned to one CPU. If OMP_PROC_BIND or OMP_PLACES is set, the OpenMP library,
// which the formula parser links, pins it before `main`, and every worker would inherit that. So the allowed
// CPUs are noted before any library starts, and restored afterwards.
namespace splitlab {
namespace {

std::array<cpu_set_t, 8> cpus_at_start;

void note_cpus() { sched_getaffinity(0, sizeof cpus_at_start, cpus_at_start.data()); }

/// The functions in this section run before any library's constructor.
[[gnu::used, gnu::section(".preinit_array")]] void (*before_libraries)() = note_cpus;

[[gnu::constructor]] void restore_cpus() { sched_setaffinity(0, sizeof cpus_at_start, cpus_at_start.data()); }

}  // namespace
}  // namespace splitlab
