// Makes the matrix Z of the vectors to deflate, from whichever source the parameters name.
#pragma once

#include <splitlab/linalg/matrix_file.hpp>
#include <splitlab/linalg/row_builder.hpp>
#include <splitlab/problem.hpp>

#include "common/matrix_graph.hpp"
#include "partition.hpp"

namespace splitlab::deflation {

/// The part of each node: by its place on the grid, by its coordinates, or else by the graph of A.
template <class T>
Indices parts_of_nodes(const Problem<T>& problem, std::size_t nodes, Index parts) {
  const Layout<T>& layout = problem.layout();
  if (parts == 1) return Indices(nodes);
  if (layout.grid && layout.grid->unknowns() == nodes) {
    arma::mat places(nodes, layout.grid->grid.dim);
    for (std::size_t node = 0; node < nodes; ++node) {
      const auto place = layout.grid->grid.place(layout.grid->node_of(node));
      for (std::size_t axis = 0; axis < places.n_cols; ++axis)
        places.at(node, axis) = static_cast<double>(place[axis]);
    }
    return partition_by_coordinates(places, parts);
  }
  if (layout.coordinates.n_rows == nodes) return partition_by_coordinates(layout.coordinates, parts);
  return partition_by_graph(graph_of(problem), static_cast<Index>(layout.block_size), parts);
}

/// A column of unit length for each part and each component of a node, which is constant there and zero
/// elsewhere.
template <class T>
Sparse<T> constants_on_parts(const Problem<T>& problem, std::int64_t parts) {
  const auto block_size = static_cast<Index>(problem.layout().block_size);
  const std::size_t order = problem.matrix().rows(), nodes = order / block_size;
  if (std::cmp_greater(parts, nodes))
    throw Unsupported("parts = {}, but this problem has room for at most {}", parts, nodes);
  const Indices part_of = parts_of_nodes(problem, nodes, static_cast<Index>(parts));
  std::vector<double> sizes(parts);
  for (const Index part : part_of) ++sizes[part];
  RowBuilder<T> z(order, order);
  for (const Index part : part_of) {
    for (Index component = 0; component < block_size; ++component) {
      z.add(part * block_size + component, 1 / std::sqrt(sizes[part]));
      z.end_row();
    }
  }
  return z.finish(parts * block_size);
}

/// Reads the file `vectors`. For a real A, a complex vector stands for its real and imaginary parts, which
/// span it and its conjugate.
template <class T>
arma::Mat<T> read_vectors(const std::string& file, std::size_t order) {
  const auto checked = [&]<class Stored>(const arma::Mat<Stored>& array) -> arma::Mat<T> {
    if (array.n_rows != order || array.n_cols == 0) {
      throw InputError("{}: vectors is {} x {}, but it needs {} rows, and a column for each vector", file,
                       array.n_rows, array.n_cols, order);
    }
    if (!array.is_finite()) throw InputError("{}: vectors has an entry that is not finite", file);
    if (array.is_zero()) throw InputError("{}: every one of the vectors is zero", file);
    if constexpr (is_complex<Stored> && !is_complex<T>) {
      return arma::join_rows(arma::real(array), arma::imag(array));
    } else {
      return arma::conv_to<arma::Mat<T>>::from(array);
    }
  };
  return std::visit(checked, MatrixFile(file).array("vectors"));
}

/// An orthonormal basis of the span of `vectors`. Only the span matters to the method.
template <class T>
Sparse<T> orthonormal_basis(const arma::Mat<T>& vectors, Context& context) {
  // NullSpace orthogonalises any vectors, and drops those that depend on the earlier ones.
  const arma::Mat<T> basis = NullSpace<T>(vectors).basis();
  if (basis.n_cols < vectors.n_cols) {
    context.warn(fmt::format("deflated: the {} vectors are linearly dependent, and span only {} dimensions",
                             vectors.n_cols, basis.n_cols));
  }
  RowBuilder<T> z(basis.n_rows, basis.n_elem);
  for (std::size_t row = 0; row < basis.n_rows; ++row) {
    for (std::size_t column = 0; column < basis.n_cols; ++column) {
      if (basis.at(row, column) != T(0)) z.add(static_cast<Index>(column), basis.at(row, column));
    }
    z.end_row();
  }
  return z.finish(basis.n_cols);
}

/// The orthonormal Z that the parameters `vectors` and `parts` ask for.
template <class T>
Sparse<T> requested_vectors(const Problem<T>& problem, Context& context) {
  if (context.has("vectors") && context.has("parts"))
    throw InputError("deflated: give either vectors or parts, not both");
  if (context.has("parts")) return constants_on_parts(problem, context.integer("parts"));
  if (context.has("vectors"))
    return orthonormal_basis(read_vectors<T>(context.text("vectors"), problem.matrix().rows()), context);
  if (const arma::Mat<T>& modes = problem.layout().near_null_space; !modes.is_empty())
    return orthonormal_basis(modes, context);
  context.warn(
      "deflated: the problem has no near-null space, so only the constants are deflated, as with parts=1; "
      "give vectors or parts");
  context.use("parts", std::int64_t{1});
  return constants_on_parts(problem, 1);
}

/// Leaves out one column of the orthonormal Z for each null vector of A in its span, since those would make
/// Z* A Z singular. With the null space, the other columns span as much as before.
template <class T>
Sparse<T> without_null_vectors(Sparse<T> z, const NullSpace<T>& null_space) {
  const std::size_t count = z.columns();
  if (null_space.empty() || count == 0) return z;
  // With N the projector on the null space, Z c is a null vector if c is a fixed point of Z* N Z.
  const auto projected = [&](arma::Mat<T> coefficients) {
    for (std::size_t j = 0; j < coefficients.n_cols; ++j) {
      Vector<T> x = z(Vector<T>(coefficients.col(j))), rest(count);
      null_space.project_out(x);
      z.apply_adjoint(x, rest);
      coefficients.col(j) -= rest;
    }
    return coefficients;
  };
  // The rank of Z* N Z is small, so random vectors find its range, and the eigenproblem is solved there.
  const std::size_t rank = std::min(count, null_space.dimension());
  arma::Mat<T> range, triangle, eigenvectors;
  arma::qr_econ(range, triangle, projected(arma::reshape(random_vector<T>(count * rank), count, rank)));
  const arma::Mat<T> small = range.t() * projected(range);
  arma::vec squared_cosines;
  if (!arma::eig_sym(squared_cosines, eigenvectors, arma::Mat<T>((small + small.t()) / 2)))
    throw Breakdown("the deflation vectors could not be compared with the null space");
  const arma::Mat<T> null_coefficients = range * eigenvectors.cols(arma::find(squared_cosines > 1 - 1e-12));

  Indices rows(z.rows()), columns(count);
  std::iota(rows.begin(), rows.end(), 0);
  std::iota(columns.begin(), columns.end(), 0);
  for (const Index pinned : NullSpace<T>(null_coefficients).pinned_unknowns()) std::erase(columns, pinned);
  return z.submatrix(rows, columns);
}

}  // namespace splitlab::deflation
