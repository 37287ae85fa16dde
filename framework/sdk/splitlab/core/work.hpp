#pragma once

#include <atomic>
#include <cstdint>

// The columns `products` and `solves`. The host makes one WorkCounter for each run, before the method is set
// up. What a solver applies through its Setup, what a component applies through a nested one, and every
// product with a bundled problem's matrix are counted without the plugin's help. A plugin calls the count_
// functions only where it applies A or B^-1 by its own code, as a fused kernel does. They may be called on
// any thread, and count nothing under an Untimed or outside a run.
namespace splitlab {

/// Records that A, or the matrix of an inner problem, has been applied.
void count_products(std::int64_t count = 1);
/// Records that B^-1, or an inner inverse, has been applied.
void count_solves(std::int64_t count = 1);
/// Records the steps of an inner solver, for the metric `inner_iterations`.
void count_inner_iterations(std::int64_t count);

struct WorkCount {
  std::int64_t products = 0;
  std::int64_t solves = 0;
  std::int64_t inner_iterations = 0;
};

/// Receives all the work that is counted while it exists. Nothing carries over from one counter to the next.
class WorkCounter {
 public:
  WorkCounter();
  ~WorkCounter();
  WorkCounter(const WorkCounter&) = delete;
  WorkCounter& operator=(const WorkCounter&) = delete;

  WorkCount total() const;
  void add(const WorkCount& work);
  /// Returns the total, and starts again from zero.
  WorkCount take();
  /// A number that tells this counter from every other one of the process; never 0.
  std::uint32_t serial() const { return serial_; }

 private:
  std::atomic<std::int64_t> products_ = 0, solves_ = 0, inner_iterations_ = 0;
  std::uint32_t serial_;
  WorkCounter* outer_;
};

/// Calls `take` on the current run's counter. It is kept for older plugins; the host never calls it.
WorkCount take_work_count();

/// A matrix's record of whether it is the A of the current run, so that its products count. The record lapses
/// when the run ends, and a copy of the matrix does not inherit it.
class RunMembership {
 public:
  RunMembership() = default;
  RunMembership(const RunMembership& /*other*/) noexcept {}
  // NOLINTNEXTLINE(bugprone-unhandled-self-assignment): nothing is copied
  RunMembership& operator=(const RunMembership& /*other*/) noexcept { return *this; }

  void join_current_run();
  bool is_in_current_run() const;
  void count_product() const {
    if (is_in_current_run()) count_products();
  }

 private:
  /// The serial number of that run's counter.
  std::uint32_t run_ = 0;
};

}  // namespace splitlab
