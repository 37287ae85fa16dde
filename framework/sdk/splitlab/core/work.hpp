#pragma once

#include <cstdint>

// The columns `products` and `solves`. What a solver applies through its Setup, and what a component applies
// through a nested one, is counted for it. Only a method that reaches A or B^-1 by another road, such as a
// fused kernel or the parts of A, calls these. They may be called on any thread, and count nothing under an
// Untimed.
namespace splitlab {

/// A, or the matrix of an inner problem, has been applied.
void count_products(std::int64_t count = 1);
/// B^-1, or an inner inverse, has been applied.
void count_solves(std::int64_t count = 1);
/// An inner solver has taken steps: the metric `inner_iterations`.
void count_inner_iterations(std::int64_t count);

struct WorkCount {
  std::int64_t products = 0;
  std::int64_t solves = 0;
  std::int64_t inner_iterations = 0;
};

/// What has been counted since the last call.
WorkCount take_work_count();

}  // namespace splitlab
