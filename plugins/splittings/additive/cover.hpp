#pragma once

#include <algorithm>

#include <splitlab/plugin.hpp>

#include "common/flow.hpp"

namespace splitlab::additive {

/// Sets of unknowns that together hold them all. Each is rising, and none is empty.
using Cover = std::vector<Indices>;

/// Whether neighbouring sets meet even with no overlap, so that every coupling of A lies within one.
enum class Seams { open, shared };

std::vector<Parameter> cover_parameters();

/// Boxes of a grid. `active_nodes` may be null.
Cover grid_cover(const Grid& grid, const Indices* active_nodes, Seams seams, Context& context);

/// Ranges of rows, grown along the graph in which each row has these neighbours.
Cover graph_cover(const std::vector<Indices>& neighbours, Seams seams, Context& context);

/// Boxes of cells. Each has the pressures of its own cells, which no other has, and the velocities round
/// them.
Cover flow_cover(const StaggeredGrid& grid, Context& context);

/// Colours the sets greedily, so that two of a colour neither meet nor are coupled, and joins those of each.
Cover join_by_colour(const Cover& cover, const std::vector<Indices>& neighbours);

/// For each of `order` unknowns, the sets that hold it, rising.
std::vector<Indices> holders_in(const Cover& cover, std::size_t order);

/// The problem's grid, if its nodes are all the unknowns.
template <class T>
const HasGrid* nodal_grid(const Problem<T>& problem) {
  const auto* gridded = capability<HasGrid>(problem);
  if (gridded == nullptr) return nullptr;
  const Indices* active = gridded->active_nodes();
  return (active ? active->size() : gridded->grid().size()) == problem.matrix().rows() ? gridded : nullptr;
}

/// The problem's flow, if its unknowns are to be cut by the cells.
template <class T>
const HasFlow* flow_to_cut(const Problem<T>& problem, Seams seams) {
  return seams == Seams::shared ? capability<HasFlow>(problem) : nullptr;
}

/// For each unknown, those that A couples it with, either way.
template <class T>
std::vector<Indices> graph_of(const Problem<T>& problem) {
  std::vector<Indices> neighbours(problem.matrix().rows());
  problem.matrix().entries().for_each([&](Index row, Index column, const T&) {
    neighbours[row].push_back(column);
    neighbours[column].push_back(row);
  });
  return neighbours;
}

template <class T>
Cover cover_of(const Problem<T>& problem, Seams seams, Context& context) {
  const HasGrid* gridded = nodal_grid(problem);
  const HasFlow* flow = flow_to_cut(problem, seams);
  Cover cover = flow      ? flow_cover(flow->staggered_grid(), context)
                : gridded ? grid_cover(gridded->grid(), gridded->active_nodes(), seams, context)
                          : graph_cover(graph_of(problem), seams, context);
  return context.text("ordering") == "multicolour" ? join_by_colour(cover, graph_of(problem)) : cover;
}

/// Where `unknown` stands in a rising set that holds it.
inline Index position_in(const Indices& set, Index unknown) {
  return static_cast<Index>(std::lower_bound(set.begin(), set.end(), unknown) - set.begin());
}

}  // namespace splitlab::additive
