#include "partition.hpp"

namespace splitlab::deflation {
namespace {

/// Bisects until there are `parts` sets. arrange(set, count) must move to the front of `set` the `count`
/// nodes that are to be cut off from the others.
template <class Arrange>
Indices bisect_recursively(std::size_t nodes, Index parts, Arrange arrange) {
  Indices order(nodes), part_of(nodes);
  std::iota(order.begin(), order.end(), 0);
  const auto start = [&](Index part) { return part * nodes / parts; };
  std::vector<std::pair<Index, Index>> pending = {{0, parts}};
  while (!pending.empty()) {
    const auto [first, end] = pending.back();
    pending.pop_back();
    const std::span<Index> set(order.data() + start(first), order.data() + start(end));
    if (end - first == 1) {
      for (const Index node : set) part_of[node] = first;
      continue;
    }
    const Index middle = std::midpoint(first, end);
    arrange(set, start(middle) - start(first));
    pending.emplace_back(first, middle);
    pending.emplace_back(middle, end);
  }
  return part_of;
}

/// Breadth-first search within a set of nodes.
class BreadthFirstSearch {
 public:
  BreadthFirstSearch(const Graph& neighbours, Index block_size)
      : neighbours_(neighbours), block_size_(block_size), is_waiting_(neighbours.size() / block_size) {}

  /// Sorts `set` by the distance from `root`. The pieces that are not connected to it follow one by one.
  void sort(std::span<Index> set, Index root) {
    for (const Index node : set) is_waiting_[node] = true;
    reached_.clear();
    search_from(root);
    for (const Index node : set) search_from(node);
    std::ranges::copy(reached_, set.begin());
  }

 private:
  void search_from(Index root) {
    std::size_t next = reached_.size();
    for (reach(root); next < reached_.size(); ++next) {
      const Index first = reached_[next] * block_size_;
      for (Index unknown = first; unknown < first + block_size_; ++unknown) {
        for (const Index neighbour : neighbours_[unknown]) reach(neighbour / block_size_);
      }
    }
  }

  void reach(Index node) {
    if (!is_waiting_[node]) return;
    is_waiting_[node] = false;
    reached_.push_back(node);
  }

  const Graph& neighbours_;
  Index block_size_;
  /// True for the nodes of the current set that the search has not reached.
  std::vector<bool> is_waiting_;
  Indices reached_;
};

}  // namespace

Indices partition_by_coordinates(const arma::mat& points, Index parts) {
  return bisect_recursively(points.n_rows, parts, [&](std::span<Index> set, std::size_t count) {
    arma::vec extents(points.n_cols);
    for (std::size_t axis = 0; axis < points.n_cols; ++axis) {
      const auto [low, high] =
          std::ranges::minmax(set, {}, [&](Index node) { return points.at(node, axis); });
      extents[axis] = points.at(high, axis) - points.at(low, axis);
    }
    const double* along = points.colptr(extents.index_max());
    // The node's number breaks ties, so that the parts are the same with every standard library.
    std::ranges::nth_element(set, set.begin() + static_cast<std::ptrdiff_t>(count), {},
                             [along](Index node) { return std::pair(along[node], node); });
  });
}

Indices partition_by_graph(const Graph& neighbours, Index block_size, Index parts) {
  BreadthFirstSearch search(neighbours, block_size);
  return bisect_recursively(neighbours.size() / block_size, parts, [&](std::span<Index> set, std::size_t) {
    // The node that is farthest from any other lies at the edge of the set.
    search.sort(set, set.back());
    search.sort(set, set.back());
  });
}

}  // namespace splitlab::deflation
