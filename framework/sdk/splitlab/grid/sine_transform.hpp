#pragma once

#include <memory>

#include <splitlab/grid/grid.hpp>

struct fftw_plan_s;

namespace splitlab {

/// The orthonormal sine transform along one axis of a grid, which is its own inverse.
class SineTransform {
 public:
  SineTransform(const Grid& grid, int axis);

  /// Sets y to the transform of x, which may be the same array.
  void apply(const double* x, double* y) const;

 private:
  void apply_to_pair(std::size_t first_line, const double* x, double* y) const;

  std::size_t length_;
  std::size_t stride_;
  std::size_t lines_;
  std::shared_ptr<fftw_plan_s> plan_;
};

/// The cosine transform, in place, of values in the cells of a rectangle, with x running fastest. `backward`
/// after `forward` multiplies them by four times the number of cells.
class CosineTransform {
 public:
  CosineTransform(int cells_x, int cells_y);

  void forward(double* values) const;
  void backward(double* values) const;

 private:
  std::shared_ptr<fftw_plan_s> forward_;
  std::shared_ptr<fftw_plan_s> backward_;
};

}  // namespace splitlab
