// Matrices on which a plain incomplete factorisation takes quadratic time. The arrows are so large that it
// would run past the time limit of a test.
#include <doctest/doctest.h>

#include <random>

#include <splitlab/linalg/files.hpp>

#include "support/components.hpp"
#include "support/dense.hpp"

namespace splitlab::test {
namespace {

/// The entries of tridiag(-1, 4, -1) plus a full row and a full column at each hub. The columns are
/// `asymmetry` times the rows.
std::vector<Entry<double>> arrow_entries(Index order, const Indices& hubs, double asymmetry) {
  std::vector<Entry<double>> entries;
  for (Index i = 0; i < order; ++i) {
    entries.push_back({i, i, 4});
    if (i > 0) entries.insert(entries.end(), {{i, i - 1, -1}, {i - 1, i, -1}});
    const double value = (2 + std::sin(i)) / (4 * std::sqrt(order));
    for (const Index hub : hubs)
      entries.insert(entries.end(), {{hub, i, value}, {i, hub, asymmetry * value}});
  }
  return entries;
}

std::string problem_from(const Scratch& folder, std::size_t order,
                         const std::vector<Entry<double>>& entries) {
  write_matrix(folder / "a.mtx", Sparse<double>(order, order, entries));
  return "matrix file=" + std::string(folder / "a.mtx");
}

TEST_CASE("with several dense rows, ILU(0) equals A on its pattern, and the modified form has its row sums") {
  constexpr Index order = 400;
  const Scratch folder;
  const std::string problem = problem_from(folder, order, arrow_entries(order, {0, 5, 200, order - 1}, -0.5));
  for (const bool modified : {false, true}) {
    Components<> built({.problem = problem, .splitting = fmt::format("ilu modified={}", modified)});
    const Sparse<double>& a = built.matrix().entries();
    std::vector<Vector<double>> columns_of_b(order, Vector<double>(order));
    for (Index j = 0; j < order; ++j) {
      Vector<double> unit(order);
      unit[j] = 1;
      built.splitting().multiply(unit, columns_of_b[j]);
    }
    double worst = 0;
    a.for_each([&](Index i, Index j, double value) {
      if (i != j || !modified) worst = std::max(worst, std::abs(columns_of_b[j][i] - value));
    });
    CHECK(worst < 1e-13);
    const Vector<double> ones(order, arma::fill::ones);
    CHECK((norm<double>(built.splitting()(a(ones)) - ones) < 1e-10) == modified);
  }
}

TEST_CASE("the pattern of a dense row takes its fill in the right places") {
  // The last row has every other column, and elimination fills in the rest.
  constexpr Index order = 1000;
  std::vector<Entry<double>> entries = arrow_entries(order, {}, 1);
  for (Index j = 0; j < order - 2; j += 2) entries.push_back({order - 1, j, 0.5});
  const Scratch folder;
  const Result result =
      solve({.problem = problem_from(folder, order, entries), .splitting = "ilu level=1", .solver = "gmres"});
  CHECK(result.iterations == 1);
  CHECK(result.metrics.at("fill") == doctest::Approx(1 + 499.0 / static_cast<double>(entries.size())));
}

TEST_CASE("a dense first row does not make ilu or ilut quadratic, and fill that must be dense is refused") {
  constexpr Index order = 1'200'000;
  const Scratch folder;
  const std::string problem = problem_from(folder, order, arrow_entries(order, {0}, 1));
  for (const char* splitting : {"ilu", "ilut ordering=natural drop=1e-6"})
    CHECK(solve({.problem = problem, .splitting = splitting, .solver = "cg"}).ended == "converged");
  const Result refused = solve({.problem = problem, .splitting = "ilu level=1", .solver = "cg"});
  CHECK(refused.ended == "unsupported");
  CHECK(contains(refused.message, "a block of 1199999 x 1199999"));
}

TEST_CASE("a dense last row and column cause no fill, and do not make ILU(1) quadratic") {
  constexpr Index order = 1'200'000;
  const Scratch folder;
  const Result result = solve({.problem = problem_from(folder, order, arrow_entries(order, {order - 1}, 0.5)),
                               .splitting = "ilu level=1",
                               .solver = "gmres"});
  CHECK(result.iterations == 1);
  CHECK(result.metrics.at("fill") == 1);
}

TEST_CASE("where rows fill in far beyond what is kept, ilut raises its tolerance and says so") {
  for (const Index order : {2'000, 100'000}) {
    const Scratch folder;
    const Result result = solve({.problem = problem_from(folder, order, arrow_entries(order, {0}, 0.5)),
                                 .splitting = "ilut ordering=natural fill=10",
                                 .solver = "gmres"});
    CHECK(result.ended == "converged");
    REQUIRE(result.warnings.size() == (order == 2'000 ? 0 : 1));
    if (order > 2'000) CHECK(contains(result.warnings[0], "fill=10, so to save time it raised drop"));
  }
}

TEST_CASE("on a large random pattern, where its searches are cut short, the matching is still complete") {
  // One entry of each row lies on a shifted diagonal, so a complete matching exists.
  constexpr Index order = 100'000, per_row = 6;
  std::mt19937 random(1);
  const Vector<double> values = random_vector<double>(std::size_t{per_row} * order);
  std::vector<Entry<double>> entries;
  for (Index k = 0; k < per_row * order; ++k) {
    const Index row = k / per_row, anywhere = static_cast<Index>(random() % order);
    entries.push_back({row, k % per_row == 0 ? (row + 7) % order : anywhere, values[k]});
  }
  // All but the matched entries are dropped, so they are the pivots.
  const Scratch folder;
  const Result result = solve({.problem = problem_from(folder, order, entries),
                               .splitting = "ilut drop=1e30 pivoting=0 ordering=natural",
                               .solver = "gmres",
                               .stop = {.max_iterations = 1}});
  CHECK(result.warnings.empty());
  CHECK(result.metrics.at("replaced_pivots") == 0);
}

}  // namespace
}  // namespace splitlab::test
