#pragma once

#include <optional>
#include <vector>

#include <splitlab/context.hpp>
#include <splitlab/grid/grid.hpp>
#include <splitlab/linalg/null_space.hpp>

namespace splitlab {

/// The nodes of a grid that carry unknowns, one at each node: the whole box, or a region inside it.
struct GridRegion {
  Grid grid;
  /// The node of each unknown, in ascending order. It is empty if the region is the whole box.
  Indices active_nodes;

  bool fills_box() const { return active_nodes.empty() || active_nodes.size() == grid.size(); }
  std::size_t unknowns() const { return fills_box() ? grid.size() : active_nodes.size(); }
  std::size_t node_of(std::size_t unknown) const { return fills_box() ? unknown : active_nodes[unknown]; }
  /// The list of nodes as the grid kernels take it: null for a whole box.
  const Indices* active_nodes_or_null() const { return fills_box() ? nullptr : &active_nodes; }
  /// The region of some of the unknowns, given in ascending order, in the smallest box that holds them.
  GridRegion restricted(const Indices& subset) const;
};

/// What is known of a system beyond its entries: where its unknowns lie, and which vectors its matrix
/// (nearly) annihilates. Every member is optional.
///
/// A problem states its layout by Problem::set_layout, and a method reads it from Problem::layout. A method
/// that takes a block or a subdomain passes `restricted(unknowns)` on with it, in a MatrixProblem.
template <class T>
struct Layout {
  /// Set if the unknowns are the values of one field at the nodes of a grid.
  std::optional<GridRegion> grid;
  /// Set instead if the unknowns are several fields, one after another, each on a grid of its own.
  std::vector<GridRegion> field_grids;
  /// The number of unknowns at each node of a mesh. They are interleaved: u1, v1, u2, v2, ...
  std::size_t block_size = 1;
  /// A row for each node of the mesh, and a column for each axis.
  arma::mat coordinates;
  /// Errors are measured modulo this space, and direct solves return the solution orthogonal to it.
  NullSpace<T> null_space;
  /// A column for each vector of low energy, such as a rigid-body mode, that coarse levels should represent.
  arma::Mat<T> near_null_space;

  /// The layout of the submatrix on the rows and columns `unknowns`. The grids survive if that list is in
  /// ascending order, and a block size if the list takes the same unknowns from each of its nodes.
  Layout restricted(const Indices& unknowns) const;

  /// The layout of another matrix on the same unknowns, such as A + alpha I or the real part of A. It keeps
  /// the null space only if that matrix annihilates it too, to within `tolerance` in every row.
  template <class Other>
  Layout<Other> for_matrix(const Operator<Other>& matrix, double tolerance = 1e-12) const;
};

/// A layout as a user states it, in files or arrays that have not been checked. An empty array was not given.
template <class T>
struct GivenLayout {
  std::optional<std::size_t> block_size;
  arma::mat coordinates;
  arma::Mat<T> null_space;
  arma::Mat<T> near_null_space;
};

/// Checks `given` against the matrix and derives what it implies: the block size from the coordinates, and
/// the rigid-body modes if that size equals the dimension. Throws InputError for an array of the wrong shape,
/// and for a null vector that is not one. If `context` has a parameter named like the array, the message
/// begins with its value, which is the file.
template <class T>
Layout<T> checked_layout(GivenLayout<T> given, const Operator<T>& matrix, Context& context);

extern template struct Layout<double>;
extern template struct Layout<Complex>;

}  // namespace splitlab
