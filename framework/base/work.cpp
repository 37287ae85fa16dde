#include <splitlab/core/work.hpp>

#include <atomic>

#include <splitlab/core/stopwatch.hpp>

namespace splitlab {
namespace {

std::atomic<std::int64_t> products_counted, solves_counted, inner_iterations_counted;

void add_work(std::atomic<std::int64_t>& counter, std::int64_t count) {
  if (!Untimed::is_in_force()) counter.fetch_add(count, std::memory_order_relaxed);
}

}  // namespace

void count_products(std::int64_t count) { add_work(products_counted, count); }

void count_solves(std::int64_t count) { add_work(solves_counted, count); }

void count_inner_iterations(std::int64_t count) { add_work(inner_iterations_counted, count); }

WorkCount take_work_count() {
  return {products_counted.exchange(0), solves_counted.exchange(0), inner_iterations_counted.exchange(0)};
}

}  // namespace splitlab
