// The solver `direct` keeps its analysis of the pattern from one matrix of a series to the next.
#include "changing_method.hpp"

namespace splitlab::test {
namespace {

/// Checks that a single step, without refinement, gives the answer of a dense solve.
template <class T>
void check_inverts(ChangingMethod<T>& method, const Sparse<T>& a) {
  const Vector<T> f = random_vector<T>(a.rows());
  CHECK(relative_distance<Vector<T>>(method.first_iterate(f), arma::solve(dense(a), f)) < 1e-11);
}

TEST_CASE_TEMPLATE("direct follows the values of a matrix with each factorisation", T, double, Complex) {
  // CHOLMOD's factor is simplicial for the first mesh, and supernodal for the second.
  for (const std::string mesh : {"fem-diffusion cells=8", "fem-diffusion dim=3 cells=10"}) {
    for (const std::string kind : {"auto", "cholesky", "lu", "general"}) {
      INFO(mesh, " ", kind);
      const auto variant = kind == "general" ? general_variant<T> : hermitian_variant<T>;
      ChangingMethod<T> method({.solver = kind == "general" ? "direct" : "direct factorisation=" + kind},
                               variant(matrix_of(mesh), 0));
      for (const std::string k : {" k=1+9*x", " k=y>0.4?100:1"}) {
        const Sparse<T> a = variant(with_mass(matrix_of(mesh + k), 0.2), 0.1);
        CHECK(method.change_to(a));
        check_inverts(method, a);
      }
    }
  }
}

TEST_CASE("direct's LU chooses new pivots when the diagonal vanishes") {
  const Sparse<double> first = general_variant<double>(matrix_of("fem-diffusion cells=7"), 0);
  const Sparse<double> second = with_values<double>(first, [](Index row, Index column, double) {
    return row == column ? 0 : 2 + std::sin(row + 3.0 * column);
  });
  ChangingMethod<double> method({.solver = "direct"}, first);
  CHECK(method.change_to(second));
  check_inverts(method, second);
}

TEST_CASE_TEMPLATE("direct is built anew when the matrix stops being definite", T, double, Complex) {
  for (const std::string mesh : {"fem-diffusion cells=8", "fem-diffusion dim=3 cells=10"}) {
    const Sparse<T> definite = hermitian_variant<T>(matrix_of(mesh), 0.05),
                    indefinite = with_mass(definite, -0.3);
    ChangingMethod<T> method({.solver = "direct"}, definite);
    CHECK_FALSE(method.change_to(indefinite));
    check_inverts(method, indefinite);
    CHECK(method.change_to(definite));
    check_inverts(method, definite);
    ChangingMethod<T> by_cholesky({.solver = "direct factorisation=cholesky"}, definite);
    CHECK_THROWS_AS(by_cholesky.change_to(indefinite), Breakdown);
  }
}

TEST_CASE("direct is built anew for another pattern or symmetry, for QR, and for a singular matrix") {
  const Sparse<double> a = matrix_of("fem-diffusion cells=8"), general = general_variant<double>(a, 0);
  ChangingMethod<double> method({.solver = "direct"}, a);
  for (const Sparse<double>& other : {general, general.band(-1, 1)}) {
    CHECK_FALSE(method.change_to(other));
    check_inverts(method, other);
  }
  CHECK_THROWS_AS(
      method.change_to(with_values<double>(
          general.band(-1, 1), [](Index row, Index, double value) { return row == 3 ? 0 : value; })),
      Breakdown);

  ChangingMethod<double> by_qr({.solver = "direct factorisation=qr"}, a);
  CHECK_FALSE(by_qr.change_to(with_mass(a, 1)));
  check_inverts(by_qr, with_mass(a, 1));
}

TEST_CASE("direct is built anew when a null space comes or goes") {
  const Sparse<double> floating(arma::sp_mat(arma::mat{{1, -1, 0}, {-1, 3, -2}, {0, -2, 2}})),
      regular = with_mass(floating, 1);
  // The mass is too small to matter, and large enough for Cholesky's factorisation to succeed.
  const Sparse<double> nearly_floating = with_mass(floating, 1e-14);
  ChangingMethod<double> method({.solver = "direct"}, regular);
  CHECK_FALSE(method.change_to(nearly_floating,
                               {.null_space = NullSpace<double>(arma::mat(3, 1, arma::fill::ones))}));
  const Vector<double> f = {1, 2, -3};
  CHECK(relative_distance<Vector<double>>(method.first_iterate(f), arma::pinv(dense(floating)) * f) < 1e-11);
  CHECK_FALSE(method.change_to(regular));
  check_inverts(method, regular);
}

}  // namespace
}  // namespace splitlab::test
