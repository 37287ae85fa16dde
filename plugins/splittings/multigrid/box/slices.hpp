#pragma once

#include "stencil.hpp"

namespace splitlab::multigrid {

/// The last few slices across z of a vector, as split lines. Beyond the box they are zero.
template <class V>
class Slices {
 public:
  Slices(const Shape& shape, int count) : size_(shape.nodes.y * shape.width()), slices_(shape.nodes.z + 2) {
    count = std::min(count, shape.nodes.z);
    const std::ptrdiff_t margin = shape.nodes.y > 1 ? shape.width() : 0, stride = size_ + margin;
    const std::size_t size = block_lanes + margin + (count + 1) * stride;
    storage_ = allocate<V>(size);
    std::fill_n(storage_.get(), size, V(0));
    for (int z = -1; z <= shape.nodes.z; ++z) {
      const int slot = z < 0 || z == shape.nodes.z ? count : z % count;
      slices_[z + 1] = storage_.get() + block_lanes + margin + slot * stride;
    }
  }

  /// The first line of a slice; the others follow at `shape.width()`. The one beyond either end of the box
  /// must not be written.
  V* operator[](int z) const { return slices_[z + 1]; }

  void clear(int z) const { std::fill_n((*this)[z], size_, V(0)); }

 private:
  std::ptrdiff_t size_;
  Buffer<V> storage_;
  std::vector<V*> slices_;
};

/// Sets a slice to `factor` times its unknowns, the first of which is at `values`. `room` holds a line.
template <class V>
void load_slice(const Shape& shape, const Domain& domain, int z, const double* values, double factor,
                V* slice, double* room) {
  const int first = z * shape.nodes.y;
  for (int y = 0; y < shape.nodes.y; ++y) {
    const double* unknowns = values + (domain.first_unknown(first + y) - domain.first_unknown(first));
    split_line(shape, domain.spread(first + y, unknowns, room), factor, slice + y * shape.width());
  }
}

/// Calls write(natural) to set a whole line, and keeps its unknowns in `vector`.
template <class Write>
void store_line(const Domain& domain, int line, double* vector, double* room, Write write) {
  double* unknowns = vector + domain.first_unknown(line);
  write(domain.fills(line) ? unknowns : room);
  if (!domain.fills(line)) domain.gather(line, room, unknowns);
}

}  // namespace splitlab::multigrid
