// Tridiagonal solves along the lines of a grid, by the Thomas algorithm in the notation of sweep_kernels.hpp.
// Lines along x are contiguous in memory, and are solved in bundles of eight, one in each SIMD lane. Lines
// along the other axes are solved in strips of neighbouring lines.
#include <splitlab/grid/line_sweeps.hpp>

namespace splitlab {
namespace {

/// The factors that all lines share if the coefficients are constant. Then a = b, and beta[i] = f[i]/pivot[i]
/// + alpha[i] beta[i - 1], so each step of either pass waits for only one multiply-add.
struct SharedFactors {
  const double* alphas;
  const double* inverse_pivots;
};

/// Solves in place on a bundle of lines along x, with constant coefficients.
void sweep_uniform_bundle(const SharedFactors factors, std::size_t length, const Bundle<double>& x) {
  double* const betas = thread_scratch(lane_count * length);
  Lanes carry = Lanes::all(0);
  const auto eliminate = [&](std::size_t i, const Lanes& f) {
    carry = factors.alphas[i] * carry + factors.inverse_pivots[i] * f;
    carry.store(betas + lane_count * i);
  };
  read_forward(length, eliminate, x);
  carry = Lanes::all(0);
  const auto substitute = [&](std::size_t i) {
    carry = factors.alphas[i] * carry + Lanes::load(betas + lane_count * i);
    return carry;
  };
  write_backward(length, substitute, x);
}

/// The elimination at position i of all lines of a strip. `before` has the betas of position i - 1. `beta`
/// may be the same array as `f`.
void eliminate_across(const SharedFactors factors, std::size_t i, std::size_t width, const double* before,
                      const double* f, double* beta) {
  const double alpha = factors.alphas[i];
  const double inverse_pivot = factors.inverse_pivots[i];
#pragma omp simd
  for (std::size_t j = 0; j < width; ++j) beta[j] = alpha * before[j] + inverse_pivot * f[j];
}

/// Solves on the lines of a strip, with constant coefficients.
void sweep_uniform_strip(const SharedFactors factors, const Strip strip, double* x,
                         const SweepTarget target) {
  double* const betas = thread_scratch((strip.length + 1) * strip.width) + strip.width;
  std::fill_n(betas - strip.width, strip.width, 0.0);
  for (std::size_t i = 0; i < strip.length; ++i) {
    strip.prefetch(x, i + rows_ahead);
    double* beta = betas + i * strip.width;
    eliminate_across(factors, i, strip.width, beta - strip.width, x + strip.first + i * strip.stride, beta);
  }
  const auto alpha = [=](std::size_t i, std::size_t) { return factors.alphas[i]; };
  substitute_strip(strip, alpha, betas, betas - strip.width, x, target);
}

/// The positions [begin, end) of every line, which one thread handles. Each pass continues from the value
/// that the neighbouring segment has left in x.
struct LineSegment {
  SharedFactors factors;
  std::size_t begin;
  std::size_t end;

  void eliminate(const Strip strip, double* x) const {
    double* const zeros = thread_scratch(strip.width);
    std::fill_n(zeros, strip.width, 0.0);
    for (std::size_t i = begin; i < end; ++i) {
      if (i + rows_ahead < end) strip.prefetch(x, i + rows_ahead);
      double* f = x + strip.first + i * strip.stride;
      eliminate_across(factors, i, strip.width, i > 0 ? f - strip.stride : zeros, f, f);
    }
  }

