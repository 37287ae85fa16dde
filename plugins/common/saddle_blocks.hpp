#pragma once

#include <splitlab/capabilities/grid.hpp>
#include <splitlab/capabilities/saddle.hpp>

#include "common/flow.hpp"

// The diagonal blocks of a saddle-point system as problems of their own, on which nested components are
// built. Each keeps references to what it is given.
namespace splitlab {

template <class T>
class BlockProblem : public Problem<T> {
 public:
  explicit BlockProblem(const Operator<T>& matrix, const Vector<T>* null = nullptr)
      : matrix_(matrix), null_(null), rhs_(matrix.rows()) {}

  const Operator<T>& matrix() const override { return matrix_; }
  const Vector<T>& rhs() const override { return rhs_; }
  const Vector<T>* null_vector() const override { return null_; }

 private:
  const Operator<T>& matrix_;
  const Vector<T>* null_;
  Vector<T> rhs_;
};

/// A block of a flow, which tells a multigrid cycle where its unknowns lie.
template <class T>
class FlowBlockProblem final : public BlockProblem<T>, public HasFieldGrids {
 public:
  /// `fields` has each field's unknowns along the two axes.
  FlowBlockProblem(const Operator<T>& matrix, const Vector<T>* null, const StaggeredGrid& staggered,
                   const std::vector<StaggeredGrid::Place>& fields)
      : BlockProblem<T>(matrix, null) {
    for (const StaggeredGrid::Place& nodes : fields) {
      Grid& grid = grids_.emplace_back();
      for (int axis = 0; axis < 2; ++axis) {
        grid.cells[axis] = static_cast<std::size_t>(nodes[axis]) + 1;
        grid.length[axis] = (nodes[axis] + 1) * staggered.h(axis);
      }
    }
  }

  std::vector<Grid> field_grids() const override { return grids_; }

 private:
  std::vector<Grid> grids_;
};

/// The (1,1) block of `system`, which is that of `whole`.
template <class T>
std::unique_ptr<Problem<T>> velocity_problem(const Problem<T>& whole, const SaddleSystem<T>& system) {
  const auto* flow = capability<HasFlow>(whole);
  if (flow == nullptr) return std::make_unique<BlockProblem<T>>(system.a);
  const StaggeredGrid& grid = flow->staggered_grid();
  const std::vector<StaggeredGrid::Place> components = {{grid.faces(0, 0), grid.faces(0, 1)},
                                                        {grid.faces(1, 0), grid.faces(1, 1)}};
  return std::make_unique<FlowBlockProblem<T>>(system.a, nullptr, grid, components);
}

/// A matrix that acts on the pressures of `whole`.
template <class T>
std::unique_ptr<Problem<T>> pressure_problem(const Problem<T>& whole, const Operator<T>& matrix,
                                             const Vector<T>* null) {
  const auto* flow = capability<HasFlow>(whole);
  if (flow == nullptr) return std::make_unique<BlockProblem<T>>(matrix, null);
  const StaggeredGrid& grid = flow->staggered_grid();
  return std::make_unique<FlowBlockProblem<T>>(matrix, null, grid, std::vector{grid.cells});
}

}  // namespace splitlab
