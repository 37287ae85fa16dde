#include <doctest/doctest.h>

#include <numeric>
#include <random>

#include <splitlab/linalg/files.hpp>

#include "support/components.hpp"
#include "support/dense.hpp"

namespace splitlab::test {
namespace {

/// Sparse, nonsingular through a shifted diagonal, and scaled over twelve orders of magnitude.
Rows scattered_rows(std::size_t order, double imaginary, unsigned seed = 1) {
  std::mt19937 random(seed);
  const auto uniform = [&] { return static_cast<double>(random()) / (1U << 31) - 1; };
  return rows_of(order, order, [&](std::size_t i, std::size_t j) {
    const Number value(uniform(), imaginary * uniform());
    const bool stored = j == (i + 3) % order || (i != j && random() % order < 3);
    return stored ? value * std::pow(10.0, 3 * std::sin(i) + 3 * std::cos(j)) : 0.0;
  });
}

Rows hermitian_rows(double sign) {
  return rows_of(30, 30, [&](double i, double j) {
    const double gap = std::abs(i - j);
    const Number value = gap == 0 ? 4.1 : gap == 1 || gap == 5 ? std::polar(1.0, i * i - j * j) : 0;
    return sign * value * (1 + i) * (1 + j);
  });
}

template <class T>
void check_operator(const Rows& a, const std::string& splitting, bool hermitian) {
  CAPTURE(splitting);
  const DenseSystem system(a, Column(a.size(), 1));
  Components<T> built({.problem = system.problem(), .splitting = splitting});
  const Splitting<T>& b = built.splitting();
  const Vector<T> x = random_vector<T>(a.size(), 1), y = random_vector<T>(a.size(), 2), solved = b(x);
  Vector<T> other(a.size());
  b.apply_adjoint(y, other);
  CHECK(std::abs(dot(y, solved) - dot(other, x)) < 1e-10 * norm(solved));
  CHECK(b.is_hermitian() == hermitian);
  if (hermitian) CHECK(norm<T>(other - b(y)) < 1e-12 * norm(other));
  b.multiply(solved, other);
  CHECK(norm<T>(other - x) < 1e-7);
}

TEST_CASE("B, its inverse and its adjoint agree") {
  for (const std::string options : {"drop=0.05", "matching=false", "ordering=natural pivoting=1 drop=0.01"}) {
    check_operator<double>(scattered_rows(30, 0), "ilut " + options, false);
    check_operator<Complex>(scattered_rows(30, 1), "ilut " + options, false);
    for (const double sign : {1, -1}) check_operator<Complex>(hermitian_rows(sign), "ilut " + options, true);
  }
  check_operator<double>(tridiagonal_rows(9, 2, 1, 2), "ilut", false);
  check_operator<Complex>(scattered_rows(30, 1), "ilu level=1 shift=1e6", false);
  check_operator<Complex>(hermitian_rows(1), "ilu modified=true level=1 shift=0.1", true);
}

TEST_CASE("with nothing dropped, B is A") {
  for (const Rows& a :
       {scattered_rows(40, 0), scattered_rows(40, 1), hermitian_rows(1), hermitian_rows(-1)}) {
    for (const std::string options : {"", " matching=false", " ordering=natural"}) {
      const DenseSystem system(a, Column(a.size(), 1));
      const Result step = system.solve({.splitting = "ilut drop=0 fill=100" + options,
                                        .strategy = "constant",
                                        .solver = "two-level",
                                        .stop = {.max_iterations = 1}});
      CHECK(system.residual(answer_of(step)) < 1e-7);
    }
  }
}

TEST_CASE("with nothing dropped, thousands of rows are solved in one step") {
  for (const std::string problem :
       {"convection-diffusion cells=70 peclet=1e4", "poisson cells=70 f=exp(x*y)"}) {
    const Result result = solve({.problem = problem, .splitting = "ilut drop=0 fill=100", .solver = "gmres"});
    CHECK(result.ended == "converged");
    CHECK(result.iterations == 1);
  }
}

// If nothing is kept but the diagonal, B holds the matched entries and no others.
TEST_CASE("the matching has the largest product of all permutations") {
  constexpr std::size_t order = 7;
  for (unsigned seed = 0; seed < 25; ++seed) {
    const Rows a = scattered_rows(order, 0, seed);
    std::array<std::size_t, order> columns{};
    std::iota(columns.begin(), columns.end(), 0);
    double best = 0;
    do {
      double product = 1;
      for (std::size_t i = 0; i < order; ++i) product *= std::abs(a[i][columns[i]]);
      best = std::max(best, product);
    } while (std::next_permutation(columns.begin(), columns.end()));
    const DenseSystem system(a, Column(order, 1));
    Components<> built({.problem = system.problem(), .splitting = "ilut drop=2"});
    const Vector<double> reciprocals = built.splitting()(Vector<double>(order, arma::fill::ones));
    CHECK(std::abs(arma::prod(reciprocals)) * best == doctest::Approx(1).epsilon(1e-10));
  }
}

TEST_CASE("the factors stay within `fill`") {
  for (const auto& [problem, solver] :
       {std::pair("poisson dim=3 cells=10", "cg"), {"convection-diffusion cells=20 peclet=30", "gmres"}}) {
    for (const double fill : {1.0, 1.5, 2.5}) {
      const Result result = solve(
          {.problem = problem, .splitting = fmt::format("ilut drop=0 fill={}", fill), .solver = solver});
      CHECK(result.ended == "converged");
      CHECK(result.metrics.at("fill") <= fill);
      CHECK(result.metrics.at("fill") > 0.8 * fill);
    }
  }
}

TEST_CASE("a definite matrix gets definite factors, however much is dropped") {
  const Rows biharmonic = rows_of(40, 40, [](double i, double j) {
    const double gap = std::abs(i - j);
    return gap == 0 ? 6 : gap == 1 ? -4 : gap == 2 ? 1 : 0;
  });
  const DenseSystem system(biharmonic, Column(40, 1));
  for (const std::string drop : {"0.01", "0.1", "0.2", "0.3", "0.7"}) {
    CAPTURE(drop);
    CHECK(system.solve({.splitting = "ilut drop=" + drop, .solver = "cg"}).ended == "converged");
    // CG can also converge with an indefinite B, so look at B^-1 itself: this throws unless it is definite.
    Components<> built({.problem = system.problem(), .splitting = "ilut drop=" + drop});
    CHECK_NOTHROW(hermitian_eigenvalues(dense(built.matrix()), dense<double>(built.splitting())));
  }
}

TEST_CASE("a pivot that vanishes is replaced, and a consistent singular system is solved") {
  for (const Rows& a : {Rows{{1, 2, 0}, {3, 6, 0}, {0, 0, 1}}, Rows{{1, 2, 0}, {0, 0, 0}, {0, 3, 1}}}) {
    const Column f = {a[0][0] + a[0][1], a[1][0] + a[1][1], a[2][1] + a[2][2]};
    const Result result = DenseSystem(a, f).solve({.splitting = "ilut", .solver = "gmres"});
    CHECK(result.ended == "converged");
    CHECK(result.metrics.at("replaced_pivots") == 1);
    CHECK(result.warnings.size() == (f[1] == 0.0 ? 1 : 0));
  }
  const Result zero = DenseSystem({{0, 0}, {0, 0}}, {1, 1}).solve({.splitting = "ilut", .solver = "gmres"});
  CHECK(zero.ended == "breakdown");
  CHECK(zero.metrics.at("replaced_pivots") == 2);
}

// With nothing dropped, A B^-1 is then a projector onto the range of A, so one step must do.
TEST_CASE("a consistent system with zero columns or zero rows is solved in one step") {
  constexpr std::size_t order = 100, none = 7;
  for (const auto& [zero_row, zero_column] : {std::pair(none, 0UL), {none, 6}, {3, none}, {2, 2}, {5, 1}}) {
    Rows a = tridiagonal_rows(order, -1, 4, -1.5);
    Column f(order);
    for (std::size_t i = 0; i < order; ++i) {
      for (std::size_t j = 0; j < order; ++j)
        f[i] += a[i][j] *= i % 7 == zero_row || j % 7 == zero_column ? 0 : 1;
    }
    const DenseSystem system(a, f);
    for (const std::string options : {"", " ordering=natural", " matching=false"}) {
      // Without the matching, nothing pairs the zero rows with the zero columns.
      if (options == " matching=false" && zero_row == 5) continue;
      INFO("rows ", zero_row, ", columns ", zero_column, options);
      const Result result = system.solve({.splitting = "ilut drop=0" + options, .solver = "gmres"});
      REQUIRE(result.ended == "converged");
      CHECK(system.residual(answer_of(result)) < 1e-8);
      CHECK(result.iterations == 1);
    }
  }
}

/// The adjoint, with its rows shuffled and both sides scaled over four orders of magnitude.
template <class T>
Sparse<T> disguised(const Sparse<T>& a) {
  Indices place(a.rows());
  std::iota(place.begin(), place.end(), 0);
  std::ranges::shuffle(place, std::mt19937(1));
  std::vector<Entry<T>> entries;
  a.for_each([&](Index i, Index j, T value) {
    entries.push_back({place[j], i, conjugate(value) * std::pow(10.0, 2 * std::sin(i) + 2 * std::cos(j))});
  });
  return {a.rows(), a.rows(), entries};
}

TEST_CASE("the defaults solve hard public matrices, also in disguise, with a mean fill below 3") {
  const auto hard = shared_matrix("hard");
  if (!hard) return;
  const Scratch folder;
  double fills = 0, count = 0;
  for (const auto& entry : std::filesystem::directory_iterator(*hard)) {
    write_matrix(folder / "disguised", disguised(read_matrix_as<double>(entry.path())));
    for (const std::string& file : {entry.path().string(), folder / "disguised"}) {
      INFO(entry.path().string(), " as ", file);
      const Result result = solve({.problem = "matrix file=" + file,
                                   .splitting = "ilut",
                                   .solver = "gmres restart=50",
                                   .stop = {.max_iterations = 1000}});
      CHECK(result.ended == "converged");
      fills += result.metrics.at("fill");
      ++count;
    }
  }
  CHECK(count >= 2 * 14);
  CHECK(fills / count < 3);
}

}  // namespace
}  // namespace splitlab::test
