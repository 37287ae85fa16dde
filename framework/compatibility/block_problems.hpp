#pragma once

// The two classes that "common/saddle_blocks.hpp" had in version 2 of the SDK. MatrixProblem replaces both.
namespace splitlab {

template <class T>
class BlockProblem : public MatrixProblem<T> {
 public:
  explicit BlockProblem(const Operator<T>& matrix, const Vector<T>* null = nullptr)
      : MatrixProblem<T>(matrix, Layout<T>{.null_space = NullSpace<T>(null)}) {}
};

template <class T>
class FlowBlockProblem final : public BlockProblem<T>, public HasFieldGrids {
 public:
  FlowBlockProblem(const Operator<T>& matrix, const Vector<T>* null, const StaggeredGrid& staggered,
                   const std::vector<StaggeredGrid::Place>& fields)
      : BlockProblem<T>(matrix, null) {
    for (const StaggeredGrid::Place& nodes : fields) grids_.push_back(field_region(staggered, nodes).grid);
  }
  std::vector<Grid> field_grids() const override { return grids_; }

 private:
  std::vector<Grid> grids_;
};

}  // namespace splitlab
