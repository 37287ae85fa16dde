// A result depends on the case alone: not on the run, the worker's earlier cases, --jobs or the threads.
#include <algorithm>
#include "methods.hpp"

namespace splitlab::test {

TEST_CASE("counts and residuals repeat from run to run and for any --jobs") {
  const Scratch folder;
  folder.write("grid.toml", R"(
start = ["zero", "random"]

[[problem]]
name = "elliptic"
cells = [9, 20]
k = "1 + 99*x*y"

[[problem]]
name = "convection-diffusion"
cells = 12
peclet = 100

[[method]]
solver = ["cg", "minres", "bicgstab", "gmres", "three-level", "cgls"]
splitting = ["identity", "ssor", "regulariser", "alternating-triangular"]

[[method]]
solver = ["adi", "factorised", "direct"]

[[method]]
solver = "gmres"
splitting = { name = "ssor", omega = { tune = [0.5, 1.9] } }
)");
  const auto rows_with = [&](int jobs, const char* database) {
    const Output output = shell(folder, fmt::format(R"sh(
splitlab run grid.toml --jobs {0} --db {1} >/dev/null &&
splitlab query --db {1} --format csv "SELECT case_id, status, iterations, products, solves, printf('%!.17g', residual),
  splitting_params, strategy_params FROM results ORDER BY case_id")sh",
                                                    jobs, database));
    REQUIRE_MESSAGE(output.exit_code == 0, output.err);
    return output.out;
  };
  const std::string first = rows_with(1, "first.db");
  CHECK(std::ranges::count(first, '\n') == 1 + 2 * 3 * 28);
  // Every method converges on the two elliptic problems, from both starts.
  CHECK(std::ranges::count(split_list(first), "converged") >= 2 * 2 * 28);
  CHECK(rows_with(1, "again.db") == first);
  CHECK(rows_with(3, "parallel.db") == first);
}

TEST_CASE("the answer is the same, bit for bit, on one thread and on three") {
  for (const char* solver : {"cg", "cr", "minres", "bicgstab", "gmres", "cgls", "three-level"}) {
    INFO(std::string(solver));
    // Large enough for the kernels to share their work.
    Case asked = {.problem = "poisson cells=300", .solver = solver, .stop = {.max_iterations = 4}};
    const Result serial = solve(asked);
    asked.threads = 3;
    REQUIRE(serial.iterations == 4);
    CHECK((solve(asked).y == serial.y));
  }
}

}  // namespace splitlab::test
