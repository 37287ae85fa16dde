#include <doctest/doctest.h>

#include <splitlab/linalg/triangular.hpp>

#include "random_matrix.hpp"

namespace splitlab::test {
namespace {

constexpr Index triangle_order = 41;

/// Checks all three operations against B = lower * diag(middle) * upper, multiplied out entry by entry.
template <class T>
void check_product(const TriangularProduct<T>& b, const Sparse<T>& lower, const Vector<T>& middle,
                   const Sparse<T>& upper) {
  const Vector<T> x = random_vector<T>(triangle_order, 5);
  const Vector<T> bx = plain_product<T>(lower, middle % plain_product(upper, x));
  const Vector<T> adjoint_x =
      plain_product<T>(upper.adjoint(), arma::conj(middle) % plain_product(lower.adjoint(), x));
  Vector<T> y = random_vector<T>(triangle_order, 6);
  b.multiply(x, y);
  CHECK(largest_gap(y, bx) < 1e-12);
  b.solve(bx, y);
  CHECK(largest_gap(y, x) < 1e-12);
  b.solve_adjoint(adjoint_x, y);
  CHECK(largest_gap(y, x) < 1e-12);
}

TEST_CASE_TEMPLATE("a triangular product is right in each form of storage", T, double, Complex) {
  const auto scattered = random_sparse<T>(triangle_order, triangle_order, 1, 3);
  const auto diagonal = scattered.band(0, 0), identity = Sparse<T>::identity(triangle_order);
  const Vector<T> middle = random_vector<T>(triangle_order, 2) + T(2);
  std::vector<Entry<T>> beside;
  for (Index i = 1; i < triangle_order; ++i)
    beside.insert(beside.end(), {{i, i - 1, middle[i] / 4.0}, {i - 1, i, -middle[i] / 5.0}});
  const auto as_on_a_grid = combine<T>(1, scattered, 1, {triangle_order, triangle_order, beside});
  for (const Sparse<T>& a : {scattered, as_on_a_grid, scattered.band(-3, 3), diagonal}) {
    check_product<T>({a, middle, a}, a.band(-triangle_order, 0), middle, a.band(0, triangle_order));

    const Sparse<T> lower = a.strictly_lower(), upper = a.strictly_upper(),
                    unit_upper = combine<T>(1, identity, 1, upper);
    std::vector<T> inverse;
    for (const T pivot : middle) inverse.push_back(1.0 / pivot);
    check_product(TriangularProduct<T>::from_unit_factors(lower, inverse, upper),
                  combine<T>(1, identity, 1, lower), middle, unit_upper);
    check_product<T>(
        TriangularProduct<T>::from_unit_factors(std::nullopt, std::vector<T>(triangle_order, 0.5), upper),
        unit_upper.adjoint(), Vector<T>(triangle_order, arma::fill::value(2.0)), unit_upper);
  }
}

}  // namespace
}  // namespace splitlab::test
