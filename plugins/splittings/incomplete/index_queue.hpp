#pragma once

#include <algorithm>
#include <array>
#include <bit>

#include <splitlab/linalg/sparse.hpp>

namespace splitlab {

/// A priority queue of distinct indices below `order`, from which the least is taken first.
/// It is a tree of bit sets. Level 0 has a bit for each index, and each higher level has a bit for each word
/// below it, which is set if that word is not zero. A binary heap would spend most of its time on
/// mispredicted comparisons.
class IndexQueue {
 public:
  explicit IndexQueue(std::size_t order) {
    do {
      order = order / word_bits + 1;
      levels_[depth_++].resize(order);
    } while (order > 1);
  }

  /// Adds an index, unless it is already there.
  void insert(Index index) {
    auto position = static_cast<std::size_t>(index);
    first_word_ = std::min(first_word_, position / word_bits);
    for (std::size_t level = 0; level < depth_; ++level, position /= word_bits) {
      Word& word = levels_[level][position / word_bits];
      if (std::exchange(word, word | Word{1} << position % word_bits) != 0) return;
    }
  }

  bool empty() const { return levels_[depth_ - 1][0] == 0; }

  /// Removes the least index and returns it. The queue must not be empty.
  Index pop_least() {
    if (levels_[0][first_word_] == 0) {
      first_word_ = 0;
      for (std::size_t level = depth_ - 1; level > 0; --level)
        first_word_ = first_word_ * word_bits + std::countr_zero(levels_[level][first_word_]);
    }
    const std::size_t least = first_word_ * word_bits + std::countr_zero(levels_[0][first_word_]);
    // Clear the index. On each level it is the lowest set bit of its word.
    for (std::size_t level = 0, position = first_word_; level < depth_; ++level, position /= word_bits) {
      Word& word = levels_[level][position];
      word &= word - 1;
      if (word != 0) break;
    }
    return static_cast<Index>(least);
  }

 private:
  using Word = std::uint64_t;
  static constexpr std::size_t word_bits = 64, most_levels = 6;

  std::array<std::vector<Word>, most_levels> levels_;
  std::size_t depth_ = 0;
  /// No word of level 0 before this one has a bit set.
  std::size_t first_word_ = 0;
};

}  // namespace splitlab
