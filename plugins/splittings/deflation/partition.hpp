#pragma once

#include <splitlab/linalg/graph.hpp>
#include <splitlab/linalg/sparse.hpp>

// Cuts the nodes of a mesh into any number of compact parts of equal size, by recursive bisection. Both
// functions return the part of each node; there must be at least as many nodes as parts.
namespace splitlab::deflation {

/// Cuts each set of nodes across the axis along which it is longest. `points` has a row for each node.
Indices partition_by_coordinates(const arma::mat& points, Index parts);

/// Cuts each set of nodes by their distance, in the graph, from a node at its edge. The graph is that of the
/// unknowns, of which each node has `block_size` in a row.
Indices partition_by_graph(const Graph& neighbours, Index block_size, Index parts);

}  // namespace splitlab::deflation
