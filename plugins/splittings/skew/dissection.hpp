#pragma once

#include <span>

#include <splitlab/grid/grid.hpp>
#include <splitlab/linalg/sparse.hpp>

// A fill-reducing order for the black nodes of a five-point grid. Once the red nodes are eliminated, the
// black ones form a nine-point grid whose lines are the diagonals. So a diagonal is a separator, and has
// fewer nodes than any other cut of its length.
namespace splitlab {

struct BlackNode {
  /// The indices of the two diagonals that pass through the node.
  std::array<Index, 2> line;
  Index node;
};

/// Reorders `nodes` by George's nested dissection: the two halves come first, and then the diagonal that
/// separates them.
inline void dissect(std::span<BlackNode> nodes) {
  if (nodes.size() <= 3) return;
  std::array<Index, 2> least = nodes[0].line, greatest = least;
  std::array<std::int64_t, 2> sum{};
  for (const BlackNode& black : nodes) {
    for (int axis = 0; axis < 2; ++axis) {
      least[axis] = std::min(least[axis], black.line[axis]);
      greatest[axis] = std::max(greatest[axis], black.line[axis]);
      sum[axis] += black.line[axis];
    }
  }
  const int axis = greatest[1] - least[1] > greatest[0] - least[0] ? 1 : 0;
  const auto middle = static_cast<Index>((sum[axis] + std::ssize(nodes) / 2) / std::ssize(nodes));
  const auto rest =
      std::ranges::partition(nodes, [=](const BlackNode& black) { return black.line[axis] < middle; });
  const auto separator =
      std::ranges::partition(rest, [=](const BlackNode& black) { return black.line[axis] > middle; });
  std::ranges::sort(separator, {}, &BlackNode::node);
  dissect({nodes.begin(), rest.begin()});
  dissect({rest.begin(), separator.begin()});
}

/// The red nodes of a 2D grid in ascending order, and the black ones in the order of a nested dissection.
inline std::array<Indices, 2> red_black_dissection(const Grid& grid) {
  const auto width = static_cast<Index>(grid.nodes(0)), height = static_cast<Index>(grid.nodes(1));
  std::array<Indices, 2> colours;
  std::vector<BlackNode> blacks;
  blacks.reserve(grid.size() / 2);
  for (Index y = 0; y < height; ++y) {
    for (Index x = 0; x < width; ++x) {
      if ((x + y) % 2 == 0) {
        colours[0].push_back(x + y * width);
      } else {
        blacks.push_back({{(x + y) / 2, (x - y + 2 * height) / 2}, x + y * width});
      }
    }
  }
  dissect(blacks);
  for (const BlackNode& black : blacks) colours[1].push_back(black.node);
  return colours;
}

}  // namespace splitlab
