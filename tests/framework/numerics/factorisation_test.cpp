#include <doctest/doctest.h>

#include <splitlab/core/errors.hpp>
#include <splitlab/linalg/factorisation.hpp>
#include <splitlab/linalg/ordered_cholesky.hpp>
#include <splitlab/linalg/spectra.hpp>

#include "random_matrix.hpp"

namespace splitlab::test {
namespace {

TEST_CASE_TEMPLATE("each factorisation undoes its matrix", T, double, Complex) {
  const auto a = random_sparse<T>(23, 23, 1, 3), tall = random_sparse<T>(40, 23, 2, 3);
  const auto definite = product(a.adjoint(), a);
  const Vector<T> x = random_vector<T>(23);
  CHECK(largest_gap((*lu(a))(plain_product(a, x)), x) < 1e-12);
  CHECK(largest_gap((*cholesky(definite))(plain_product(definite, x)), x) < 1e-12);
  CHECK(largest_gap((*least_squares(tall))(plain_product(tall, x)), x) < 1e-12);
}

TEST_CASE_TEMPLATE("a Cholesky factor with enough fill to be kept in supernodes undoes its matrix", T, double,
                   Complex) {
  // Three full blocks, each coupled to the last rows: panels with and without rows below them.
  constexpr Index order = 301;
  const auto full = random_sparse<T>(order, order, 3);
  std::vector<Entry<T>> entries;
  full.for_each([&](Index row, Index column, T value) {
    if (row == column || (row / 90 != column / 90 && row < 270)) return;
    entries.insert(entries.end(), {{row, column, value}, {column, row, conjugate(value)}});
  });
  for (Index i = 0; i < order; ++i) entries.push_back({i, i, 200});
  const Sparse<T> a(order, order, entries);
  const Vector<T> x = random_vector<T>(order);
  CHECK(largest_gap((*cholesky(a))(plain_product(a, x)), x) < 1e-13);
}

TEST_CASE("Cholesky takes a diagonal that is real but for rounding, and no other") {
  const auto with_imaginary_part = [](double part) {
    return Sparse<Complex>(2, 2, {{0, 0, {2, part}}, {0, 1, {0, 1}}, {1, 0, {0, -1}}, {1, 1, {3, -part}}});
  };
  const Vector<Complex> x = random_vector<Complex>(2), f = plain_product(with_imaginary_part(0), x);
  for (const double part : {1e-17, 5e-12}) {
    const Sparse<Complex> a = with_imaginary_part(part);
    REQUIRE(a.is_hermitian());
    CHECK(largest_gap((*cholesky(a))(f), x) < 1e-14);
    CHECK(largest_gap((*cholesky_in_order(a.band(0, 1)))(f), x) < 1e-14);
  }
  CHECK_THROWS_AS(cholesky(with_imaginary_part(1e-3)), Breakdown);
}

TEST_CASE("an indefinite matrix is refused by Cholesky and solved by LU; a singular one by neither") {
  const Sparse<double> indefinite(2, 2, {{0, 0, 1}, {0, 1, 2}, {1, 0, 2}, {1, 1, 1}});
  CHECK_THROWS_AS(cholesky(indefinite), Breakdown);
  CHECK(largest_gap((*factorise(indefinite))({3, 3}), {1, 1}) < 1e-15);
  CHECK_THROWS_AS(factorise(Sparse<double>(2, 2, {{0, 0, 1}, {0, 1, 2}, {1, 0, 2}, {1, 1, 4}})), Breakdown);
}

TEST_CASE("Lanczos's bounds enclose the second difference's spectrum, closely") {
  constexpr Index order = 200;
  std::vector<Entry<double>> entries;
  for (Index i = 0; i < order; ++i) {
    entries.push_back({i, i, 2});
    if (i > 0) entries.insert(entries.end(), {{i, i - 1, -1}, {i - 1, i, -1}});
  }
  const Bounds found = lanczos_bounds(Sparse<double>(order, order, entries));
  const double least = 2 - 2 * std::cos(arma::datum::pi / (order + 1)), greatest = 4 - least;
  CHECK(found.estimated);
  CHECK(found.lower <= least * (1 + 1e-10));
  CHECK(found.lower > 0.9 * least);
  CHECK(found.upper >= greatest * (1 - 1e-10));
  CHECK(found.upper < 1.02 * greatest);
}

}  // namespace
}  // namespace splitlab::test
