#include <doctest/doctest.h>
#include <fmt/core.h>

#include <splitlab/capabilities/grid.hpp>
#include <splitlab/linalg/factorisation.hpp>

#include "support/components.hpp"

namespace splitlab::test {
namespace {

TEST_CASE("with a constant velocity, upwinding is the textbook's one-sided difference") {
  const Components<> flow({"convection-diffusion cells=4 peclet=10 v1=2 v2=-3 scheme=upwind"});
  CHECK(capability<HasGrid>(flow.problem()) != nullptr);
  const Sparse<double>& a = flow.matrix().entries();
  const double h = 0.25;
  for (Index node = 0; node < 9; ++node) CHECK(a.at(node, node) == doctest::Approx(0.4 + 5 * h));
  CHECK(a.at(4, 3) == doctest::Approx(-0.1 - 2 * h));
  CHECK(a.at(4, 5) == doctest::Approx(-0.1));
  CHECK(a.at(4, 1) == doctest::Approx(-0.1));
  CHECK(a.at(4, 7) == doctest::Approx(-0.1 - 3 * h));
}

TEST_CASE("upwinding gives an M-matrix at any Peclet number, and central differences do not") {
  for (const std::string scheme : {"upwind", "central"}) {
    const Components<> flow({"convection-diffusion cells=12 field=2 peclet=1e6 scheme=" + scheme});
    Vector<double> unit(121);
    unit[60] = 1;
    const Vector<double> green = (*lu(flow.matrix().entries()))(unit);
    CHECK((green.min() >= -1e-12 * green.max()) == (scheme == "upwind"));
  }
}

TEST_CASE("upwinding is of first order, with a compressible velocity and on a rectangle too") {
  for (const std::string flow : {"field=1", "field=2", "v1=x*x v2=sin(y) length_y=2"}) {
    const auto error = [&](int cells) {
      const auto problem =
          fmt::format("convection-diffusion scheme=upwind peclet=10 cells={} {}", cells, flow);
      return solve({.problem = problem, .solver = "direct"}).error.value();
    };
    CHECK(error(64) / error(128) == doctest::Approx(2).epsilon(0.04));
  }
}

TEST_CASE("the equilibrated system has the solution D^1/2 u") {
  const std::string problem = "convection-diffusion cells=6 field=2";
  const Result plain = solve({.problem = problem, .solver = "direct"});
  const Result scaled = solve({.problem = problem + " scaling=equilibrated", .solver = "direct"});
  std::vector<double> sums(25);
  Components<>({problem}).matrix().entries().for_each(
      [&](Index row, Index, double value) { sums[row] += std::abs(value); });
  REQUIRE(plain.ended == "converged");
  for (std::size_t node = 0; node < sums.size(); ++node)
    CHECK(scaled.y.at(node) / plain.y.at(node) == doctest::Approx(std::sqrt(sums[node])).epsilon(1e-10));
}

TEST_CASE("DKM inverts its B on grids of any shape, and where the flow is at rest") {
  for (const std::string grid :
       {"cells=2 cells_y=9", "cells=9 cells_y=2", "cells=3", "cells=40 cells_y=7 field=2",
        "cells=17 v1=y>0.5", "cells=150 cells_y=131"}) {
    INFO(grid);
    Components<> flow({"convection-diffusion peclet=1e4 " + grid, "dkm"});
    const Splitting<double>& b = flow.splitting();
    const Vector<double> x = random_vector<double>(b.rows());
    Vector<double> image(b.rows());
    b.multiply(b(x), image);
    CHECK(norm<double>(image - x) < 1e-10 * norm(x));
  }
}

TEST_CASE("Example 2 can repeat one block of E, and draw M's entries from [0, 1)") {
  for (const bool reading : {true, false}) {
    const Components<> example({std::string("golub-greif blocks=2 constraints=50 form=symmetric") +
                                (reading ? " repeated=true entries=uniform" : "")});
    const Sparse<double>& k = example.matrix().entries();
    bool repeats = true, is_uniform = true;
    k.for_each([&](Index row, Index column, double value) {
      if (row >= 100) repeats = repeats && value == k.at(row, (column + 50) % 100);
      if (row < column && column < 100) is_uniform = is_uniform && value >= 0 && value < 1;
    });
    CHECK(repeats == reading);
    CHECK(is_uniform == reading);
  }
}

}  // namespace
}  // namespace splitlab::test
