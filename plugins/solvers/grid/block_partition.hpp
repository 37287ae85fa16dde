#pragma once

#include <splitlab/plugin.hpp>

namespace splitlab::grid_solvers {

/// The first row of each diagonal block, followed by the order of the matrix.
using BlockStarts = Indices;

inline Index largest_block(const BlockStarts& starts) {
  Index largest = 0;
  for (std::size_t i = 1; i < starts.size(); ++i) largest = std::max(largest, starts[i] - starts[i - 1]);
  return largest;
}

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
  BlockStarts finest() const {
    constexpr Index largest_first_block = 4096;
    const auto cost = [](const BlockStarts& starts) {
      return std::pair(largest_block(starts), starts.size());
    };
    BlockStarts best = starting_with(1);
    for (Index size = 2; size <= std::min(largest_block(best), largest_first_block); ++size) {
      BlockStarts starts = starting_with(size);
      if (cost(starts) < cost(best)) best = std::move(starts);
    }
    return best;
  }

  /// The partition with the given block sizes, such as "3,2,4", the last of which repeats. Throws Unsupported
  /// if the matrix is not block tridiagonal under it.
  BlockStarts from_sizes(const std::string& sizes) const {
    BlockStarts starts = {0};
    Index size = 0;
    std::istringstream items(sizes + ",");
    for (std::string item; std::getline(items, item, ',');) {
      std::erase(item, ' ');
      const double number = parse_number(item).value_or(0);
      if (number < 1 || number != std::floor(number)) {
        throw InputError("blocks must be positive whole numbers separated by commas, not '{}'", sizes);
      }
      if (number > order() - starts.back()) {
        throw Unsupported("the blocks {} exceed the matrix's order {}", sizes, order());
      }
      size = static_cast<Index>(number);
      starts.push_back(starts.back() + size);
    }
    while (starts.back() < order()) starts.push_back(starts.back() + std::min(size, order() - starts.back()));
    for (std::size_t i = 1; i + 1 < starts.size(); ++i) {
      if (reach_[starts[i]] <= starts[i + 1]) continue;
      throw Unsupported(
          "with the blocks {} the matrix is not block tridiagonal: block {} reaches beyond the next", sizes,
          i);
    }
    return starts;
  }

 private:
  Index order() const { return static_cast<Index>(reach_.size() - 1); }
  /// The partition with this first block in which each later block is as small as it can be.
  BlockStarts starting_with(Index first_size) const {
    BlockStarts starts = {0, first_size};
    while (starts.back() < order()) starts.push_back(std::max(reach_[starts.back()], starts.back() + 1));
    return starts;
  }

  /// The first i unknowns are coupled only to the first reach_[i] unknowns.
  Indices reach_;
};

}  // namespace splitlab::grid_solvers
