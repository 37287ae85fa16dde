#pragma once

#include <splitlab/nested.hpp>

#include "cover.hpp"

namespace splitlab::additive {

/// A matrix on some of a problem's unknowns, as a problem for a nested splitting.
template <class T>
class BlockProblem : public Problem<T> {
 public:
  BlockProblem(Sparse<T> matrix, const Vector<T>* null_vector)
      : matrix_(std::move(matrix)), rhs_(matrix_.rows()), null_vector_(null_vector) {}

  const Operator<T>& matrix() const override { return matrix_; }
  const Vector<T>& rhs() const override { return rhs_; }
  const Vector<T>* null_vector() const override { return null_vector_; }

 private:
  Sparse<T> matrix_;
  Vector<T> rhs_;
  const Vector<T>* null_vector_;
};

/// The same with the least box of the grid that holds those unknowns, for splittings such as multigrid.
template <class T>
class GridBlockProblem final : public BlockProblem<T>, public HasGrid {
 public:
  GridBlockProblem(Sparse<T> matrix, const Vector<T>* null_vector, const HasGrid& whole, const Indices& set)
      : BlockProblem<T>(std::move(matrix), null_vector), grid_{.dim = whole.grid().dim} {
    const auto place_of = [&whole](Index unknown) {
      return whole.grid().place(whole.active_nodes() ? (*whole.active_nodes())[unknown] : unknown);
    };
    nodes_.resize(set.size());
    for (int axis = 0; axis < grid_.dim; ++axis) {
      const auto along = [&](Index unknown) { return place_of(unknown)[axis]; };
      const auto [first, last] = std::ranges::minmax(set, {}, along);
      grid_.cells[axis] = along(last) - along(first) + 2;
      grid_.length[axis] = static_cast<double>(grid_.cells[axis]) * whole.grid().h(axis);
      for (std::size_t k = 0; k < set.size(); ++k)
        nodes_[k] += static_cast<Index>((along(set[k]) - along(first)) * grid_.stride(axis));
    }
  }

  const Grid& grid() const override { return grid_; }
  const Indices* active_nodes() const override { return nodes_.size() < grid_.size() ? &nodes_ : nullptr; }

 private:
  Grid grid_;
  Indices nodes_;
};

/// The inverse of a matrix on a set of a problem's unknowns, or the splitting `local` in its place.
template <class T>
class BlockInverse {
 public:
  /// `null_vector` is that of `block`, and must outlive this.
  BlockInverse(Sparse<T> block, const Vector<T>* null_vector, const Indices& set, const Problem<T>& whole,
               Context& context) {
    if (!context.has("local")) {
      inverse_ = factorise(block, null_vector);
      return;
    }
    const HasGrid* gridded = nodal_grid(whole);
    problem_ = gridded ? std::make_unique<GridBlockProblem<T>>(std::move(block), null_vector, *gridded, set)
                       : std::make_unique<BlockProblem<T>>(std::move(block), null_vector);
    auto local = nested_splitting<T>(context, "local", *problem_);
    local_ = local.get();
    inverse_ = std::move(local);
  }

  const Operator<T>& inverse() const { return *inverse_; }
  /// Null if the inverse is exact.
  const Splitting<T>* local() const { return local_; }

 private:
  std::unique_ptr<BlockProblem<T>> problem_;
  OwnedOperator<T> inverse_;
  const Splitting<T>* local_ = nullptr;
};

}  // namespace splitlab::additive
