#pragma once

#include <splitlab/grid/sweep_kernels.hpp>

#include "band.hpp"

namespace splitlab::grid_solvers {

/// The monotone sweep on many independent systems, a bundle of eight at a time, with one system in each SIMD
/// lane. Returns false if a row is not diagonally dominant or a pivot is zero. Each bundle is tested just
/// before it is swept, so that its diagonals are read from memory only once.
inline bool sweep_in_lanes(const Diagonals<double>& band, const double* f, double* y) {
  const std::size_t n = band.order;
  const std::size_t systems = band.systems();
  const auto sweep_bundle = [=, &band](std::size_t first) {
    const std::size_t end = std::min(first + lane_count, systems);
    if (count_non_dominant_rows(band, first * n, end * n) > 0) return false;
    const auto bundle = [=](auto* numbers) { return Bundle(numbers + first * n, n, end - first); };
    BundleSweep sweep(n);
    const auto eliminate = [&](std::size_t i, const Lanes& lower, const Lanes& main, const Lanes& upper,
                               const Lanes& rhs) {
      sweep.eliminate(i, {-lower, main, -upper, Lanes::all(1)}, rhs);
    };
    read_forward(n, eliminate, bundle(band.lower.memptr()), bundle(band.main.memptr()),
                 bundle(band.upper.memptr()), bundle(f));
    sweep.substitute(bundle(y));
    // A zero pivot leaves an infinity, which back substitution carries to the first unknown of its system.
    for (std::size_t system = first; system < end; ++system) {
      if (!std::isfinite(y[system * n])) return false;
    }
    return true;
  };
  const auto count_failures = [=](std::size_t begin, std::size_t end) {
    for (std::size_t bundle = begin; bundle < end; ++bundle) {
      if (!sweep_bundle(bundle * lane_count)) return 1;
    }
    return 0;
  };
  return sum_over_ranges((systems + lane_count - 1) / lane_count, count_failures, lane_count * n) == 0;
}

}  // namespace splitlab::grid_solvers
