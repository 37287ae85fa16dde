#include "drift.hpp"

#include "small_blocks.hpp"

namespace splitlab::multigrid {
namespace {

/// The modulus, or for a complex number a bound on it that needs no square root.
template <class T>
double rough_modulus(T x) {
  return std::abs(std::real(x)) + std::abs(std::imag(x));
}

/// Computes the drift of one node after another.
template <class T, class Size>
class NodeDrifts {
 public:
  NodeDrifts(const BlockMatrix<T>& before, const BlockMatrix<T>& after, Size size)
      : before_(before), after_(after), size_(size) {}

  double operator()(Index node) {
    const std::span<const Index> columns = before_.neighbours(node);
    const T *old_blocks = before_.block(before_.starts[node]),
            *new_blocks = after_.block(after_.starts[node]);
    if (before_.indices == after_.indices || std::ranges::equal(columns, after_.neighbours(node)))
      return drift(node, columns, old_blocks, new_blocks);
    align_rows(node);
    return drift(node, columns_, old_blocks_.data(), new_blocks_.data());
  }

 private:
  double drift(Index node, std::span<const Index> columns, const T* old_blocks, const T* new_blocks) const {
    const std::ptrdiff_t entries = area(size_, size_),
                         diagonal = std::ranges::find(columns, node) - columns.begin();
    if (diagonal == std::ssize(columns)) return INFINITY;
    double sum = 0;
    for (int i = 0; i < size_; ++i) {
      const std::ptrdiff_t pivot = diagonal * entries + i * size_ + i;
      const T ratio = old_blocks[pivot] / new_blocks[pivot];
      const double old_pivot = rough_modulus(old_blocks[pivot]);
      double change = 0, couplings = -old_pivot;
      for (std::ptrdiff_t k = i * size_; k < std::ssize(columns) * entries; k += entries) {
        for (int j = 0; j < size_; ++j) {
          change += rough_modulus(ratio * new_blocks[k + j] - old_blocks[k + j]);
          couplings += rough_modulus(old_blocks[k + j]);
        }
      }
      sum += change / std::max(old_pivot, couplings);
    }
    return sum / size_;
  }

  /// Copies the node's blocks from both matrices onto the union of their patterns.
  void align_rows(Index node) {
    const std::size_t entries = area(size_, size_);
    places_.resize(before_.columns, -1);
    columns_.clear();
    for (const BlockMatrix<T>* a : {&before_, &after_}) {
      for (const Index column : a->neighbours(node)) {
        if (places_[column] >= 0) continue;
        places_[column] = static_cast<Index>(columns_.size());
        columns_.push_back(column);
      }
    }
    const auto spread = [&](const BlockMatrix<T>& a, std::vector<T>& blocks) {
      blocks.assign(columns_.size() * entries, T{});
      for (Index k = a.starts[node]; k < a.starts[node + 1]; ++k)
        std::copy_n(a.block(k), entries, &blocks[places_[a.indices[k]] * entries]);
    };
    spread(before_, old_blocks_);
    spread(after_, new_blocks_);
    for (const Index column : columns_) places_[column] = -1;
  }

  const BlockMatrix<T>& before_;
  const BlockMatrix<T>& after_;
  /// The number of unknowns at a node.
  Size size_;
  /// The results of align_rows(), and for each column its place in them or -1.
  Indices columns_;
  std::vector<T> old_blocks_;
  std::vector<T> new_blocks_;
  Indices places_;
};

}  // namespace

template <class T>
Drift drift_between(const BlockMatrix<T>& before, const BlockMatrix<T>& after) {
  // The drifts are summed afterwards, so that the mean is the same on any number of threads.
  Array<float> drifts(before.rows);
  with_block_sizes<T>(before.height, before.height, [&](auto size, auto /*same*/) {
    for_parts(before.rows, threads_for(before.entries()), [&](int /*part*/, Index begin, Index end) {
      NodeDrifts drift_of(before, after, size);
      for (Index node = begin; node < end; ++node) drifts[node] = static_cast<float>(drift_of(node));
    });
  });
  return {std::accumulate(drifts.begin(), drifts.end(), 0.0) / before.rows, std::ranges::max(drifts)};
}

template Drift drift_between(const BlockMatrix<double>&, const BlockMatrix<double>&);
template Drift drift_between(const BlockMatrix<Complex>&, const BlockMatrix<Complex>&);

}  // namespace splitlab::multigrid
