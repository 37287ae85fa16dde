#pragma once

#include <splitlab/linalg/sparse.hpp>

namespace splitlab::grid_solvers {

/// The first row of each diagonal block, followed by the order of the matrix.
using BlockStarts = Indices;

Index largest_block(const BlockStarts& starts);

/// Finds and checks the partitions into blocks under which a matrix is block tridiagonal.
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

  /// The partition whose largest block is smallest. On a grid, its blocks are the lines or the planes.
  BlockStarts finest() const;
  /// The partition with the given block sizes, such as "3,2,4", the last of which repeats. Throws Unsupported
  /// if the matrix is not block tridiagonal under it.
  BlockStarts from_sizes(const std::string& sizes) const;

 private:
  Index order() const { return static_cast<Index>(reach_.size() - 1); }
  /// The partition with this first block in which each later block is as small as it can be.
  BlockStarts starting_with(Index first_size) const;

  /// The first i unknowns are coupled only to the first reach_[i] unknowns.
  Indices reach_;
};

}  // namespace splitlab::grid_solvers
