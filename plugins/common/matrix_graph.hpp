#pragma once

#include <iterator>

#include <splitlab/linalg/graph.hpp>
#include <splitlab/problem.hpp>

namespace splitlab {

/// The graph of A + A*: two unknowns are neighbours if A couples them in either direction.
template <class T>
Graph graph_of(const Problem<T>& problem) {
  const Sparse<T>& a = problem.matrix().entries();
  const Graph pattern{a.starts(), a.indices()}, transposed = pattern.reversed();
  Graph graph;
  for (Index node = 0; node < pattern.size(); ++node) {
    std::ranges::set_union(pattern[node], transposed[node], std::back_inserter(graph.targets));
    graph.end_node();
  }
  return graph;
}

}  // namespace splitlab
