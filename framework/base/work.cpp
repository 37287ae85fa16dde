// Counts the products, solves and inner iterations of a run, in the WorkCounter that was created last.
#include <splitlab/core/work.hpp>

#include <utility>

#include <splitlab/core/stopwatch.hpp>

namespace splitlab {
namespace {

WorkCounter* current_counter = nullptr;
std::uint32_t counters_made = 0;

void count_work(const WorkCount& work) {
  if (current_counter != nullptr && !Untimed::is_in_force()) current_counter->add(work);
}

}  // namespace

void count_products(std::int64_t count) { count_work({.products = count}); }

void count_solves(std::int64_t count) { count_work({.solves = count}); }

void count_inner_iterations(std::int64_t count) { count_work({.inner_iterations = count}); }

WorkCounter::WorkCounter() : serial_(++counters_made), outer_(std::exchange(current_counter, this)) {}

WorkCounter::~WorkCounter() { current_counter = outer_; }

WorkCount WorkCounter::total() const { return {products_, solves_, inner_iterations_}; }

void WorkCounter::add(const WorkCount& work) {
  if (work.products != 0) products_ += work.products;
  if (work.solves != 0) solves_ += work.solves;
  if (work.inner_iterations != 0) inner_iterations_ += work.inner_iterations;
}

WorkCount WorkCounter::take() {
  return {products_.exchange(0), solves_.exchange(0), inner_iterations_.exchange(0)};
}

WorkCount take_work_count() { return current_counter != nullptr ? current_counter->take() : WorkCount(); }

void RunMembership::join_current_run() {
  // Several threads may call this for a matrix that they share. It has then joined already, and writing to it
  // again would be a data race.
  if (current_counter != nullptr && !is_in_current_run()) run_ = current_counter->serial();
}

bool RunMembership::is_in_current_run() const {
  return current_counter != nullptr && run_ == current_counter->serial();
}

}  // namespace splitlab