  void substitute(const Strip strip, double* x, const SweepTarget target) const {
    double* const carry = thread_scratch(strip.width);
    std::fill_n(carry, strip.width, 0.0);
    if (end < strip.length) std::copy_n(x + strip.first + end * strip.stride, strip.width, carry);
    for (std::size_t i = end; i-- > begin;) {
      if (i >= begin + rows_ahead) {
        strip.prefetch(x, i - rows_ahead);
        strip.prefetch(target.sum, i - rows_ahead);
      }
      const double alpha = factors.alphas[i];
      const double* beta = x + strip.first + i * strip.stride;
      double* out = target.sum + strip.first + i * strip.stride;
#pragma omp simd
      for (std::size_t j = 0; j < strip.width; ++j) {
        carry[j] = alpha * carry[j] + beta[j];
        out[j] += target.weight * carry[j];
      }
    }
    std::copy_n(carry, strip.width, x + strip.first + begin * strip.stride);
  }
};

/// Solves as a pipeline: each thread takes one segment of every line, and the strips move from thread to
/// thread. A thread thus keeps the same part of the grid as in the stencil and in the solves along x. Giving
/// each thread whole strips would move half of the grid between their caches, twice in each step.
void sweep_pipelined(const SharedFactors factors, const Strips& strips, double* x, const SweepTarget target) {
#pragma omp parallel
  {
    const auto thread = static_cast<std::size_t>(omp_get_thread_num());
    const auto threads = static_cast<std::size_t>(omp_get_num_threads());
    const std::size_t length = strips[0].length, count = strips.count();
    const LineSegment segment{factors, length * thread / threads, length * (thread + 1) / threads};
    const auto run = [&](std::size_t delay, const auto& work) {
      for (std::size_t stage = 0; stage + 1 < count + threads; ++stage) {
        if (stage >= delay && stage - delay < count) vectorised(work, stage - delay);
#pragma omp barrier
      }
    };
    run(thread, [&](std::size_t k) { segment.eliminate(strips[k], x); });
    run(threads - 1 - thread, [&](std::size_t k) { segment.substitute(strips[count - 1 - k], x, target); });
  }
}

/// Solves all lines as one strip. If the lines are so long that no strip would stay in the cache, two plain
/// passes over the array are faster than jumping from row to row.
void sweep_without_strips(const SharedFactors factors, const Strip whole, double* x,
                          const SweepTarget target) {
  vectorised([=] {
    const LineSegment segment{factors, 0, whole.length};
    segment.eliminate(whole, x);
    segment.substitute(whole, x, target);
  });
}

}  // namespace

LineSweeps::LineSweeps(const Diffusion& diffusion, int axis)
    : diffusion_(diffusion),
      axis_(axis),
      length_(diffusion.grid.nodes(axis)),
      strips_(diffusion.grid.size(), length_, diffusion.grid.stride(axis)),
      alphas_(diffusion.is_uniform() ? length_ : 0),
      inverse_pivots_(alphas_.size()) {}

void LineSweeps::set_tau(double tau) {
  tau_ = tau;
  centre_ = 1 + (axis_ == 0 ? tau * diffusion_.shift : 0);
  const double side = tau * diffusion_.uniform_weight(axis_);
  double alpha = 0;
  for (std::size_t i = 0; i < alphas_.size(); ++i) {
    inverse_pivots_[i] = 1 / (centre_ + side * (2 - alpha));
    alphas_[i] = alpha = side * inverse_pivots_[i];
  }
}

// This function and the next are inline because an exported function would be left out of the copies that
// `vectorised` compiles for each CPU.
inline void LineSweeps::solve_bundle(std::size_t first_line, std::size_t end_line, double* x) const {
  const std::size_t lines = end_line - first_line;
  const Bundle<double> unknowns(x + first_line * length_, length_, lines);
  if (diffusion_.is_uniform()) {
    return sweep_uniform_bundle({alphas_.data(), inverse_pivots_.data()}, length_, unknowns);
  }
  const double* edges = diffusion_.weights[0].data() + first_line * (length_ + 1);
  const Bundle<const double> edges_after(edges + 1, length_ + 1, lines);
  const double tau = tau_;
  const Lanes centre = Lanes::all(centre_);
  Lanes before = tau * Bundle<const double>(edges, length_ + 1, lines).at(0);
  BundleSweep sweep(length_);
  const auto eliminate = [&](std::size_t i, const Lanes& f, const Lanes& edge,
                             const Lanes& keep = Lanes::all(1)) {
    const Lanes after = tau * edge;
    sweep.eliminate(i, {before, centre + before + after, after, keep}, f);
    before = after;
  };
  if (diffusion_.fills_box()) {
    read_forward(length_, eliminate, unknowns, edges_after);
  } else {
    const Bundle<const double> inside(diffusion_.inside.data() + first_line * length_, length_, lines);
    read_forward(length_, eliminate, unknowns, edges_after, inside);
  }
  sweep.substitute(unknowns);
}

inline void LineSweeps::solve_strip(const Strip& strip, double* x, SweepTarget target) const {
  if (diffusion_.is_uniform()) {
    return sweep_uniform_strip({alphas_.data(), inverse_pivots_.data()}, strip, x, target);
  }
  const double* edges = diffusion_.weights[axis_].data() + diffusion_.edge_before(axis_, strip.first);
  const std::size_t stride = strip.stride;
  const auto row = [=, tau = tau_, centre = centre_](std::size_t i, std::size_t j, double keep = 1) {
    const double before = tau * edges[i * stride + j];
    const double after = tau * edges[(i + 1) * stride + j];
    return SweepRow<double>{before, centre + before + after, after, keep};
  };
  if (diffusion_.fills_box()) return sweep_strip(strip, row, x, target, edges - strip.first);
  const double* inside = diffusion_.inside.data() + strip.first;
  const auto masked_row = [=](std::size_t i, std::size_t j) { return row(i, j, inside[i * stride + j]); };
  sweep_strip(strip, masked_row, x, target, edges - strip.first);
}

void LineSweeps::solve_slab(std::size_t begin, std::size_t end, double* x) const {
  vectorised([=, this] {
    if (axis_ == 0) {
      for (std::size_t line = begin; line < end; line += lane_count) solve_bundle(line, end, x);
      return;
    }
    const std::size_t per_plane = strips_.count() / diffusion_.grid.nodes(2);
    for (std::size_t index = begin / length_ * per_plane; index < end / length_ * per_plane; ++index)
      solve_strip(strips_[index], x, {});
  });
}

void LineSweeps::solve(double* x, SweepTarget target) const {
  const std::size_t lines = diffusion_.grid.size() / length_;
  const auto threads = static_cast<std::size_t>(omp_get_max_threads());
  if (axis_ + 1 == diffusion_.grid.dim && diffusion_.is_uniform() && target.sum != nullptr) {
    const SharedFactors factors{alphas_.data(), inverse_pivots_.data()};
    if (threads > 1 && std::min(strips_.count(), length_) >= 2 * threads)
      return sweep_pipelined(factors, strips_, x, target);
    if (threads == 1 && !strips_.fit_in_cache())
      return sweep_without_strips(factors, {0, length_, lines, lines}, x, target);
  }
  if (axis_ > 0 || lines == 1) {
    return strips_.for_each([=, this](const Strip& strip) { solve_strip(strip, x, target); });
  }
  const auto solve_bundles = [=, this](std::size_t begin, std::size_t end) {
    for (std::size_t bundle = begin; bundle < end; ++bundle) solve_bundle(bundle * lane_count, lines, x);
  };
  for_ranges((lines + lane_count - 1) / lane_count, solve_bundles, lane_count * length_);
}

}  // namespace splitlab
