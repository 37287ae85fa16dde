#include <numeric>

#include <splitlab/linalg/saddle_system.hpp>

namespace splitlab {
namespace {

enum class SaddleBlock : char { unknown, first, second };

/// A zero on the diagonal marks a constraint, or a variable that only constraints hold. Neither kind is
/// coupled to itself, so the two alternate on the way out from the other unknowns.
template <class T>
void alternate_blocks(const Sparse<T>& matrix, Indices queue, std::vector<SaddleBlock>& blocks) {
  for (std::size_t head = 0; head < queue.size(); ++head) {
    const Index row = queue[head];
    for (Index k = matrix.starts()[row]; k < matrix.starts()[row + 1]; ++k) {
      const Index column = matrix.indices()[k];
      if (blocks[column] != SaddleBlock::unknown || matrix.values()[k] == T{}) continue;
      blocks[column] = blocks[row] == SaddleBlock::first ? SaddleBlock::second : SaddleBlock::first;
      queue.push_back(column);
    }
  }
}

template <class T>
std::vector<SaddleBlock> blocks_by_diagonal(const Sparse<T>& matrix) {
  const Vector<T> diagonal = matrix.diagonal();
  const bool has_zero = std::find(diagonal.begin(), diagonal.end(), T{}) != diagonal.end();
  std::vector<SaddleBlock> blocks(matrix.rows(), SaddleBlock::unknown);
  Indices seeds;
  for (Index row = 0; row < static_cast<Index>(blocks.size()); ++row) {
    if (diagonal[row] == T{}) continue;
    blocks[row] = has_zero || std::real(diagonal[row]) > 0 ? SaddleBlock::first : SaddleBlock::second;
    seeds.push_back(row);
  }
  if (!has_zero) return blocks;
  alternate_blocks(matrix, std::move(seeds), blocks);
  for (auto row = static_cast<Index>(blocks.size()) - 1; row >= 0; --row) {
    if (blocks[row] != SaddleBlock::unknown) continue;
    blocks[row] = SaddleBlock::second;
    alternate_blocks(matrix, {row}, blocks);
  }
  return blocks;
}

}  // namespace

SaddleLayout SaddleLayout::contiguous(std::size_t split, std::size_t order) {
  SaddleLayout layout{Indices(split), Indices(order - split)};
  std::iota(layout.first.begin(), layout.first.end(), 0);
  std::iota(layout.second.begin(), layout.second.end(), static_cast<Index>(split));
  return layout;
}

template <class T>
std::optional<SaddleLayout> find_saddle_layout(const Sparse<T>& matrix) {
  if (matrix.rows() != matrix.columns()) return std::nullopt;
  const std::vector<SaddleBlock> blocks = blocks_by_diagonal(matrix);
  SaddleLayout layout;
  for (Index row = 0; row < static_cast<Index>(blocks.size()); ++row) {
    (blocks[row] == SaddleBlock::first ? layout.first : layout.second).push_back(row);
  }
  if (layout.first.empty() || layout.second.empty()) return std::nullopt;
  return layout;
}

template std::optional<SaddleLayout> find_saddle_layout(const Sparse<double>&);
template std::optional<SaddleLayout> find_saddle_layout(const Sparse<Complex>&);

}  // namespace splitlab
