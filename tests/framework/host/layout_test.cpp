#include <splitlab/layout.hpp>

#include <doctest/doctest.h>

#include <splitlab/linalg/factorisation.hpp>
#include <splitlab/linalg/graph.hpp>
#include <splitlab/linalg/spectra.hpp>

namespace splitlab::test {
namespace {

template <class T>
Sparse<T> sparse_of(const arma::Mat<T>& a) {
  return Sparse<T>(arma::SpMat<T>(a));
}

template <class T>
double distance(const arma::Mat<T>& x, const arma::Mat<T>& y) {
  return arma::norm(x - y, "fro");
}

/// The Laplacian of two paths, 0-2-4 and 1-3, and of the isolated node 5.
const arma::mat three_rooms = {{1, 0, -1, 0, 0, 0}, {0, 2, 0, -2, 0, 0}, {-1, 0, 2, 0, -1, 0},
                               {0, -2, 0, 2, 0, 0}, {0, 0, -1, 0, 1, 0}, {0, 0, 0, 0, 0, 0}};

NullSpace<double> constants_of_rooms() {
  return NullSpace<double>::constants_on(connected_components(sparse_of(three_rooms)), 6);
}

/// The stiffness matrix of bars between all pairs of the points. Only rigid motions leave it at rest.
arma::mat truss(const arma::mat& points) {
  const std::size_t dim = points.n_cols;
  arma::mat stiffness(points.n_elem, points.n_elem);
  for (std::size_t i = 0; i < points.n_rows; ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      arma::vec stretch(points.n_elem);
      stretch.subvec(dim * i, dim * i + dim - 1) = (points.row(i) - points.row(j)).t();
      stretch.subvec(dim * j, dim * j + dim - 1) = (points.row(j) - points.row(i)).t();
      stiffness += stretch * stretch.t();
    }
  }
  return stiffness;
}

arma::mat scattered_points(std::size_t count, std::size_t dim) {
  return 100 + arma::reshape(random_vector<double>(count * dim), count, dim);
}

Layout<double> checked(const GivenLayout<double>& given, const arma::mat& a) {
  const Description no_parameters;
  Run run;
  Context context(no_parameters, {}, run);
  return checked_layout(given, sparse_of(a), context);
}

TEST_CASE("the constants on connected components span the null space of a graph Laplacian") {
  CHECK(connected_components(sparse_of(three_rooms)) == std::vector<Indices>{{0, 2, 4}, {1, 3}, {5}});
  const arma::mat basis = constants_of_rooms().basis(), reference = arma::null(three_rooms);
  CHECK(distance<double>(basis * basis.t(), reference * reference.t()) < 1e-14);
  CHECK(constants_of_rooms().single_vector() == nullptr);
}

TEST_CASE("a direct solve with a null space is the pseudoinverse, and Lanczos leaves that space out") {
  const arma::mat stiffness = truss(scattered_points(6, 3));
  for (const auto& [a, space] :
       {std::pair(three_rooms, constants_of_rooms()),
        std::pair(stiffness, NullSpace<double>(arma::mat(arma::null(stiffness, 1e-9))))}) {
    CHECK(distance<double>(dense(*factorise(sparse_of(a), space)), arma::pinv(a, 1e-9)) < 1e-9);
    const double least_positive = arma::vec(arma::eig_sym(a))[space.dimension()];
    CHECK(lanczos_bounds<double>(sparse_of(a), nullptr, space).lower ==
          doctest::Approx(least_positive).epsilon(0.02));
  }
}

TEST_CASE("a null space that the adjoint does not share leaves a consistent right-hand side alone") {
  const arma::mat generator = {{3, -1, -2}, {-4, 5, -1}, {0, -7, 7}};
  const Layout<double> layout = checked({.null_space = arma::ones(3)}, generator);
  CHECK_FALSE(layout.null_space.is_shared_with_adjoint);
  const arma::vec u = {1, -3, 2};
  CHECK(distance<double>((*factorise(sparse_of(generator), layout.null_space))(generator * u), u) < 1e-13);
}

TEST_CASE("a restricted null space is that of the submatrix") {
  // The second basis mixes the rooms, so that a combination has to be found.
  const arma::mat mixing = {{1, 2, 3}, {1, -1, 0}, {2, 1, 1}};
  for (const NullSpace<double>& space :
       {constants_of_rooms(), NullSpace<double>(arma::mat(constants_of_rooms().basis() * mixing))}) {
    for (const Indices& subset :
         std::vector<Indices>{{3, 1, 0}, {0, 1, 2, 3, 4}, {0, 1, 2}, {5, 4, 3, 2, 1, 0}}) {
      const arma::mat reference = arma::null(dense(sparse_of(three_rooms).submatrix(subset, subset)), 1e-9);
      const arma::mat basis = space.restricted(subset).basis();
      REQUIRE(basis.n_cols == reference.n_cols);
      if (!basis.is_empty()) CHECK(distance<double>(basis * basis.t(), reference * reference.t()) < 1e-13);
    }
  }
}

TEST_CASE("coordinates imply the block size, and rigid-body modes that span a truss's null space") {
  for (const std::size_t dim : {1, 2, 3}) {
    const arma::mat points = scattered_points(7, dim), stiffness = truss(points);
    const Layout<double> layout = checked({.coordinates = points}, stiffness);
    CHECK(layout.block_size == dim);
    CHECK(arma::rank(layout.near_null_space) == arma::mat(arma::null(stiffness, 1e-9)).n_cols);
    CHECK(arma::norm(stiffness * layout.near_null_space) < 1e-11);
  }
  CHECK(checked({.coordinates = scattered_points(6, 2)}, three_rooms).near_null_space.is_empty());
}

TEST_CASE("a restriction keeps the block size only if it takes the same unknowns from each node") {
  const arma::mat points = scattered_points(4, 3);
  const Layout<double> whole = checked({.coordinates = points}, truss(points));
  const auto check = [&](const Indices& subset, std::size_t block_size, const arma::uvec& nodes,
                         std::size_t modes) {
    const Layout<double> part = whole.restricted(subset);
    CHECK(part.block_size == block_size);
    CHECK(distance<double>(part.coordinates, points.rows(nodes)) == 0);
    CHECK(arma::size(part.near_null_space) == arma::size(subset.size(), modes));
  };
  check({9, 10, 11, 3, 4, 5}, 3, {3, 1}, 6);
  check({0, 1, 6, 7}, 2, {0, 2}, 5);
  check({2, 5, 11}, 1, {0, 1, 3}, 3);
  check({0, 1, 4, 5}, 1, {0, 0, 1, 1}, 6);
  check({0, 1, 2, 3}, 1, {0, 0, 0, 1}, 6);
  CHECK(distance<double>(whole.restricted({9, 10, 11}).near_null_space, whole.near_null_space.tail_rows(3)) ==
        0);
}

TEST_CASE("a restricted grid is the smallest box round the unknowns, with the same step") {
  const GridRegion box{{.cells = {5, 4, 2}, .length = {1, 2, 1}}};
  // The nodes (1, 1), (2, 1) and (2, 2) of 4 x 3.
  const GridRegion corner = Layout<double>{.grid = box}.restricted({5, 6, 10}).grid.value_or(GridRegion());
  CHECK(corner.active_nodes == Indices{0, 1, 3});
  CHECK(corner.grid.size() == 4);
  CHECK(corner.grid.h(1) == doctest::Approx(0.5));
  CHECK(corner.restricted({1, 2}).fills_box());
  CHECK_FALSE(Layout<double>{.grid = box}.restricted({6, 5}).grid);

  const auto fields =
      Layout<double>{.field_grids = {box, box, box}}.restricted({0, 1, 24, 28, 32}).field_grids;
  REQUIRE(fields.size() == 2);
  CHECK(fields[0].grid.nodes(0) == 2);
  CHECK(fields[1].grid.nodes(1) == 3);
}

TEST_CASE("another matrix keeps the null space only if it annihilates it") {
  const Layout<double> layout{.null_space = constants_of_rooms()};
  CHECK(layout.for_matrix(to_complex(sparse_of<double>(2 * three_rooms))).null_space.dimension() == 3);
  CHECK(layout.for_matrix(sparse_of<double>(three_rooms + 1e-9 * arma::eye(6, 6))).null_space.empty());
}

TEST_CASE("a derived near-null space has no zero column") {
  // The first vector is real and the second imaginary, so each has one part that is zero.
  const arma::mat first = {{1, 0}, {1, 0}}, second = {{0, 1}, {0, 2}};
  const Layout<Complex> complex{.near_null_space = arma::cx_mat(first, second)};
  const arma::mat real = complex.for_matrix(Sparse<double>::identity(2)).near_null_space;
  REQUIRE(real.n_cols == 2);
  CHECK(distance<double>(real, first + second) == 0);

  // A rotation about the axis of a straight rod moves none of its nodes.
  const arma::mat rod = {{0, 0, 0}, {1, 0, 0}};
  CHECK(checked({.coordinates = rod}, three_rooms).near_null_space.n_cols == 5);
}

TEST_CASE("a redundant null vector adds no dimension, even if it was rounded to single precision") {
  const arma::mat stiffness = truss(scattered_points(9, 2)), modes = arma::null(stiffness, 1e-9);
  const arma::mat redundant =
      arma::join_rows(modes.head_cols(2), modes.head_cols(2) * arma::vec{0.3, 2}, modes.col(2));
  const arma::mat rounded = arma::conv_to<arma::mat>::from(arma::conv_to<arma::fmat>::from(redundant));
  const arma::mat basis = checked({.null_space = rounded}, stiffness).null_space.basis();
  REQUIRE(basis.n_cols == 3);
  CHECK(distance<double>(basis * basis.t(), modes * modes.t()) < 1e-6);
}

TEST_CASE("an array that does not fit the matrix is refused by name") {
  const auto refuses = [](const GivenLayout<double>& given, const char* words) {
    CHECK_THROWS_WITH_AS(checked(given, three_rooms), doctest::Contains(words), InputError);
  };
  refuses({.block_size = 4}, "does not divide");
  refuses({.coordinates = arma::ones(4, 2)}, "coordinates has 4 rows");
  refuses({.coordinates = arma::ones(2, 6)}, "a row for each node");
  refuses({.block_size = 2, .coordinates = arma::ones(2, 3)}, "belong to 3 nodes");
  refuses({.near_null_space = arma::ones(1, 6)}, "near_null_space is 1 x 6");
  refuses({.null_space = arma::zeros(6)}, "column 1 is zero");
  refuses({.null_space = arma::join_rows(arma::ones(6), arma::regspace(1, 6))},
          "column 2 is not a null vector");
}

}  // namespace
}  // namespace splitlab::test
