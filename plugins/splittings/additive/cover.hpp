#pragma once

#include <algorithm>

#include <splitlab/linalg/graph.hpp>
#include <splitlab/plugin.hpp>

#include "common/flow.hpp"

namespace splitlab::additive {

/// Sets of unknowns that together hold them all. Each is rising, and none is empty.
using Cover = std::vector<Indices>;

/// Whether neighbouring sets meet even with no overlap, so that every coupling of A lies within one.
enum class Seams { open, shared };

std::vector<Parameter> cover_parameters();

/// Boxes of a grid.
Cover grid_cover(const GridRegion& region, Seams seams, Context& context);

/// Ranges of rows, grown along the graph in which each row has these neighbours. The `block_size` unknowns of
/// a node stay together.
Cover graph_cover(const Graph& neighbours, Index block_size, Seams seams, Context& context);

/// Boxes of cells. Each has the pressures of its own cells, which no other has, and the velocities round
/// them.
Cover flow_cover(const StaggeredGrid& grid, Context& context);

/// Colours the sets greedily, so that two of a colour neither meet nor are coupled, and joins those of each.
Cover join_by_colour(const Cover& cover, const Graph& neighbours);

/// For each of `order` unknowns, the sets that hold it, rising.
std::vector<Indices> holders_in(const Cover& cover, std::size_t order);

/// For each unknown, those that A couples it with, either way.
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

template <class T>
Cover cover_of(const Problem<T>& problem, Seams seams, Context& context) {
  const Layout<T>& layout = problem.layout();
  const HasFlow* flow = seams == Seams::shared ? capability<HasFlow>(problem) : nullptr;
  Cover cover = flow ? flow_cover(flow->staggered_grid(), context)
                : layout.grid
                    ? grid_cover(*layout.grid, seams, context)
                    : graph_cover(graph_of(problem), static_cast<Index>(layout.block_size), seams, context);
  return context.text("ordering") == "multicolour" ? join_by_colour(cover, graph_of(problem)) : cover;
}

/// Where `unknown` stands in a rising set that holds it.
inline Index position_in(const Indices& set, Index unknown) {
  return static_cast<Index>(std::lower_bound(set.begin(), set.end(), unknown) - set.begin());
}

}  // namespace splitlab::additive
