#pragma once

#include <splitlab/capabilities/grid.hpp>
#include <splitlab/capabilities/saddle.hpp>

#include "common/flow.hpp"

// The diagonal blocks of a saddle-point system as problems of their own, on which nested components are
// built. Each has its share of the whole problem's layout, and keeps a reference to its matrix.
namespace splitlab {

/// The grid of one field of a flow, which has `nodes` unknowns along the two axes.
inline GridRegion field_region(const StaggeredGrid& staggered, const StaggeredGrid::Place& nodes) {
  GridRegion region;
  for (int axis = 0; axis < 2; ++axis) {
    region.grid.cells[axis] = static_cast<std::size_t>(nodes[axis]) + 1;
    region.grid.length[axis] = (nodes[axis] + 1) * staggered.h(axis);
  }
  return region;
}

/// The (1,1) block of `system`, which is the saddle-point form of `whole`.
template <class T>
std::unique_ptr<Problem<T>> velocity_problem(const Problem<T>& whole, const SaddleSystem<T>& system) {
  const auto* saddle = capability<HasSaddle<T>>(whole);
  const Layout<T>* given = saddle != nullptr ? saddle->first_block_layout() : nullptr;
  Layout<T> layout = given != nullptr ? *given : whole.layout().restricted(system.layout.first);
  if (const auto* flow = capability<HasFlow>(whole)) {
    const StaggeredGrid& grid = flow->staggered_grid();
    layout.field_grids = {field_region(grid, {grid.faces(0, 0), grid.faces(0, 1)}),
                          field_region(grid, {grid.faces(1, 0), grid.faces(1, 1)})};
  }
  return with_grid_capabilities(MatrixProblem<T>(system.a, std::move(layout)));
}

/// A matrix that acts on the pressures of `whole`, such as an estimate of the Schur complement. `null` spans
/// its null space, or is a null pointer.
template <class T>
std::unique_ptr<Problem<T>> pressure_problem(const Problem<T>& whole, const Operator<T>& matrix,
                                             const Vector<T>* null) {
  const auto* saddle = capability<HasSaddle<T>>(whole);
  Layout<T> layout =
      saddle != nullptr ? whole.layout().restricted(saddle->saddle().layout.second) : Layout<T>();
  layout.null_space = NullSpace<T>(null);
  if (const auto* flow = capability<HasFlow>(whole))
    layout.field_grids = {field_region(flow->staggered_grid(), flow->staggered_grid().cells)};
  return with_grid_capabilities(MatrixProblem<T>(matrix, std::move(layout)));
}

}  // namespace splitlab

// Only users' plugins have the compatibility layer on their path.
#if __has_include(<version-2/block_problems.hpp>)
#include <version-2/block_problems.hpp>
#endif
