#pragma once

#include <splitlab/linalg/graph.hpp>
#include <splitlab/plugin.hpp>

#include "common/flow.hpp"
#include "common/matrix_graph.hpp"

// Cuts the unknowns of a problem into subdomains, which may overlap.
namespace splitlab::additive {

/// Sets of unknowns whose union is all the unknowns. Each set is in ascending order, and none is empty.
using Cover = std::vector<Indices>;

/// Says whether neighbouring sets share the unknowns on their interface even with overlap=0. If they do,
/// every coupling of A between neighbouring nodes lies within one set.
enum class Interfaces { disjoint, shared };

/// Declares the parameters that say how to cut, and `local`.
std::vector<Parameter> cover_parameters();

/// Cuts a grid into boxes.
Cover grid_cover(const GridRegion& region, Interfaces interfaces, Context& context);

/// Cuts the unknowns into consecutive ranges, and adds the overlap along the graph `neighbours`. The
/// `block_size` unknowns of a node stay together.
Cover graph_cover(const Graph& neighbours, Index block_size, Interfaces interfaces, Context& context);

/// Cuts a staggered grid into boxes of cells. Each box has the pressures of its own cells, which no other box
/// has, and the velocities around them.
Cover flow_cover(const StaggeredGrid& grid, Context& context);

/// Colours the sets greedily, so that two sets of one colour neither intersect nor are coupled, and returns
/// the union of the sets of each colour.
Cover join_by_colour(const Cover& cover, const Graph& neighbours);

/// For each of the `order` unknowns, the indices of the sets that contain it, in ascending order.
std::vector<Indices> sets_by_unknown(const Cover& cover, std::size_t order);

/// The cover that the parameters ask for: by cells for a flow whose subdomains share their interfaces, by
/// boxes for a problem on a grid, and otherwise by ranges of rows.
template <class T>
Cover cover_of(const Problem<T>& problem, Interfaces interfaces, Context& context) {
  const Layout<T>& layout = problem.layout();
  const HasFlow* flow = interfaces == Interfaces::shared ? capability<HasFlow>(problem) : nullptr;
  Cover cover = flow          ? flow_cover(flow->staggered_grid(), context)
                : layout.grid ? grid_cover(*layout.grid, interfaces, context)
                              : graph_cover(graph_of(problem), static_cast<Index>(layout.block_size),
                                            interfaces, context);
  return context.text("ordering") == "multicolour" ? join_by_colour(cover, graph_of(problem)) : cover;
}

/// The position of `unknown` in an ascending set that contains it.
inline Index position_in(const Indices& set, Index unknown) {
  return static_cast<Index>(std::lower_bound(set.begin(), set.end(), unknown) - set.begin());
}

}  // namespace splitlab::additive
