#pragma once

#include <algorithm>
#include <numeric>
#include <span>
#include <vector>

#include <splitlab/linalg/sparse.hpp>

namespace splitlab {

/// A directed graph in compressed rows, or equally the pattern of a square sparse matrix. The edges of node i
/// lead to targets[starts[i]], ..., targets[starts[i + 1] - 1].
struct Graph {
  Indices starts = {0};
  Indices targets;

  Index size() const { return static_cast<Index>(starts.size()) - 1; }
  std::span<const Index> operator[](Index node) const {
    return {targets.data() + starts[node], targets.data() + starts[node + 1]};
  }
  /// Adds a node, whose edges are the targets that were appended since the previous call.
  void end_node() { starts.push_back(static_cast<Index>(targets.size())); }

  /// The graph with every edge turned round, which is the pattern of the transposed matrix.
  Graph reversed() const {
    Graph result{.starts = Indices(starts.size()), .targets = Indices(targets.size())};
    for (const Index target : targets) ++result.starts[target + 1];
    std::partial_sum(result.starts.begin(), result.starts.end(), result.starts.begin());
    Indices next = result.starts;
    for (Index node = 0; node < size(); ++node)
      for (const Index target : (*this)[node]) result.targets[next[target]++] = node;
    return result;
  }
};

/// The sets of unknowns that the nonzero entries of a square matrix connect, in either direction. Each set is
/// in ascending order, and the sets are in the order of their first unknowns.
template <class T>
std::vector<Indices> connected_components(const Sparse<T>& a) {
  // A union-find forest, in which the root of a tree is its least unknown.
  Indices parent(a.rows());
  std::iota(parent.begin(), parent.end(), 0);
  const auto root = [&parent](Index node) {
    while (parent[node] != node) node = parent[node] = parent[parent[node]];
    return node;
  };
  a.for_each([&](Index row, Index column, T value) {
    const Index first = root(row), second = root(column);
    if (value != T{}) parent[std::max(first, second)] = std::min(first, second);
  });
  std::vector<Indices> components;
  Indices component_of(a.rows());
  for (Index node = 0; node < std::ssize(parent); ++node) {
    if (root(node) == node) {
      component_of[node] = static_cast<Index>(components.size());
      components.emplace_back();
    }
    components[component_of[root(node)]].push_back(node);
  }
  return components;
}

}  // namespace splitlab
