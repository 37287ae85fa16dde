#pragma once

#include <omp.h>

#include <algorithm>
#include <array>
#include <complex>
#include <cstddef>

// Helpers for hot loops. Write such a loop as a lambda that captures its pointers by value and marks its
// inner loop `#pragma omp simd`. It is compiled once for each x86-64 level, and the version that suits the
// CPU is chosen at run time.
namespace splitlab {

#pragma omp declare reduction(+ : std::complex<double> : omp_out += omp_in)

#if defined(__x86_64__) && !defined(__clang__) && !defined(__SANITIZE_ADDRESS__)
#define SPLITLAB_FOR_EACH_CPU \
  [[gnu::flatten, gnu::target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")]]
#else
#define SPLITLAB_FOR_EACH_CPU
#endif

/// Calls body(arguments...) as compiled for this CPU. The body must not throw.
template <class Body, class... Arguments>
SPLITLAB_FOR_EACH_CPU auto vectorised(Body body, Arguments... arguments) {
  return body(arguments...);
}

/// Below this many scalars, waking a thread costs more than it saves.
inline constexpr std::size_t least_parallel_work = 32768;

/// The first index of range k, when [0, count) is cut into `ranges` ranges. Long ranges begin at a multiple
/// of 8, which keeps their loads aligned.
inline std::size_t range_start(std::size_t count, std::size_t k, std::size_t ranges) {
  const std::size_t start = count * k / ranges;
  return k == ranges || count < 1024 * ranges ? start : start / 8 * 8;
}

/// Calls body(begin, end) on ranges that cover [0, count), on all threads. One item costs as much as `weight`
/// scalars do.
template <class Body>
void for_ranges(std::size_t count, const Body& body, std::size_t weight = 1) {
  if (count * weight < least_parallel_work || omp_get_max_threads() == 1) {
    return vectorised(body, std::size_t{0}, count);
  }
#pragma omp parallel
  {
    const auto thread = static_cast<std::size_t>(omp_get_thread_num());
    const auto threads = static_cast<std::size_t>(omp_get_num_threads());
    vectorised(body, range_start(count, thread, threads), range_start(count, thread + 1, threads));
  }
}

/// The sum of body(begin, end) over ranges that cover [0, count). The ranges depend on the size alone, so the
/// rounding is the same on any number of threads.
template <class Body>
auto sum_over_ranges(std::size_t count, const Body& body, std::size_t weight = 1) {
  if (count * weight < least_parallel_work) return vectorised(body, std::size_t{0}, count);
  constexpr std::size_t most_ranges = 64;
  const std::size_t ranges = std::min({most_ranges, count, 2 * (count * weight / least_parallel_work)});
  std::array<decltype(body(count, count)), most_ranges> sums{};
#pragma omp parallel for schedule(static) if (omp_get_max_threads() > 1)
  for (std::size_t k = 0; k < ranges; ++k)
    sums[k] = vectorised(body, range_start(count, k, ranges), range_start(count, k + 1, ranges));
  for (std::size_t k = 1; k < ranges; ++k) sums[0] += sums[k];
  return sums[0];
}

}  // namespace splitlab
