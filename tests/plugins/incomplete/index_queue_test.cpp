#include "splittings/incomplete/index_queue.hpp"

#include <doctest/doctest.h>

#include <random>
#include <set>

namespace splitlab::test {
namespace {

TEST_CASE("the queue of a row's places agrees with an ordered set, at every depth") {
  std::mt19937 random(1);
  for (const Index order : {1, 63, 64, 65, 4096, 4097, 300'000, 20'000'000}) {
    CAPTURE(order);
    IndexQueue queue(order);
    std::set<Index> truth;
    for (int round = 0; round < 300; ++round) {
      const auto anywhere = static_cast<Index>(random() % order);
      for (const Index index : {anywhere, anywhere, anywhere / 2, std::max(anywhere - 1, 0), order - 1}) {
        queue.insert(index);
        truth.insert(index);
      }
      for (auto left = random() % 10; left > 0 && !truth.empty(); --left)
        REQUIRE(queue.pop_least() == truth.extract(truth.begin()).value());
      REQUIRE(queue.empty() == truth.empty());
    }
  }
}

}  // namespace
}  // namespace splitlab::test
