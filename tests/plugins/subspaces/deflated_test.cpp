#include "dense_method.hpp"

namespace splitlab::test {
namespace {

template <class T>
arma::Mat<T> balancing_formula(const arma::Mat<T>& a, const arma::Mat<T>& z, const arma::Mat<T>& inverse_m) {
  const arma::Mat<T> q = z * arma::inv(z.t() * a * z) * z.t(), one(arma::size(a), arma::fill::eye);
  return q + (one - q * a) * inverse_m * (one - a * q);
}

template <class T>
double relative_gap(const arma::Mat<T>& found, const arma::Mat<T>& expected) {
  return arma::norm(found - expected, "fro") / arma::norm(expected, "fro");
}

/// The gap between a case's B^-1 and the formula with this Z and no inner splitting.
double gap_to_formula(const std::string& problem, const std::string& splitting, const arma::mat& z) {
  Components<> built({.problem = problem, .splitting = splitting});
  const arma::mat a = dense(built.matrix());
  return relative_gap(dense<double>(built.splitting()),
                      balancing_formula<double>(a, z, arma::eye(arma::size(a))));
}

arma::mat path_laplacian(std::size_t order) {
  const arma::mat differences = arma::diff(arma::eye(order, order));
  return differences.t() * differences;
}

bool has_warning(const Result& result, std::string_view part) {
  return std::ranges::any_of(result.warnings, [&](const std::string& line) { return contains(line, part); });
}

TEST_CASE_TEMPLATE("deflated eigenvalues go to 1, and the others stay", T, double, Complex) {
  const Scratch folder;
  const arma::Mat<T> q = arma::orth(random_matrix<T>(12, 12, 1));
  arma::vec spectrum = arma::linspace(2, 13, 12);
  spectrum.head(3) = {1e-4, 1e-3, 1e-2};
  const arma::Mat<T> a = q * arma::diagmat(spectrum) * q.t();
  DenseMethod<T> method(a, "cg", "deflated vectors=" + write_matrix<T>(folder, "z.mtx", q.head_cols(3)));
  spectrum.head(3).ones();
  const arma::cx_vec found = arma::sort(eigenvalues<T>(dense<T>(method.splitting()) * a));
  CHECK(arma::abs(found - spectrum).max() < 1e-9);
  CHECK(method.solve(random_vector<T>(12)).steps() <= 10);
}

TEST_CASE_TEMPLATE("B^-1 and its adjoint are the formula's, for any vectors", T, double, Complex) {
  const Scratch folder;
  const arma::Mat<T> random = random_matrix<T>(12, 12, 1), z = random_matrix<T>(12, 3, 2);
  // A zero column, a dependent one and the scale of a column change nothing.
  const arma::Mat<T> given =
      arma::join_rows(1e-30 * z.col(0), 0 * z.col(0), z.tail_cols(2), z.col(1) - z.col(0));
  const std::string file = write_matrix(folder, "z.mtx", given);
  for (const bool hermitian : {true, false}) {
    const arma::Mat<T> a = (hermitian ? arma::Mat<T>(random * random.t()) : random) + 4 * arma::eye(12, 12);
    for (const std::string inner : {"jacobi", "sor"}) {
      DenseMethod<T> plain(a, "gmres", inner),
          method(a, "gmres", fmt::format("deflated inner={} vectors={}", inner, file));
      const Splitting<T>& b = method.splitting();
      const arma::Mat<T> expected = balancing_formula(a, z, dense<T>(plain.splitting()));
      CHECK(relative_gap(dense<T>(b), expected) < 1e-12);
      const FunctionOperator<T> adjoint(12, [&](const auto& x, auto& y) { b.apply_adjoint(x, y); });
      CHECK(relative_gap<T>(dense<T>(adjoint), expected.t()) < 1e-12);
      CHECK(b.is_hermitian() == (hermitian && inner == "jacobi"));
    }
  }
}

TEST_CASE("complex vectors of a real matrix stand for their real and imaginary parts") {
  const Scratch folder;
  const arma::cx_mat z = random_matrix<Complex>(9, 1, 1);
  CHECK(gap_to_formula("poisson cells=4", "deflated vectors=" + write_matrix(folder, "z.mtx", z),
                       arma::join_rows(arma::real(z), arma::imag(z))) < 1e-12);
}

TEST_CASE("parts are boxes on a grid, and follow the coordinates or the graph of a matrix") {
  const arma::mat halves = arma::kron(arma::eye(2, 2), arma::ones(3));
  CHECK(gap_to_formula("poisson cells=7", "deflated parts=4", arma::kron(halves, halves)) < 1e-12);

  // A chain of nine nodes, numbered out of order, with two unknowns at each.
  const Scratch folder;
  const arma::uvec place = {4, 8, 0, 2, 6, 1, 7, 3, 5};
  const arma::mat chain = path_laplacian(9) + arma::eye(9, 9),
                  thirds = arma::kron(arma::eye(3, 3), arma::ones(3));
  const std::string problem =
      "matrix file=" +
      write_matrix<double>(folder, "a.mtx", arma::kron(chain(place, place), arma::mat{{2, 1}, {1, 3}}));
  CHECK(gap_to_formula(problem + " block_size=2", "deflated parts=3",
                       arma::kron(thirds.rows(place), arma::eye(2, 2))) < 1e-12);
  CHECK(gap_to_formula(
            problem + " coordinates=" + write_matrix<double>(folder, "x.mtx", arma::linspace(1, 9, 9)),
            "deflated parts=3", arma::kron(thirds, arma::eye(2, 2))) < 1e-12);
}

TEST_CASE("the default is the near-null space, or else the constants with a warning") {
  const std::string beam = "elasticity dim=2 cells=3";
  CHECK(gap_to_formula(beam, "deflated", Components<>({.problem = beam}).problem().layout().near_null_space) <
        1e-10);
  CHECK(gap_to_formula("poisson cells=4", "deflated", arma::ones(9)) < 1e-12);
  const Result result = solve({.problem = "poisson cells=4", .splitting = "deflated", .solver = "cg"});
  CHECK(has_warning(result, "no near-null space"));
  CHECK(result.parameter(Kind::splitting, "parts") == 1);
}

TEST_CASE("subdomains shorten CG from any start, and GMRES on a nonsymmetric matrix") {
  for (Case asked :
       std::vector<Case>{{.problem = "poisson cells=64", .solver = "cg", .start = "random"},
                         {.problem = "convection-diffusion cells=64 peclet=5", .solver = "gmres"}}) {
    asked.splitting = "jacobi";
    const Result plain = solve(asked);
    asked.splitting = "deflated parts=200 inner=jacobi";
    const Result deflated = solve(asked);
    CHECK(deflated.ended == "converged");
    CHECK(3 * *deflated.iterations < *plain.iterations);
  }
}

TEST_CASE("a declared null space is left out of the coarse matrix, and an undeclared one is reported") {
  const Scratch folder;
  const arma::mat rooms = arma::kron(arma::mat{{0.3, 0}, {0, 0.7}}, path_laplacian(12));
  const std::string null_space =
      "null_space=" + write_matrix<double>(folder, "n.mtx", arma::kron(arma::eye(2, 2), arma::ones(12)));
  DenseMethod<double> method(rooms, "cg", "deflated parts=6", null_space);
  const arma::mat inverse_b = dense<double>(method.splitting()),
                  z = arma::kron(arma::eye(6, 6), arma::ones(4));
  CHECK(arma::eig_sym(arma::symmatu(inverse_b)).min() > 0.01);
  CHECK(relative_gap<double>(rooms * inverse_b * rooms * z, rooms * z) < 1e-12);
  CHECK(method.solve(rooms * random_vector<double>(24)).converged);

  const auto on_torus = [](const char* splitting) {
    return solve(
        {.problem = "poisson cells=16 periodic=xy f=sin(2*pi*x)", .splitting = splitting, .solver = "cg"});
  };
  CHECK(on_torus("deflated parts=7").metrics.at("deflated_vectors") == 6);
  CHECK(on_torus("deflated parts=1").ended == "converged");
  CHECK(has_warning(on_torus("deflated parts=1"), "nothing is deflated"));

  // Entries that binary fractions cannot hold leave rounding errors in place of the zero pivot.
  const arma::mat differences = arma::diff(arma::eye(24, 24));
  const arma::mat a = differences.t() * arma::diagmat(2 + random_vector<double>(23)) * differences;
  for (const std::string parts : {"1", "2", "5"}) {
    const MatrixProblem<double> undeclared((Sparse<double>(arma::sp_mat(a))));
    Components<> built({.problem = "poisson cells=4", .splitting = "deflated parts=" + parts});
    CHECK_THROWS_WITH_AS(built.method().change_problem(undeclared, true),
                         doctest::Contains("declare its null_space"), Breakdown);
  }
}

TEST_CASE("mistakes are named, and a variable inner splitting is passed on") {
  const Scratch folder;
  const auto message = [](const std::string& parameters) {
    return solve({.problem = "poisson cells=4", .splitting = "deflated " + parameters, .solver = "cg"})
        .message;
  };
  const std::string wide = "vectors=" + write_matrix(folder, "wide.mtx", random_matrix<double>(2, 9, 1));
  CHECK(contains(message(wide), "is 2 x 9, but it needs 9 rows"));
  CHECK(contains(message(wide + " parts=2"), "not both"));
  CHECK(
      contains(message("vectors=" + write_matrix<double>(folder, "zero.mtx", arma::zeros(9, 2))), "is zero"));
  CHECK(contains(message("parts=10"), "at most 9"));
  CHECK(contains(message("parts=2 inner=inner"), "needs a fixed B"));
}

}  // namespace
}  // namespace splitlab::test
