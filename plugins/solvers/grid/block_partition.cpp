#include "block_partition.hpp"

#include <sstream>

#include <splitlab/core/errors.hpp>
#include <splitlab/core/value.hpp>

namespace splitlab::grid_solvers {

Index largest_block(const BlockStarts& starts) {
  Index largest = 0;
  for (std::size_t i = 1; i < starts.size(); ++i) largest = std::max(largest, starts[i] - starts[i - 1]);
  return largest;
}

BlockStarts BlockPattern::starting_with(Index first_size) const {
  BlockStarts starts = {0, first_size};
  while (starts.back() < order()) starts.push_back(std::max(reach_[starts.back()], starts.back() + 1));
  return starts;
}

BlockStarts BlockPattern::finest() const {
  constexpr Index largest_first_block = 4096;
  const auto cost = [](const BlockStarts& starts) { return std::pair(largest_block(starts), starts.size()); };
  BlockStarts best = starting_with(1);
  for (Index size = 2; size <= std::min(largest_block(best), largest_first_block); ++size) {
    BlockStarts starts = starting_with(size);
    if (cost(starts) < cost(best)) best = std::move(starts);
  }
  return best;
}

BlockStarts BlockPattern::from_sizes(const std::string& sizes) const {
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
        "with the blocks {} the matrix is not block tridiagonal: block {} reaches beyond the next", sizes, i);
  }
  return starts;
}

}  // namespace splitlab::grid_solvers
