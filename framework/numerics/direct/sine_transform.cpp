#include <splitlab/grid/sine_transform.hpp>

#include <fftw3.h>

#include <cmath>
#include <vector>

#include <splitlab/grid/sweep_kernels.hpp>

// Sine and cosine transforms by FFTW.
// FFTW's own sine transform uses no SIMD, but its complex transform does. So two real lines a and b are
// extended to odd functions and transformed together: the transform of a + i b is 2 (S b - i S a), where S is
// the sine transform without its scale.
namespace splitlab {
namespace {

/// The calling thread's workspace for the input and then the output, each of 2 (length + 1) complex numbers.
double* transform_workspace(std::size_t length) { return thread_scratch(8 * (length + 1)); }

fftw_complex* as_complex(double* numbers) { return reinterpret_cast<fftw_complex*>(numbers); }

// Plans a two-dimensional cosine transform. The plan is estimated, because a measured one could differ from
// run to run, and so would its rounding errors.
std::shared_ptr<fftw_plan_s> plan_cosines(int cells_x, int cells_y, fftw_r2r_kind kind) {
  std::vector<double> data(static_cast<std::size_t>(cells_x) * cells_y);
  return {fftw_plan_r2r_2d(cells_y, cells_x, data.data(), data.data(), kind, kind,
                           FFTW_ESTIMATE | FFTW_UNALIGNED),
          fftw_destroy_plan};
}

}  // namespace

CosineTransform::CosineTransform(int cells_x, int cells_y)
    : forward_(plan_cosines(cells_x, cells_y, FFTW_REDFT10)),
      backward_(plan_cosines(cells_x, cells_y, FFTW_REDFT01)) {}

void CosineTransform::forward(double* values) const { fftw_execute_r2r(forward_.get(), values, values); }

void CosineTransform::backward(double* values) const { fftw_execute_r2r(backward_.get(), values, values); }

SineTransform::SineTransform(const Grid& grid, int axis)
    : length_(grid.nodes(axis)), stride_(grid.stride(axis)), lines_(grid.size() / length_) {
  const std::size_t period = 2 * (length_ + 1);
  double* workspace = transform_workspace(length_);
  const fftw_iodim64 shape{.n = static_cast<std::ptrdiff_t>(period), .is = 1, .os = 1};
  // A measured plan would cost more than it saves, and its rounding would differ from run to run.
  plan_.reset(fftw_plan_guru64_dft(1, &shape, 0, nullptr, as_complex(workspace),
                                   as_complex(workspace + 2 * period), FFTW_FORWARD, FFTW_ESTIMATE),
              fftw_destroy_plan);
}

/// Transforms the line `first_line` and the next one. If there is no next one, the last line is paired with
/// itself.
inline void SineTransform::apply_to_pair(std::size_t first_line, const double* x, double* y) const {
  const std::size_t n = length_;
  const std::size_t period = 2 * (n + 1);
  const auto start = [&](std::size_t line) { return line / stride_ * stride_ * n + line % stride_; };
  const std::size_t a = start(first_line);
  const std::size_t b = start(std::min(first_line + 1, lines_ - 1));
  double* const in = transform_workspace(n);
  double* const out = in + 2 * period;
  const double scale = 1 / std::sqrt(static_cast<double>(period));
  const auto transform = [=, plan = plan_.get()](auto stride) {
    in[0] = in[1] = in[period] = in[period + 1] = 0;
#pragma omp simd
    for (std::size_t i = 0; i < n; ++i) {
      in[2 * i + 2] = x[a + i * stride];
      in[2 * i + 3] = x[b + i * stride];
    }
    double* const mirror = in + period + 2;
#pragma omp simd
    for (std::size_t i = 0; i < n; ++i) {
      mirror[2 * i] = -x[a + (n - 1 - i) * stride];
      mirror[2 * i + 1] = -x[b + (n - 1 - i) * stride];
    }
    fftw_execute_dft(plan, as_complex(in), as_complex(out));
#pragma omp simd
    for (std::size_t i = 0; i < n; ++i) {
      y[b + i * stride] = scale * out[2 * i + 2];
      y[a + i * stride] = -scale * out[2 * i + 3];
    }
  };
  if (stride_ == 1) return transform(std::integral_constant<std::size_t, 1>{});
  transform(stride_);
}

void SineTransform::apply(const double* x, double* y) const {
  const auto pairs = [=, this](std::size_t begin, std::size_t end) {
    for (std::size_t pair = begin; pair < end; ++pair) apply_to_pair(2 * pair, x, y);
  };
  for_ranges((lines_ + 1) / 2, pairs, 2 * length_);
}

}  // namespace splitlab
