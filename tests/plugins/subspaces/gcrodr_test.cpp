#include "dense_method.hpp"

namespace splitlab::test {
namespace {

/// A matrix that is not normal, with four small eigenvalues and the others in [1, 3]. The second and third
/// smallest are a conjugate pair.
template <class T>
arma::Mat<T> with_small_eigenvalues(std::size_t order) {
  arma::Mat<T> d = arma::diagmat(arma::linspace<Vector<T>>(1, 3, order));
  d.submat(0, 0, 3, 3) =
      arma::Mat<T>{{0.002, 0, 0, 0}, {0, 0.01, 0.02, 0}, {0, -0.02, 0.01, 0}, {0, 0, 0, 0.05}};
  const arma::Mat<T> x =
      arma::eye<arma::Mat<T>>(order, order) + random_matrix<T>(order, order, 3) * (0.4 / std::sqrt(order));
  return x * d * arma::inv(x);
}

template <class T>
arma::Mat<T> krylov_basis(const arma::Mat<T>& a, Vector<T> v, std::size_t size) {
  arma::Mat<T> basis(a.n_rows, 0);
  while (basis.n_cols < size) {
    for (int pass = 0; pass < 2; ++pass) v -= basis * (basis.t() * v);
    basis.insert_cols(basis.n_cols, v / norm(v));
    v = a * basis.tail_cols(1);
  }
  return basis;
}

/// The paper's method in dense complex arithmetic, from its definitions and with no recurrence.
struct ReferenceGcrodr {
  /// Returns the relative residual of each step of some whole cycles.
  std::vector<double> solve(const arma::cx_vec& f, int cycles) {
    std::vector<double> residuals = {1};
    arma::cx_vec r = f;
    for (int cycle = 0; cycle < cycles; ++cycle) {
      arma::cx_mat projector(arma::size(a), arma::fill::eye);
      if (!u.is_empty()) projector -= a * u * arma::pinv(a * u);
      const arma::cx_mat space =
          arma::join_rows(u, krylov_basis<Complex>(projector * a, projector * r, m - u.n_cols));
      const arma::cx_mat images = a * space;
      for (std::size_t size = u.n_cols + 1; size <= m; ++size) {
        const arma::cx_mat part = images.head_cols(size);
        residuals.push_back(arma::norm(r - part * arma::solve(part, r)) / arma::norm(f));
      }
      r -= images * arma::solve(images, r);
      arma::cx_vec theta;
      arma::cx_mat p;
      arma::eig_pair(theta, p, images.t() * images, images.t() * space);
      const arma::uvec order = arma::sort_index(arma::abs(theta));
      const bool splits_pair = std::abs(theta[order[k]] - std::conj(theta[order[k - 1]])) < 1e-8;
      pairs_kept_whole += splits_pair ? 1 : 0;
      u = arma::orth(space * p.cols(order.head(splits_pair ? k + 1 : k)));
    }
    return residuals;
  }

