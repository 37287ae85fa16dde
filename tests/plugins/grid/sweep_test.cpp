#include <splitlab/linalg/files.hpp>

#include "checks.hpp"
#include "solvers/grid/scalar_sweeps.hpp"
#include "support/components.hpp"
#include "support/textbook.hpp"

namespace splitlab::test {
namespace {

std::string variant_used(const Result& result) { return to_text(result.used(Kind::solver).at("variant")); }

/// |f - A y| / (|A| |y| + |f|) in the maximum norm.
double backward_error(const std::string& problem, const std::vector<double>& y) {
  const Components built({.problem = problem});
  const Vector<double>& f = built.problem().rhs();
  std::vector<long double> r(f.begin(), f.end());
  std::vector<double> row_sums(y.size());
  built.matrix().entries().for_each([&](Index row, Index column, double value) {
    r[row] -= static_cast<long double>(value) * y[column];
    row_sums[row] += std::abs(value);
  });
  const auto largest = [](const auto& x) {
    double most = 0;
    for (const auto entry : x) most = std::max(most, std::abs(static_cast<double>(entry)));
    return most;
  };
  return largest(r) / (largest(row_sums) * largest(y) + largest(f));
}

template <class T>
std::string problem_from(const Scratch& folder, const std::vector<Entry<T>>& entries, const Vector<T>& f) {
  write_matrix(folder / "a.mtx", Sparse<T>(f.n_elem, f.n_elem, entries));
  write_vector(folder / "f.mtx", f);
  return fmt::format("matrix-market file={} rhs={}", folder / "a.mtx", folder / "f.mtx");
}

/// Random complex blocks of the given sizes on three diagonals.
std::string block_problem(const Scratch& folder, const std::vector<int>& sizes, double diagonal) {
  std::vector<int> block_of;
  for (int block = 0; block < std::ssize(sizes); ++block)
    block_of.insert(block_of.end(), sizes[block], block);
  const auto order = static_cast<Index>(block_of.size());
  const Vector<Complex> values = random_vector<Complex>(block_of.size() * block_of.size());
  std::vector<Entry<Complex>> entries;
  for (Index i = 0; i < order; ++i) {
    for (Index j = 0; j < order; ++j) {
      if (std::abs(block_of[i] - block_of[j]) > 1) continue;
      entries.push_back({i, j, i == j ? Complex(diagonal) : values[i * order + j]});
    }
  }
  return problem_from(folder, entries, random_vector<Complex>(order, 2));
}

/// A number that counts the arithmetic done on it.
struct Counted {
  static inline int operations = 0;
  double value = 0;

