#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <utility>

#include <splitlab/linalg/sparse.hpp>

namespace splitlab {

/// A set of indices that gives up its least. It has a bit for each index, and above each 64 bits one that
/// says whether any is set. A heap would spend most of its time on mispredicted comparisons.
class RisingQueue {
 public:
  explicit RisingQueue(std::size_t order) {
    do {
      order = order / word_bits + 1;
      levels_[depth_++].resize(order);
    } while (order > 1);
  }

  void insert(Index index) {
    auto place = static_cast<std::size_t>(index);
    nearest_ = std::min(nearest_, place / word_bits);
    for (std::size_t level = 0; level < depth_; ++level, place /= word_bits) {
      Word& word = levels_[level][place / word_bits];
      if (std::exchange(word, word | Word{1} << place % word_bits) != 0) return;
    }
  }

  bool empty() const { return levels_[depth_ - 1][0] == 0; }

  Index take_least() {
    if (levels_[0][nearest_] == 0) {
      nearest_ = 0;
      for (std::size_t level = depth_ - 1; level > 0; --level)
        nearest_ = nearest_ * word_bits + std::countr_zero(levels_[level][nearest_]);
    }
    const std::size_t least = nearest_ * word_bits + std::countr_zero(levels_[0][nearest_]);
    // On each level the least index is its word's lowest bit.
    for (std::size_t level = 0, place = nearest_; level < depth_; ++level, place /= word_bits) {
      Word& word = levels_[level][place];
      word &= word - 1;
      if (word != 0) break;
    }
    return static_cast<Index>(least);
  }

 private:
  using Word = std::uint64_t;
  static constexpr std::size_t word_bits = 64, enough_for_any_index = 6;

  std::array<std::vector<Word>, enough_for_any_index> levels_;
  std::size_t depth_ = 0;
  /// No word of level 0 before this one has a bit set.
  std::size_t nearest_ = 0;
};

}  // namespace splitlab
