#pragma once

#include <span>

#include "stencil.hpp"

namespace splitlab::multigrid {

/// The lanes [begin, end) of half a line, in whole blocks.
struct Stretch {
  int begin = 0;
  int end = 0;
  /// If all its nodes have one stencil: the diagonal, the leak, and then the conductance along each step.
  /// Otherwise empty.
  std::vector<float> constants;
};

/// Cuts each half line into stretches, so that the kernels need not read coefficients that are constant.
class Stretches {
 public:
  explicit Stretches(const BoxStencil& a);

  /// `place.x` tells the half.
  std::span<const Stretch> operator[](const Place& place) const {
    return cuts_[models_[shape_.line_number(place)] + place.x];
  }

 private:
  Shape shape_;
  std::vector<std::vector<Stretch>> cuts_;
  /// Where the two cuts of each line are.
  std::vector<std::size_t> models_;
};

}  // namespace splitlab::multigrid
