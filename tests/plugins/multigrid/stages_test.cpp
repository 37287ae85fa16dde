// Each stage of set-up, against a small reference that was worked by hand or computed with dense matrices.
#include "helpers.hpp"
#include "multigrid/box/box_coarsener.hpp"
#include "multigrid/classical.hpp"
#include "multigrid/coarsest.hpp"

namespace splitlab::test {
namespace {

namespace mg = multigrid;

template <class T>
Sparse<T> sparse(const arma::Mat<T>& a) {
  return Sparse<T>(arma::SpMat<T>(a));
}

/// The matrix of a chain of nodes that these conductances join, with no Dirichlet data.
Matrix floating_chain(const arma::vec& conductances) {
  const Matrix differences = arma::diff(Matrix(arma::eye(conductances.n_elem + 1, conductances.n_elem + 1)));
  return differences.t() * arma::diagmat(conductances) * differences;
}

/// The same with both ends held at zero.
Matrix held_chain(const arma::vec& conductances) {
  const arma::span inner(1, conductances.n_elem - 1);
  return floating_chain(conductances)(inner, inner);
}

Indices neighbours(const Graph& graph, Index node) { return {graph[node].begin(), graph[node].end()}; }

constexpr mg::Truncation no_truncation{0, 100};

TEST_CASE("strength keeps the large couplings whose sign is opposite to the diagonal's") {
  const Matrix a = {{10, -4, -1.2, -0.8}, {-1, 5, 3, -1}, {-1, -1, 100, 0}, {0, 2, -1, -3}};
  const Graph strong = mg::strength(sparse(a), 0.25);
  CHECK(neighbours(strong, 0) == Indices{1, 2});
  CHECK(neighbours(strong, 1) == Indices{0, 3});
  CHECK(neighbours(strong, 2).empty());  // its diagonal dominates
  CHECK(neighbours(strong, 3) == Indices{1});
  CHECK(neighbours(mg::strength(sparse(a), 0.5), 0) == Indices{1});
  CHECK(neighbours(mg::strength(sparse(a), 0.1), 0) == Indices{1, 2, 3});
}

TEST_CASE("the C/F splitting takes every second node of a chain, and one colour of a five-point grid") {
  const Matrix line = held_chain(arma::ones(8)), e = arma::eye(7, 7);
  CHECK(mg::cf_splitting(mg::strength(sparse(line), 0.25)) == Indices{1, 3, 5});

  Indices even_colour, odd_lines;
  for (Index node = 0; node < 49; ++node) {
    if (node % 2 == 0) even_colour.push_back(node);
    if (node % 7 % 2 == 1) odd_lines.push_back(node);
  }
  const auto coarse_nodes = [&](double along_y) {
    return mg::cf_splitting(
        mg::strength(sparse<double>(arma::kron(e, line) + along_y * arma::kron(line, e)), 0.25));
  };
  CHECK(coarse_nodes(1) == even_colour);
  CHECK(coarse_nodes(0.01) == odd_lines);
  CHECK(mg::cf_splitting(mg::strength(sparse(e), 0.25)).empty());
}

TEST_CASE("on a chain, extended+i interpolation is harmonic, also across two fine nodes") {
  const Matrix a = floating_chain({1, 2, 3, 2, 1});
  const Matrix p =
      dense(mg::interpolation(sparse(a), mg::strength(sparse(a), 0.25), {0, 3, 5}, no_truncation));
  // The resistances from node 0 to node 3 are 1, 1/2 and 1/3, and from there to node 5 they are 1/2 and 1.
  const Matrix expected = {{1, 0, 0}, {5. / 11, 6. / 11, 0}, {2. / 11, 9. / 11, 0},
                           {0, 1, 0}, {0, 2. / 3, 1. / 3},   {0, 0, 1}};
  CHECK(distance(p, expected) < 1e-15);
}

TEST_CASE("truncation keeps the largest weights, and their sum") {
  Matrix star = arma::diagmat(arma::vec{20, 10, 6, 3, 1});
  star(0, arma::span(1, 4)) = arma::rowvec{-10, -6, -3, -1};
  const auto centre_row = [a = sparse(star)](const mg::Truncation& truncation) -> Matrix {
    return dense(mg::interpolation(a, mg::strength(a, 0), {1, 2, 3, 4}, truncation)).row(0);
  };
  CHECK(distance(centre_row(no_truncation), arma::rowvec{10, 6, 3, 1} / 20) < 1e-15);
  CHECK(distance(centre_row({0.2, 4}), arma::rowvec{10, 6, 3, 0} / 19) < 1e-15);
  CHECK(distance(centre_row({0, 2}), arma::rowvec{10, 6, 0, 0} / 16) < 1e-15);
}

TEST_CASE("the Galerkin product is R A P") {
  const auto random = [](arma::uword rows, arma::uword columns) {
    return arma::cx_mat(arma::reshape(random_vector<Complex>(rows * columns, rows), rows, columns));
  };
  const arma::cx_mat r = random(3, 6), a = random(6, 6), p = random(6, 3), hermitian = a + a.t();
  CHECK(arma::abs(dense(mg::galerkin_product(sparse(r), sparse(a), sparse(p), false)) - r * a * p).max() <
        1e-13);
  const arma::cx_mat coarse =
      dense(mg::galerkin_product(sparse<Complex>(p.t()), sparse(hermitian), sparse(p), true));
  CHECK(arma::abs(coarse - p.t() * hermitian * p).max() < 1e-13);
  CHECK(arma::abs(coarse - coarse.t()).max() == 0);
}

TEST_CASE("upwinding turns central differences into upwind ones, and leaves mild convection alone") {
  const Matrix e = arma::eye(5, 5), next = arma::shift(e, 1, 1), diffusion = 2 * e - next - next.t();
  const Matrix mild = diffusion + 0.9 * (next - next.t()), strong = diffusion + 3 * (next - next.t());
  CHECK(distance(dense(mg::upwinded(sparse(mild))), mild) == 0);
  CHECK(distance(dense(mg::upwinded(sparse(strong))), 6 * (e - next.t())) < 1e-15);
}

/// A problem's matrix, and its stencil on the problem's grid.
struct OnBox {
  explicit OnBox(const std::string& problem)
      : built({.problem = problem}),
        region(built.problem().layout().grid.value()),
        stencil(mg::read_stencil(built.matrix().entries(), region).value()),
        domain(stencil) {}

