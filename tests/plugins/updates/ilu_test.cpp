// The splitting `ilu` keeps its pattern of fill from one matrix of a series to the next.
#include "changing_method.hpp"

namespace splitlab::test {
namespace {

/// Checks that an update to `a` gives the B and the metrics of a fresh set-up, to the last bit.
template <class T>
void check_update_is_fresh(ChangingMethod<T>& method, const std::string& splitting, const Sparse<T>& a) {
  CHECK(method.change_to(a));
  ChangingMethod<T> fresh({.splitting = splitting}, a);
  CHECK(relative_distance(dense(method.splitting()), dense(fresh.splitting())) == 0);
  CHECK(method.metrics() == fresh.metrics());
}

TEST_CASE_TEMPLATE("ilu's updated factors are those of a fresh set-up", T, double, Complex) {
  const std::string mesh = "fem-diffusion cells=9";
  for (const auto variant : {hermitian_variant<T>, general_variant<T>}) {
    for (const int level : {0, 1, 3}) {
      for (const std::string options : {"", "modified=true", "shift=0.1", "shift=auto modified=true"}) {
        const std::string splitting = fmt::format("ilu level={} {}", level, options);
        INFO(splitting);
        ChangingMethod<T> method({.splitting = splitting}, variant(matrix_of(mesh), 0));
        for (const std::string k : {" k=1+9*x", " k=y>0.4?100:1"})
          check_update_is_fresh(method, splitting, variant(matrix_of(mesh + k), 0.1));
      }
    }
  }
}

TEST_CASE("ilu searches for the shift of each matrix anew") {
  const Sparse<double> definite = matrix_of("fem-diffusion cells=9");
  for (const std::string splitting : {"ilu shift=auto", "ilu shift=auto level=2"}) {
    ChangingMethod<double> method({.splitting = splitting}, definite);
    check_update_is_fresh(method, splitting, with_mass(definite, -0.4));
    CHECK(method.metrics().at("shift") > 0);
    check_update_is_fresh(method, splitting, definite);
    CHECK(method.metrics().at("shift") == 0);
  }
}

TEST_CASE("ilu keeps the places of stored zeros, and of a diagonal that is not stored") {
  const Sparse<double> full = general_variant<double>(matrix_of("fem-diffusion cells=7"), 0);
  const Sparse<double> hollow = combine<double>(1, full.strictly_lower(), 1, full.strictly_upper());
  for (const std::string splitting : {"ilu shift=4", "ilu shift=4 level=1"}) {
    for (const Sparse<double>& a : {full, hollow}) {
      const Sparse<double> with_zeros = with_values<double>(
          a, [](Index row, Index column, double value) { return column == row + 1 ? 0 : value; });
      ChangingMethod<double> method({.splitting = splitting}, with_zeros);
      check_update_is_fresh(method, splitting, a);
      check_update_is_fresh(method, splitting, with_zeros);
    }
  }
}

TEST_CASE_TEMPLATE("updated factors with all their fill invert the new matrix", T, double, Complex) {
  for (const auto variant : {hermitian_variant<T>, general_variant<T>}) {
    ChangingMethod<T> method({.splitting = "ilu level=100"}, variant(matrix_of("fem-diffusion cells=7"), 0));
    const Sparse<T> a = variant(matrix_of("fem-diffusion cells=7 k=1+9*x"), 0.1);
    CHECK(method.change_to(a));
    CHECK(relative_distance<arma::Mat<T>>(dense(method.splitting()), arma::inv(dense(a))) < 1e-12);
  }
}

TEST_CASE("ilu is built anew for another pattern or symmetry") {
  const Sparse<double> a = matrix_of("fem-diffusion cells=7"), general = general_variant<double>(a, 0);
  ChangingMethod<double> method({.splitting = "ilu level=1"}, a);
  CHECK_FALSE(method.change_to(general));
  CHECK_FALSE(method.splitting().is_hermitian());
  CHECK_FALSE(method.change_to(general.band(-1, 1)));
  CHECK(method.steps() == 1);
}

}  // namespace
}  // namespace splitlab::test
