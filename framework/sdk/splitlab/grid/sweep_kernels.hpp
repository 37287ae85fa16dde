#pragma once

#include <splitlab/linalg/kernel.hpp>
#include <splitlab/linalg/lanes.hpp>

// The Thomas algorithm, which is the monotone sweep (2.1) of "Methods for solving grid equations", on many
// grid lines at once. A row reads -a y[i - 1] + c y[i] - b y[i + 1] = f[i]. Elimination gives y[i] = alpha[i]
// y[i + 1] + beta[i], and back substitution gives y.
namespace splitlab {

/// A workspace of `count` numbers, aligned to a cache line. It belongs to the calling thread until that
/// thread's next call.
double* thread_scratch(std::size_t count);

template <class Number>
struct SweepRow {
  Number a;
  Number c;
  Number b;
  /// Usually 1. A 0 holds this unknown at zero, which cuts the line in two at a node outside the domain.
  Number keep;
};

/// The Thomas algorithm on eight lines that are contiguous in memory. Call `eliminate` for the rows in order,
/// and then `substitute`.
class BundleSweep {
 public:
  explicit BundleSweep(std::size_t length)
      : length_(length), kept_(thread_scratch(2 * lane_count * length)) {}

  void eliminate(std::size_t i, const SweepRow<Lanes>& row, const Lanes& f) {
    const Lanes inverse_pivot = row.keep / (row.c - row.a * alpha_);
    alpha_ = row.b * inverse_pivot;
    beta_ = (f + row.a * beta_) * inverse_pivot;
    alpha_.store(kept_ + 2 * lane_count * i);
    beta_.store(kept_ + 2 * lane_count * i + lane_count);
  }

  void substitute(const Bundle<double>& solution) const {
    Lanes y = Lanes::all(0);
    const auto value = [&y, kept = kept_](std::size_t i) {
      y = Lanes::load(kept + 2 * lane_count * i) * y + Lanes::load(kept + 2 * lane_count * i + lane_count);
      return y;
    };
    write_backward(length_, value, solution);
  }

 private:
  std::size_t length_;
  double* kept_;
  Lanes alpha_{};
  Lanes beta_{};
};

/// A strip of `width` neighbouring lines that run across memory: position i of line j is at first + i *
/// stride + j.
struct Strip {
  std::size_t first;
  std::size_t length;
  std::size_t stride;
  std::size_t width;

  /// Prefetches position i, if it exists, because the CPU does not foresee the jump from one position to the
  /// next. Unless the function is inlined early, GCC takes it for one without effect and drops it.
  [[gnu::always_inline]] void prefetch(const double* array, std::size_t i) const {
    if (i >= length || width == stride) return;
    const double* row = array + first + i * stride;
    for (std::size_t j = 0; j < width + lane_count; j += lane_count) __builtin_prefetch(row + j, 0, 2);
  }
};

inline constexpr std::size_t rows_ahead = 8;

/// Cuts an array of lines, each of `length` positions that are `stride` apart, into strips that fit in the
/// cache. The cuts do not depend on the number of threads.
class Strips {
 public:
  Strips(std::size_t size, std::size_t length, std::size_t stride);

  std::size_t count() const { return slabs_ * per_slab_; }
  /// False if the lines are so long that even the narrowest strip is too large.
  bool fit_in_cache() const { return length_ * least_width <= cached_numbers; }
  Strip operator[](std::size_t index) const {
    const std::size_t line = index % per_slab_ * width_;
    return {index / per_slab_ * length_ * stride_ + line, length_, stride_, std::min(width_, stride_ - line)};
  }
  /// Calls visit(strip) for each strip, on all threads.
  template <class Visit>
  void for_each(const Visit& visit) const {
    const auto visit_range = [this, &visit](std::size_t begin, std::size_t end) {
      for (std::size_t index = begin; index < end; ++index) visit((*this)[index]);
    };
    for_ranges(count(), visit_range, length_ * width_);
  }

 private:
  static constexpr std::size_t cached_numbers = 32768, least_width = 128;

  std::size_t length_;
  std::size_t stride_;
  std::size_t slabs_;
  std::size_t width_;
  std::size_t per_slab_;
};

/// Where the solution x of a sweep goes. It is added as sum += weight x, or overwrites the right-hand side if
/// `sum` is null.
struct SweepTarget {
  double* sum = nullptr;
  double weight = 0;
};

/// The back substitution on a strip whose betas are `strip.width` apart. alpha(i, j) gives the other
/// coefficient.
template <class Alpha>
void substitute_strip(const Strip strip, Alpha alpha, const double* betas, double* carry, double* x,
                      const SweepTarget target) {
  std::fill_n(carry, strip.width, 0.0);
  for (std::size_t i = strip.length; i-- > 0;) {
    const double* beta = betas + i * strip.width;
    double* out = (target.sum != nullptr ? target.sum : x) + strip.first + i * strip.stride;
    if (target.sum != nullptr) {
      strip.prefetch(target.sum, i - rows_ahead);
#pragma omp simd
      for (std::size_t j = 0; j < strip.width; ++j) {
        carry[j] = alpha(i, j) * carry[j] + beta[j];
        out[j] += target.weight * carry[j];
      }
    } else {
#pragma omp simd
      for (std::size_t j = 0; j < strip.width; ++j) out[j] = carry[j] = alpha(i, j) * carry[j] + beta[j];
    }
  }
}

/// Solves in place on the lines of a strip of x. row(i, j) gives the SweepRow at position i of line j. It may
/// read `coefficients`, which is laid out as x is, and is prefetched.
template <class Row>
void sweep_strip(const Strip strip, Row row, double* x, const SweepTarget target = {},
                 const double* coefficients = nullptr) {
  const std::size_t width = strip.width;
  double* const alphas = thread_scratch(2 * (strip.length + 1) * width) + width;
  double* const betas = alphas + (strip.length + 1) * width;
  std::fill_n(alphas - width, width, 0.0);
  std::fill_n(betas - width, width, 0.0);
  for (std::size_t i = 0; i < strip.length; ++i) {
    const double* f = x + strip.first + i * strip.stride;
    strip.prefetch(x, i + rows_ahead);
    if (coefficients != nullptr) strip.prefetch(coefficients, i + rows_ahead);
    double* alpha = alphas + i * width;
    double* beta = betas + i * width;
    const auto eliminate = [=](std::size_t j) {
      const SweepRow<double> here = row(i, j);
      const double inverse_pivot = here.keep / (here.c - here.a * (alpha - width)[j]);
      alpha[j] = here.b * inverse_pivot;
      beta[j] = (f[j] + here.a * (beta - width)[j]) * inverse_pivot;
    };
#pragma omp simd
    for (std::size_t j = 0; j < width; ++j) eliminate(j);
  }
  const auto alpha = [=](std::size_t i, std::size_t j) { return alphas[i * width + j]; };
  substitute_strip(strip, alpha, betas, betas - width, x, target);
}

}  // namespace splitlab