  Components<> built;
  GridRegion region;
  mg::BoxStencil stencil;
  mg::Domain domain;
};

TEST_CASE("a stencil holds the matrix, whether it is read from the entries or from the coefficients") {
  for (const std::string problem :
       {"elliptic cells=9 k=1+9*x*y domain=x+y<1.4", "poisson dim=3 cells=5 cells_y=4 shift=7"}) {
    const OnBox box(problem);
    const Matrix a = dense(box.built.matrix());
    const auto& coefficients = require<HasCoefficients>(box.built.problem(), "no coefficients");
    CHECK(distance(dense(mg::assembled(box.stencil, box.domain)), a) < 1e-7);
    CHECK(distance(dense(mg::assembled(mg::read_stencil(coefficients.diffusion()).value(), box.domain)), a) <
          1e-7);
  }
}

TEST_CASE("the strength of the axes is that of the diffusion tensor, and only strong axes are halved") {
  const OnBox box("elliptic dim=3 cells=40 k11=6 k22=3 k33=1");
  const mg::AxisStrength found = mg::axis_strength(box.stencil, box.domain);
  CHECK(distance(arma::vec(found.strength.data(), 3), arma::vec{0.6, 0.3, 0.1}) < 0.02);
  const auto coarse_nodes = [&box](double threshold) {
    return mg::coarsen_box(box.stencil, box.domain, threshold).value().coarse.shape().nodes;
  };
  CHECK(coarse_nodes(0.4) == mg::Place{19, 19, 39});
  CHECK(coarse_nodes(0.6) == mg::Place{19, 39, 39});

  const OnBox diagonal("elliptic cells=16 " + rotated("pi/4"));
  CHECK(mg::axis_strength(diagonal.stencil, diagonal.domain).oblique > 0.5);
  CHECK_FALSE(mg::coarsen_box(diagonal.stencil, diagonal.domain, 0.4));
}

TEST_CASE("interpolation along an axis weights each parent by the conductance on its side") {
  const mg::BoxStencil stencil =
      mg::read_stencil(sparse(held_chain({1, 3, 1, 4, 2, 2})), {.grid = {.dim = 1, .cells = {6, 2, 2}}})
          .value();
  const mg::Halvings halvings = {mg::axis_interpolation(stencil, 0, {}, 5)};
  const mg::Domain coarse(mg::galerkin(stencil, halvings[0].value()));
  const Matrix expected = {{0.75, 0}, {1, 0}, {0.2, 0.8}, {0, 1}, {0, 0.5}};
  CHECK(distance(dense(mg::assembled(halvings, mg::Domain(stencil), coarse)), expected) < 1e-6);
}

TEST_CASE("the coarse stencil is the dense P* A P") {
  for (const std::string problem :
       {"elliptic cells=11 k=1+9*x*y domain=x+y<1.4", "elliptic cells=10 k12=0.3 k21=0.3",
        "elliptic dim=3 cells=7 cells_z=6 k=exp(x+2*y*z) neumann=x==0"}) {
    INFO(problem);
    const OnBox box(problem);
    const mg::BoxCoarsening step = mg::coarsen_box(box.stencil, box.domain, 0.4).value();
    const mg::Domain coarse(step.coarse);
    const Matrix p = dense(mg::assembled(step.halvings, box.domain, coarse));
    CHECK(distance(dense(mg::assembled(step.coarse, coarse)), p.t() * dense(box.built.matrix()) * p) < 1e-6);
  }
}

TEST_CASE("each coarsener gives a coarse unknown the coordinates and vectors of its own fine node") {
  const OnBox box("elliptic cells=16 domain=x+y<1.4");
  const Sparse<double>& a = box.built.matrix().entries();
  Layout<double> layout{.grid = box.region, .coordinates = Matrix(a.rows(), 2)};
  for (std::size_t k = 0; k < a.rows(); ++k)
    layout.coordinates.row(k) = arma::rowvec(box.region.grid.point(box.region.node_of(k)).data(), 2);
  layout.near_null_space = 1 + layout.coordinates.col(0);
  const MatrixProblem<double> problem(a, layout);
  const auto check_layout = [](const Layout<double>& coarse) {
    REQUIRE(coarse.coordinates.n_rows == coarse.grid.value().unknowns());
    REQUIRE(coarse.coordinates.n_rows > 1);
    for (std::size_t k = 0; k < coarse.coordinates.n_rows; ++k) {
      const arma::rowvec point(coarse.grid->grid.point(coarse.grid->node_of(k)).data(), 2);
      CHECK(distance(coarse.coordinates.row(k), point) < 1e-15);
      CHECK(coarse.near_null_space(k, 0) == doctest::Approx(1 + point[0]));
    }
  };
  const mg::BoxOptions options{.axis_threshold = 0.4, .most_levels = 2, .most_sweeps = 2};
  for (const mg::Coarsening<double>& step :
       {mg::BoxCoarsener<double>(problem, options).coarsen(a, layout).value(),
        mg::ClassicalCoarsener<double>(0.25, no_truncation, false).coarsen(a, layout).value()}) {
    check_layout(step.layout);
    CHECK(step.p.columns() == step.layout.coordinates.n_rows);
    CHECK(distance(dense(step.r), dense(step.p).t()) == 0);
  }
  const auto matrix_free = mg::BoxCoarsener<double>(problem, options).matrix_free_levels({});
  CHECK(matrix_free.levels.size() == 2);
  check_layout(matrix_free.coarse_layout);
}

TEST_CASE("a coarse level keeps just the proposed null vectors that its matrix annihilates") {
  // Ten floating pairs, a pair held so weakly that it seems to float, and a room that has shrunk to one node.
  Matrix a(23, 23, arma::fill::zeros);
  a(0, 0, arma::size(22, 22)) = arma::kron(Matrix(arma::eye(11, 11)), floating_chain({1}));
  a(21, 21) += 1e-10;
  std::vector<Indices> rooms = {{22}};
  for (Index first = 0; first < 20; first += 2) rooms.push_back({first, first + 1});
  Indices all(23);
  std::iota(all.begin(), all.end(), 0);
  const NullSpace<double> fine = NullSpace<double>::constants_on(rooms, 23);
  const NullSpace<double> proposed = mg::injected_layout<double>({.null_space = fine}, all).null_space;
  const Matrix basis = mg::coarse_null_space(sparse(a), proposed).basis();
  CHECK(distance(basis * basis.t(), fine.basis() * fine.basis().t()) < 1e-14);
  all.pop_back();
  CHECK(mg::unknowns_with_energy(sparse(a), proposed) == all);

  const arma::vec scales = {1, 2, 3};
  const Matrix scaled_chain = arma::diagmat(1 / scales) * floating_chain({1, 1}) * arma::diagmat(1 / scales);
  CHECK(mg::coarse_null_space(sparse(scaled_chain), NullSpace<double>(scales)).dimension() == 1);
  CHECK(mg::coarse_null_space(sparse(held_chain(arma::ones(4))), NullSpace<double>(scales)).empty());
}

TEST_CASE("the coarsest solve has its true adjoint, whether or not A and A* share their null space") {
  const Matrix next = arma::shift(Matrix(arma::eye(4, 4)), 1, 1), circulant = arma::eye(4, 4) - next;
  for (const bool is_shared : {true, false}) {
    INFO(is_shared);
    const Matrix a = is_shared ? circulant : Matrix(arma::diagmat(arma::vec{1, 2, 3, 5}) * circulant);
    Layout<double> layout{.null_space = NullSpace<double>::constants_on({{0, 1, 2, 3}}, 4)};
    layout.null_space.is_shared_with_adjoint = is_shared;
    const MatrixProblem<double> problem(sparse(a), layout);
    const mg::ExactSolve<double> inverse(problem);
    const arma::vec x = {1, -2, 4, 3};
    arma::vec y(4);
    inverse.apply_adjoint(x, y);
    CHECK(distance(y, dense(inverse).t() * x) < 1e-14);
  }
}

}  // namespace
}  // namespace splitlab::test
