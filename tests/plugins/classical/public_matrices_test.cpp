#include <doctest/doctest.h>

#include "support/environment.hpp"
#include "support/solve.hpp"

namespace splitlab::test {
namespace {

TEST_CASE("public matrices solve, to the known answer of all ones") {
  const std::array<const char*, 3> runs[] = {{"real/orsirr_1.mtx", "ilu", "gmres restart=30"},
                                             {"real/1138_bus.mtx", "identity", "cg"},
                                             {"real/young1c.mtx", "identity", "gmres"},
                                             {"real/young1c.mtx", "", "direct"}};
  for (const auto& [name, splitting, solver] : runs) {
    const auto file = shared_matrix(name);
    if (!file) return;
    CAPTURE(*file);
    const auto result =
        solve({.problem = "matrix-market file=" + file->string(), .splitting = splitting, .solver = solver});
    REQUIRE(result.ended == "converged");
    REQUIRE_FALSE(result.y.empty());
    std::size_t wrong = 0;
    for (std::size_t i = 0; i < result.y.size(); ++i)
      wrong += std::hypot(result.y[i] - 1, result.y_imaginary[i]) < 1e-4 ? 0 : 1;
    CHECK(wrong == 0);
  }
}

}  // namespace
}  // namespace splitlab::test
