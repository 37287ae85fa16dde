// Example 1, PTKM, USOR and GMRES(10) written out once more, sharing no code with the product.
#include <doctest/doctest.h>
#include <fmt/core.h>

#include <array>
#include <cmath>
#include <functional>
#include <numbers>
#include <numeric>

#include "support/solve.hpp"

namespace splitlab::test {
namespace {

using Nodal = std::vector<double>;
using Map = std::function<Nodal(const Nodal&)>;

double inner(const Nodal& x, const Nodal& y) {
  return std::inner_product(x.begin(), x.end(), y.begin(), 0.0);
}

void add(double factor, const Nodal& x, Nodal& y) {
  for (std::size_t k = 0; k < x.size(); ++k) y[k] += factor * x[k];
}

/// The first field on 32 x 32 cells at Pe = 1000, with each row multiplied by h^2.
struct Example1 {
  static constexpr int side = 31, order = side * side;
  static constexpr double h = 1.0 / 32, diffusion = 1e-3;

  /// Calls visit(neighbour, entry of A1) for the neighbours of a node.
  template <class Visit>
  static void for_neighbours(int node, Visit visit) {
    const int i = node % side, j = node / side;
    const double x = (i + 1) * h, y = (j + 1) * h;
    if (j > 0) visit(node - side, -h / 2 * (x - y + h / 2));
    if (i > 0) visit(node - 1, -h / 2 * (x + y - h / 2));
    if (i < side - 1) visit(node + 1, h / 2 * (x + y + h / 2));
    if (j < side - 1) visit(node + side, h / 2 * (x - y - h / 2));
  }

  static Nodal times(const Nodal& u) {
    Nodal image(order);
    for (int node = 0; node < order; ++node) {
      image[node] = 4 * diffusion * u[node];
      for_neighbours(node, [&](int other, double skew) { image[node] += (skew - diffusion) * u[other]; });
    }
    return image;
  }

  /// By differences of the exact U, of a step far below h.
  static Nodal rhs() {
    using Wide = long double;
    const auto u = [](Wide x, Wide y) {
      return std::exp(x * y) * std::sin(std::numbers::pi * x) * std::sin(std::numbers::pi * y);
    };
    Nodal b;
    for (int j = 1; j <= side; ++j) {
      for (int i = 1; i <= side; ++i) {
        const Wide x = i * h, y = j * h, d = 1e-6;
        const Wide east = u(x + d, y), west = u(x - d, y), north = u(x, y + d), south = u(x, y - d);
        const Wide convection = ((x + y) * (east - west) + (x - y) * (north - south)) / (2 * d);
        const Wide laplacian = (east + west + north + south - 4 * u(x, y)) / (d * d);
        b.push_back(static_cast<double>(h * h * (convection - diffusion * laplacian)));
      }
    }
    return b;
  }

  /// The inverse of (I + weight L)(I + weight U), where L + U has the entries of A1 less `symmetric`.
  static Map triangles(double weight, double symmetric) {
    return [=](Nodal z) {
      for (int node = 0; node < order; ++node) {
        for_neighbours(node, [&](int other, double skew) {
          if (other < node) z[node] -= weight * (skew - symmetric) * z[other];
        });
      }
      for (int node = order - 1; node >= 0; --node) {
        for_neighbours(node, [&](int other, double skew) {
          if (other > node) z[node] -= weight * (skew - symmetric) * z[other];
        });
      }
      return z;
    };
  }
};

/// The steps of GMRES(10) on the right to a residual of 1e-6, in the form that keeps A B^-1 V orthonormal.
int gmres10_steps(const Map& inverse_b) {
  Nodal r = Example1::rhs();
  const double target = 1e-12 * inner(r, r);
  std::vector<Nodal> images;
  int steps = 0;
  for (; inner(r, r) > target; ++steps) {
    if (images.size() == 10) images.clear();
    Nodal next = Example1::times(inverse_b(images.empty() ? r : images.back()));
    for (const Nodal& image : images) add(-inner(image, next) / inner(image, image), image, next);
    add(-inner(next, r) / inner(next, next), next, r);
    images.push_back(next);
  }
  return steps;
}

TEST_CASE("a second implementation of Example 1 takes the same steps") {
  const auto steps = [](const std::string& splitting) {
    return solve({.problem = "convection-diffusion cells=32 field=1 peclet=1000",
                  .splitting = splitting,
                  .solver = "gmres restart=10",
                  .stop = {.tolerance = 1e-6}})
        .iterations.value();
  };
  CHECK(steps("identity") == gmres10_steps(Example1::triangles(0, 0)));
  CHECK(steps("ptkm omega=60") == gmres10_steps(Example1::triangles(30, 0)));
  CHECK(steps("ssor omega=0.125") ==
        gmres10_steps(Example1::triangles(0.125 / (4 * Example1::diffusion), Example1::diffusion)));
}

}  // namespace
}  // namespace splitlab::test
