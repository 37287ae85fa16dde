#pragma once

#include <splitlab/linalg/sparse.hpp>

namespace splitlab::grid_solvers {

/// Where each diagonal block starts, followed by the matrix's order.
using BlockStarts = Indices;

Index largest_block(const BlockStarts& starts);

/// The ways to see a matrix as block tridiagonal.
class BlockPattern {
 public:
  template <class T>
  explicit BlockPattern(const Sparse<T>& a) : reach_(a.rows() + 1) {
    a.for_each([this](Index row, Index column, const T& value) {
      Index& reach = reach_[std::min(row, column) + 1];
      if (value != T{}) reach = std::max(reach, std::max(row, column) + 1);
    });
    for (Index i = 1; i <= order(); ++i) reach_[i] = std::max(reach_[i], reach_[i - 1]);
  }

  /// The partition whose largest block is least: on a grid, its lines or planes.
  BlockStarts finest() const;
  /// From sizes such as "3,2,4", the last of which repeats. Unsupported if the matrix does not fit them.
  BlockStarts from_sizes(const std::string& sizes) const;

 private:
  Index order() const { return static_cast<Index>(reach_.size() - 1); }
  BlockStarts starting_with(Index first_size) const;

  /// The first i unknowns are coupled to the first reach_[i] alone.
  Indices reach_;
};

}  // namespace splitlab::grid_solvers