  arma::cx_mat a;
  std::size_t m, k;
  arma::cx_mat u = arma::cx_mat(a.n_rows, 0);
  int pairs_kept_whole = 0;
};

void check_same_steps(const std::vector<double>& found, const std::vector<double>& expected,
                      double tolerance) {
  REQUIRE(found.size() == expected.size());
  for (std::size_t step = 0; step < found.size(); ++step) {
    INFO("step ", step);
    CHECK(std::abs(found[step] - expected[step]) <= tolerance * expected[step]);
  }
}

TEST_CASE_TEMPLATE("without recycling it is GMRES, and so is its first cycle", T, double, Complex) {
  const arma::Mat<T> a = with_small_eigenvalues<T>(60);
  const Vector<T> f = random_vector<T>(60);
  for (const char* b : {"identity", "jacobi"}) {
    const auto residuals = [&](const char* solver, int steps) {
      return DenseMethod<T>(a, solver, b).solve(f, steps).residuals;
    };
    check_same_steps(residuals("gcrodr restart=8 recycle=0", 40), residuals("gmres restart=8", 40), 0);
    check_same_steps(residuals("gcrodr restart=8 recycle=3", 8), residuals("gmres restart=8", 8), 0);
  }
}

TEST_CASE_TEMPLATE("every residual is least over the harmonic Ritz vectors and the Krylov space", T, double,
                   Complex) {
  const auto preconditioned = [](const arma::Mat<T>& a) {
    return arma::conv_to<arma::cx_mat>::from(arma::Mat<T>(a * arma::diagmat(1 / a.diag())));
  };
  arma::Mat<T> a = with_small_eigenvalues<T>(60);
  DenseMethod<T> method(a, "gcrodr restart=8 recycle=2", "jacobi");
  ReferenceGcrodr reference{preconditioned(a), 8, 2};
  // The first system ends with its first cycle, and the last has another A and B.
  for (const int system : {1, 2, 3}) {
    INFO("system ", system);
    if (system == 3) {
      a.diag() += 0.01 * arma::linspace<Vector<T>>(0, 1, 60);
      method.change_matrix(a);
      reference.a = preconditioned(a);
    }
    const Vector<T> f = random_vector<T>(60, system);
    const auto expected = reference.solve(arma::conv_to<arma::cx_vec>::from(f), system == 1 ? 1 : 3);
    const auto found = method.solve(f, std::ssize(expected) - 1, 0);
    check_same_steps(found.residuals, expected, 1e-6);
    CHECK(found.largest_misreport < 1e-11);
  }
  if (!is_complex<T>) CHECK(reference.pairs_kept_whole > 0);
}

TEST_CASE_TEMPLATE("it beats restarted GMRES, and later systems take fewer steps", T, double, Complex) {
  const arma::Mat<T> a = with_small_eigenvalues<T>(100);
  DenseMethod<T> method(a, "gcrodr restart=12 recycle=5");
  const auto steps = [&](int seed) {
    const auto run = method.solve(random_vector<T>(100, seed));
    CHECK(run.converged);
    return run.steps();
  };
  const auto first = steps(1);
  CHECK(3 * first < DenseMethod<T>(a, "gmres restart=12").solve(random_vector<T>(100, 1)).steps());
  CHECK(2 * steps(2) < first);
  CHECK(method.change_matrix(1e-20 * (a + 1e-5 * random_matrix<T>(100, 100, 5))));
  CHECK(3 * steps(3) < 2 * first);
}

TEST_CASE("a solve that ends within its first cycle leaves a subspace too") {
  for (const char* solver : {"gcrodr restart=80 recycle=4", "gcrodr restart=0 recycle=4"}) {
    DenseMethod<double> method(with_small_eigenvalues<double>(100), solver);
    const auto first = method.solve(random_vector<double>(100, 1)).steps();
    REQUIRE(first < 80);
    CHECK(3 * method.solve(random_vector<double>(100, 2)).steps() < 2 * first);
  }
}

TEST_CASE_TEMPLATE("small orders, invariant subspaces and f = 0 leave a usable subspace", T, double,
                   Complex) {
  for (const std::size_t order : {1, 2, 3, 7}) {
    const arma::Mat<T> general = random_matrix<T>(order, order, 1);
    const arma::Mat<T> two_eigenvalues =
        arma::diagmat(arma::sign(arma::real(general.diag())) + 2) * general(0, 0);
    for (const arma::Mat<T>& a : {general, two_eigenvalues}) {
      DenseMethod<T> method(a, "gcrodr");
      // A right-hand side that comes again lies in the span of C.
      for (const int seed : {1, 1, 2, 3, 3, 4}) {
        const auto run = method.solve(random_vector<T>(order, seed), 100, 1e-12);
        CHECK(run.converged);
        CHECK(run.steps() <= order);
        CHECK(method.solve(Vector<T>(order)).steps() == 0);
      }
    }
  }
}

TEST_CASE("a spectrum of conjugate pairs only is recycled whatever the room") {
  const arma::mat random = random_matrix<double>(30, 30, 1),
                  a = 2 * arma::eye(30, 30) + (random - random.t()) / 4;
  for (const char* sizes : {"restart=1", "restart=2", "restart=3 recycle=1", "restart=4 recycle=3"}) {
    DenseMethod<double> method(a, std::string("gcrodr ") + sizes);
    for (const int seed : {1, 2})
      CHECK_MESSAGE(method.solve(random_vector<double>(30, seed)).converged, sizes);
  }
}

TEST_CASE("a matrix that annihilates recycled vectors drops them, and its consistent systems are solved") {
  Vector<double> d = arma::linspace(1, 3, 50);
  d.head(4) = {1e-3, 2e-3, 3e-3, 4e-3};
  const arma::mat q = arma::orth(random_matrix<double>(50, 50, 1));
  DenseMethod<double> method(q * arma::diagmat(d) * q.t(), "gcrodr restart=12 recycle=4");
  for (int seed = 1; seed < 8; ++seed) method.solve(random_vector<double>(50, seed), 3000, 1e-12);
  d.head(2).zeros();
  const arma::mat singular = q * arma::diagmat(d) * q.t();
  method.change_matrix(singular);
  for (int seed = 1; seed < 20; ++seed) {
    const auto run = method.solve(singular * random_vector<double>(50, seed));
    CHECK(run.converged);
    CHECK(run.steps() < 25);
    CHECK(run.largest_misreport < 1e-10);
  }
}

TEST_CASE("a cycle that gains nothing is tried again without the recycled vectors") {
  // A cyclic shift of order 4 needs all four steps of a cycle, and the two small eigenvalues take two away.
  arma::mat a = arma::diagmat(arma::vec{1e-3, 2e-3, 0, 0, 0, 0});
  a.submat(2, 2, 5, 5) = arma::shift(arma::mat(4, 4, arma::fill::eye), 1);
  DenseMethod<double> method(a, "gcrodr restart=4 recycle=2");
  CHECK(method.solve({1, 1, 0, 0, 0, 0}).steps() == 2);
  CHECK(method.solve({0, 0, 1, 0, 0, 0}).steps() == 2 + 4);
}

TEST_CASE("beyond the cache, and on two threads, it has the residuals of a small copy") {
  const auto run = [](int size, int threads) {
    return solve({.problem = fmt::format("tridiagonal size={} lower=0 upper=0 diagonal=1.5^mod(i,13)", size),
                  .solver = "gcrodr restart=6 recycle=3",
                  .stop = {.max_iterations = 15},
                  .threads = threads});
  };
  const Result small = run(13, 1), large = run(13 * 16001, 1);
  CHECK(large.at("residual", 15).value == doctest::Approx(small.at("residual", 15).value).epsilon(1e-8));
  CHECK(run(13 * 16001, 2).y == large.y);
}

TEST_CASE("recycle must be less than restart, and its default is") {
  const auto with = [](const char* solver) {
    return solve({.problem = "poisson cells=8", .solver = solver});
  };
  CHECK(with("gcrodr").parameter(Kind::solver, "recycle") == 10);
  CHECK(with("gcrodr restart=5").parameter(Kind::solver, "recycle") == 2);
  CHECK(contains(with("gcrodr restart=5 recycle=5").message, "must be less than restart = 5"));
}

TEST_CASE("nested, it is a variable B, whose adjoint does not use the subspace of A") {
  const arma::mat a = with_small_eigenvalues<double>(40);
  DenseMethod<double> method(a, "fgmres", "inner solver=gcrodr solver.restart=12 tolerance=1e-9");
  CHECK(method.splitting().is_variable());
  const Vector<double> x = random_vector<double>(40);
  Vector<double> y(40);
  for (int repeat = 0; repeat < 2; ++repeat) {
    CHECK(arma::norm(a * method.splitting()(x) - x) < 1e-8 * norm(x));
    method.splitting().apply_adjoint(x, y);
    CHECK(arma::norm(a.t() * y - x) < 1e-8 * norm(x));
  }
}

}  // namespace
}  // namespace splitlab::test
