// Values that concern copies which a scheme does not report.
#include "solvers/additive/sweeps.hpp"
#include "support/components.hpp"
#include "sweep_counts.hpp"

namespace splitlab::test {
namespace {

Decomposition<double> decomposition_of(Components<>& built) {
  return dynamic_cast<const HasDecomposition<double>&>(built.splitting()).decompose();
}

Vector<double> second_copy_after(Components<>& poisson, int count, bool averaged) {
  additive::Sweeps<double> sweeps(decomposition_of(poisson), 225);
  sweeps.start(Vector<double>(225));
  for (int sweep = 0; sweep < count; ++sweep) sweeps.sequential(poisson.problem().rhs(), 0.1 / 16, averaged);
  return sweeps.copies()[1]->value;
}

TEST_CASE("the second copies of (1.6) and (1.3) keep their pinned values") {
  Components<> poisson({.problem = "poisson cells=16", .solver = "multicomponent"});
  const Vector<double> exact = poisson.problem().compute_solution();
  CHECK(std::abs(exact[112] - 0.0734457666) < 1e-10);
  CHECK(std::abs(second_copy_after(poisson, 5, true)[112] - 0.0290268046) < 1e-10);
  Vector<double> error = second_copy_after(poisson, 2000, false);
  CHECK(std::abs(axpy_norm<double>(-1, exact, error) / norm(exact) - 0.030279) < 1e-6);
}

TEST_CASE("the terms of (3.7) obey the energy inequality (3.6)") {
  constexpr std::size_t nodes = 49, order = 4 * nodes;
  Components<> mixed({.problem = "elliptic cells=8 k12=0.5 k21=0.5", .solver = "multicomponent"});
  const Components<> laplace({.problem = "poisson cells=8"});
  const auto directions = dynamic_cast<const HasDirections<double>&>(laplace.problem()).directions();
  const Decomposition<double> decomposition = decomposition_of(mixed);

  // The two quadratic forms over all four copies: sum (F_m, y_m) and sum |D y_m|^2.
  arma::Mat<double> terms(order, order), differences(order, order);
  for (std::size_t column = 0; column < order; ++column) {
    for (std::size_t m = 0; m < 4; ++m) {
      Copy<double>& copy = *decomposition.copies[m];
      copy.value.zeros();
      if (column / nodes == m) copy.value[column % nodes] = 1;
      copy.evaluate();
      const Vector<double> second = (*directions[m < 2 ? m : 3 - m])(copy.value);
      for (std::size_t i = 0; i < nodes; ++i) {
        terms(m * nodes + i, column) += copy.term[i] / 2;
        terms(column, m * nodes + i) += copy.term[i] / 2;
        differences(m * nodes + i, column) = second[i];
      }
    }
  }
  // The least eigenvalue of k is 1/2, so (3.6) promises 1/4.
  CHECK(std::abs(hermitian_eigenvalues(terms, differences)[0] - 0.2555) < 1e-4);
  const Result recorded = solve({.problem = "elliptic cells=8 k12=0.5 k21=0.5",
                                 .solver = "multicomponent",
                                 .record = {.spectrum = true}});
  CHECK(recorded.metrics.at("energy_ratio") == doctest::Approx(hermitian_eigenvalues(terms, differences)[0]));
  CHECK(recorded.metrics.at("ellipticity") == doctest::Approx(0.5));
}

}  // namespace
}  // namespace splitlab::test
