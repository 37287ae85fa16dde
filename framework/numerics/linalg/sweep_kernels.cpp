// The parts of the tridiagonal line solvers that are not templates: the workspace of each thread, and the
// choice of strips.
#include <splitlab/grid/sweep_kernels.hpp>

#include <memory>
#include <vector>

namespace splitlab {

[[gnu::noinline]] double* thread_scratch(std::size_t count) {
  constexpr std::size_t cache_line = 64;
  thread_local std::vector<double> workspace;
  workspace.resize(std::max(workspace.size(), count + cache_line / sizeof(double)));
  void* start = workspace.data();
  std::size_t bytes = workspace.size() * sizeof(double);
  return static_cast<double*>(std::align(cache_line, count * sizeof(double), start, bytes));
}

Strips::Strips(std::size_t size, std::size_t length, std::size_t stride)
    : length_(length), stride_(stride), slabs_(size / (length * stride)) {
  const auto divide_rounding_up = [](std::size_t x, std::size_t unit) { return (x + unit - 1) / unit; };
  const std::size_t wanted = divide_rounding_up(stride, std::max(least_width, cached_numbers / length));
  width_ = lane_count * divide_rounding_up(divide_rounding_up(stride, wanted), lane_count);
  per_slab_ = divide_rounding_up(stride, width_);
}

}  // namespace splitlab