  static Counted result(double x) {
    ++operations;
    return {x};
  }
  Counted operator-() const { return {-value}; }
  friend Counted operator+(Counted x, Counted y) { return result(x.value + y.value); }
  friend Counted operator-(Counted x, Counted y) { return result(x.value - y.value); }
  friend Counted operator*(Counted x, Counted y) { return result(x.value * y.value); }
  friend Counted operator/(Counted x, Counted y) { return result(x.value / y.value); }
  friend double abs(Counted x) { return std::abs(x.value); }
};

/// By dense elimination.
std::vector<double> dense_answer(const std::string& problem) {
  const Components built({.problem = problem});
  const Sparse<double>& a = built.matrix().entries();
  const Vector<double>& f = built.problem().rhs();
  return textbook::solved(textbook::matrix_of(a.rows(), a.rows(), [&](int i, int j) { return a.at(i, j); }),
                          {f.begin(), f.end()});
}

TEST_CASE("each scalar sweep is picked for its kind of system, and solves it") {
  for (const auto& [variant, system] :
       {std::pair<std::string, std::string>{"monotone", "size=11 lower=-i diagonal=2+2*i upper=-1-i"},
        {"cyclic", "size=10 lower=-1-i diagonal=4+2*i upper=-2-i f=i periodic=true"},
        {"pivoting", "size=11 diagonal=0.7*(i-1) upper=-2"}}) {
    const Result result = converged({.problem = "tridiagonal " + system, .solver = "sweep"});
    CHECK(variant_used(result) == variant);
    CHECK(result.iterations == 1);
    CHECK(result.solves == 1);
    CHECK(relative_distance(result.y, dense_answer("tridiagonal " + system)) < 1e-13);
    if (variant == "pivoting") CHECK(result.metrics.at("interchanges") == 9);
  }
}

TEST_CASE("the matrix sweep") {
  std::vector<Entry<double>> entries;
  Vector<double> f(15);
  for (Index i = 0; i < 15; ++i) {
    const Index block = i / 3;
    f[i] = 1 + block + i % 3;
    entries.push_back({i, i, 5});
    if (i % 3 > 0) entries.insert(entries.end(), {{i, i - 1, -1}, {i - 1, i, -2}});
    if (block > 0) entries.insert(entries.end(), {{i, i - 3, -1}, {i - 3, i, -1}});
  }
  const Scratch folder;
  const std::string problem = problem_from(folder, entries, f);
  const Result result = converged({.problem = problem, .solver = "sweep"});
  CHECK(result.metrics.at("blocks") == 5);
  CHECK(result.metrics.at("largest_alpha") <= 1);
  CHECK(backward_error(problem, result.y) <= 1e-15);
  CHECK(relative_distance(result.y, dense_answer(problem)) < 1e-14);
}

TEST_CASE("the sweeps are backward stable, and their coefficients stay within 1") {
  const std::string sides = " lower=sin(i*i) upper=cos(3*i) f=sin(7*i) ";
  const std::string dominant = "diagonal=(abs(sin(i*i))+abs(cos(3*i))+0.01*(i==1))*sign(sin(5*i))";
  for (const int size : {1, 2, 3, 4, 17, 1000}) {
    for (const std::string& rest :
         {dominant, dominant + " periodic=true", std::string("diagonal=0.3*sin(5*i)"),
          std::string("diagonal=0.3*sin(5*i) periodic=true")}) {
      const std::string problem = fmt::format("tridiagonal size={}{}{}", size, sides, rest);
      INFO(problem);
      const Result result = converged({.problem = problem, .solver = "sweep", .stop = {.tolerance = 1e-4}});
      CHECK(result.iterations == 1);
      // The text has no sweep for a periodic system without dominance: UMFPACK, with its looser pivoting,
      // takes it.
      const bool is_a_sweep = rest.starts_with(dominant) || !contains(rest, "periodic");
      CHECK(backward_error(problem, result.y) <= (is_a_sweep ? 1e-15 : 1e-14));
      if (rest.starts_with(dominant)) CHECK(result.metrics.at("largest_alpha") <= 1 + 1e-14);
    }
  }
}

TEST_CASE("the sweeps take the operations that the text counts") {
  constexpr int n = 20;
  using Sweeps = grid_solvers::ScalarSweeps<Counted>;
  const auto operations = [](auto sweep, std::size_t size, double diagonal, double upper) {
    const std::vector<Counted> ones(size, {1});
    const std::vector<Counted> diagonals(size, {diagonal});
    const std::vector<Counted> uppers(size, {upper});
    std::vector<Counted> y(size);
    Counted::operations = 0;
    (Sweeps().*sweep)({ones.data(), diagonals.data(), uppers.data(), size}, ones.data(), y.data());
    return Counted::operations;
  };
  CHECK(operations(&Sweeps::monotone, n + 1, 4, 1) == 8 * n + 1);
  CHECK(operations(&Sweeps::cyclic, n, 4, 1) == 14 * n - 8);
  CHECK(operations(&Sweeps::pivoting, n + 1, 4, 1) == 8 * n + 1);
  // Every row is interchanged: within the text's 12 N.
  CHECK(operations(&Sweeps::pivoting, n + 1, 1, 100) == 11 * n - 2);
}

TEST_CASE("systems side by side in SIMD lanes agree with LAPACK") {
  for (const int size : {1, 2, 3, 4, 5, 8, 31}) {
    for (const int systems : {2, 7, 8, 9, 19}) {
      const std::string problem = fmt::format(
          "tridiagonal size={} systems={} lower=sin(i+s) diagonal=3+cos(i*s) upper=cos(i-s) f=i-s/3", size,
          systems);
      const Result result = converged({.problem = problem, .solver = "sweep"});
      CHECK(result.iterations == 1);
      CHECK(relative_distance(result.y, converged({.problem = problem, .solver = "gtsv"}).y) < 1e-14);
    }
  }
}

TEST_CASE("one weak row among many systems makes auto pivot") {
  for (const int weak : {1, 8, 9, 19}) {
    const std::string problem =
        fmt::format("tridiagonal size=6 systems=19 f=sin(i) diagonal=s=={}&&i==1?1.3e-13:2.1", weak);
    const Result result = converged({.problem = problem, .solver = "sweep"});
    CHECK(variant_used(result) == "pivoting");
    CHECK(backward_error(problem, result.y) <= 1e-15);
    const Result unstable =
        solve({.problem = problem, .solver = "sweep variant=monotone", .stop = {.max_iterations = 1}});
    CHECK(contains(unstable.warnings.at(0), fmt::format("row {} is not", 6 * weak - 5)));
    CHECK(unstable.metrics.at("backward_error") == near(backward_error(problem, unstable.y), 1e-3));
  }
}

TEST_CASE("a grid is swept by lines, which may differ in length") {
  for (const std::string problem :
       {"poisson cells=12 cells_y=7", "elliptic cells=12 k12=x domain=x<0.5||y<0.5"}) {
    const Result result = converged({.problem = problem, .solver = "sweep"});
    CHECK(variant_used(result) == "block");
    CHECK(result.metrics.at("largest_block") == 11);
    CHECK(backward_error(problem, result.y) <= 1e-15);
  }
}

TEST_CASE("complex blocks of varying sizes are found or given") {
  const Scratch folder;
  const std::string problem = block_problem(folder, {3, 2, 4, 1, 2, 2}, 0.5);
  const auto run = [&](const std::string& solver) { return Case{.problem = problem, .solver = solver}; };
  CHECK(converged(run("sweep")).metrics.at("blocks") == 6);
  CHECK(converged(run("sweep blocks=3,2,4,1,2")).iterations == 1);
  CHECK(converged(run("sweep blocks=7")).metrics.at("blocks") == 2);
  check_ends(run("sweep blocks=2"), "unsupported", "not block tridiagonal");
  check_ends(run("sweep blocks=9,9"), "unsupported", "exceed");
  check_ends(run("sweep variant=monotone"), "unsupported", "not tridiagonal");
  check_ends(run("sweep blocks=3,,2"), "error", "whole numbers");
}

TEST_CASE("at a singular pivot block, auto pivots and block says where") {
  const Scratch folder;
  const std::string problem = block_problem(folder, {1, 2, 2, 2, 2, 2}, 0);
  CHECK(variant_used(converged({.problem = problem, .solver = "sweep"})) == "pivoting");
  check_ends({.problem = problem, .solver = "sweep variant=block"}, "breakdown", "rows 1 to 1");
}

TEST_CASE("a file may be tridiagonal, but not full") {
  const Scratch folder;
  const std::vector<int> scalars(9, 1);
  CHECK(variant_used(converged({.problem = block_problem(folder, scalars, 4), .solver = "sweep"})) ==
        "monotone");
  CHECK(variant_used(converged({.problem = block_problem(folder, scalars, 0.1), .solver = "sweep"})) ==
        "pivoting");
  check_ends({.problem = block_problem(folder, {5}, 4), .solver = "sweep"}, "unsupported", "neither");
}

TEST_CASE("a zero pivot is a breakdown that names its row; auto pivots instead") {
  check_ends({.problem = "tridiagonal size=4 diagonal=0", .solver = "sweep variant=monotone"}, "breakdown",
             "row 1");
  check_ends(
      {.problem = "tridiagonal size=4 systems=9 diagonal=s==3?1:2", .solver = "sweep variant=monotone"},
      "breakdown", "row 10");
  CHECK(converged({.problem = "tridiagonal size=4 diagonal=0", .solver = "sweep"}).iterations == 1);
  CHECK(converged({.problem = "tridiagonal size=4 diagonal=0 upper=2 periodic=true", .solver = "sweep"})
            .iterations == 1);
  check_ends({.problem = "tridiagonal size=3 diagonal=0", .solver = "sweep"}, "breakdown", "singular");
  check_ends({.problem = "tridiagonal size=3 diagonal=0", .solver = "gtsv"}, "breakdown", "singular");
  check_ends({.problem = "tridiagonal periodic=true", .solver = "sweep variant=monotone"}, "unsupported",
             "cyclic");
  for (const int size : {3, 10, 1000, 100000}) {
    check_ends({.problem = fmt::format("tridiagonal size={} periodic=true", size), .solver = "sweep"},
               "breakdown", "singular");
  }
}

}  // namespace
}  // namespace splitlab::test
