#pragma once

#include <span>

#include "stencil.hpp"

namespace splitlab::multigrid {

/// A part of a half line: the lanes [begin, end), which are whole blocks.
struct Segment {
  int begin = 0;
  int end = 0;
  /// If all the nodes of the segment have one stencil, this has its diagonal, its row sum, and then its
  /// conductance along each step. Otherwise it is empty.
  std::vector<float> constants;
};

/// Cuts each half line into segments, so that the kernel need not read coefficients where they are constant.
class Segments {
 public:
  explicit Segments(const BoxStencil& a);

  /// The segments of a half line. `place.x` is 0 for the even half, and 1 for the odd one.
  std::span<const Segment> operator[](const Place& place) const {
    return cuts_[first_cuts_[shape_.line_number(place)] + place.x];
  }

 private:
  Shape shape_;
  std::vector<std::vector<Segment>> cuts_;
  /// For each line, the position in `cuts_` of the segments of its even half. Those of its odd half come
  /// next.
  std::vector<std::size_t> first_cuts_;
};

}  // namespace splitlab::multigrid
