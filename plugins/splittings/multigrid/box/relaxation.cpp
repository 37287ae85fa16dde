// The vectorised kernel of multicolour Gauss-Seidel and of the residual, and the order in which it takes the
// lines.
#include "relaxation.hpp"

namespace splitlab::multigrid {
namespace {

/// One vector register of numbers. It is a class, because a type alias would lose its alignment attribute
/// wherever its type is deduced.
template <class V>
struct [[gnu::packed, gnu::may_alias]] Pack {
  static constexpr std::ptrdiff_t size = 32 / sizeof(V);
  using Lanes [[gnu::vector_size(32)]] = V;
  Lanes lanes;

  static const Pack& at(const V* values) { return *reinterpret_cast<const Pack*>(values); }
  static Pack widened(const float* c) {
    if constexpr (std::is_same_v<V, float>) {
      return at(c);
    } else {
      return {Lanes{c[0], c[1], c[2], c[3]}};
    }
  }
};

/// The arguments of the kernel for one slice.
template <class V>
struct SliceWork {
  const BoxStencil* a;
  const Segments* segments;
  const V* f;
  V* out;
  /// The relaxation factor. If it is 0, the kernel writes the residual instead of relaxing.
  V omega;
  std::array<const void*, 2> prefetched;
  /// The values of u on the slice below, on this slice and on the slice above.
  std::array<const V*, 3> near;
  const std::array<std::ptrdiff_t, step_count>* offsets;
};

constexpr int any_terms = -1;

/// Relaxes the nodes of one segment, or computes their residual. If the number of neighbours, `Terms`, is
/// known at compile time, their pointers stay in registers. With `ByDifferences`, A u is computed from
/// differences of u; otherwise it is computed from the rounded diagonal, which is faster. `Constant` says
/// that the segment has one stencil.
template <int Terms, bool ByDifferences, bool Constant, class V>
void run_segment(const SliceWork<V>& work, const Place& half, const Segment& segment) {
  using P = Pack<V>;
  constexpr std::ptrdiff_t packs = block_lanes / P::size;
  const BoxStencil& a = *work.a;
  const int terms = Terms == any_terms ? static_cast<int>(a.steps().size()) : Terms;
  constexpr int capacity = Terms == any_terms ? step_count : Terms + 1;
  const std::ptrdiff_t line = half.y * a.shape().width(), first = line + a.shape().position(half.x);
  std::array<const V*, capacity> neighbours;
  std::array<const float*, capacity> conductances;
  std::array<V, capacity> constants;
#pragma GCC unroll 8
  for (int k = 0; k < terms; ++k) {
    neighbours[k] = work.near[a.steps()[k].z + 1] + work.offsets[half.x][k] + line;
    if constexpr (Constant) constants[k] = segment.constants[2 + k];
    if constexpr (!Constant) conductances[k] = a.conductance(half, a.steps()[k]);
  }
  const float* diagonal = Constant ? segment.constants.data() : a.diagonal(half);
  const float* own = !ByDifferences ? diagonal : Constant ? diagonal + 1 : a.row_sum(half);
  const V *f = work.f + first, *u = work.near[1] + first;
  V* const out = work.out + first;
  const V omega = work.omega, constant_gain = omega / *diagonal, constant_own = *own;
  const std::ptrdiff_t fetched = std::ptrdiff_t{2} * half.y * a.shape().nodes.x;
  const char* next_f = static_cast<const char*>(work.prefetched[0]) + fetched;
  const char* next_u = static_cast<const char*>(work.prefetched[1]) + fetched;

  for (std::ptrdiff_t i = segment.begin, end = segment.end; i < end; i += block_lanes) {
    __builtin_prefetch(next_f + 4 * i, 0, 2);
    __builtin_prefetch(next_u + 4 * i, 0, 2);
    typename P::Lanes here[packs], sums[packs];
#pragma GCC unroll 4
    for (std::ptrdiff_t q = 0; q < packs; ++q) {
      const std::ptrdiff_t at = i + q * P::size;
      here[q] = P::at(u + at).lanes;
      sums[q] =
          P::at(f + at).lanes - (Constant ? constant_own * here[q] : P::widened(own + at).lanes * here[q]);
    }
    const auto add_term = [&](int k) {
#pragma GCC unroll 4
      for (std::ptrdiff_t q = 0; q < packs; ++q) {
        const std::ptrdiff_t at = i + q * P::size;
        typename P::Lanes there = P::at(neighbours[k] + at).lanes;
        if constexpr (ByDifferences) there -= here[q];
        sums[q] += Constant ? constants[k] * there : P::widened(conductances[k] + at).lanes * there;
      }
    };
    if constexpr (Terms == any_terms) {
      for (int k = 0; k < terms; ++k) add_term(k);
    } else {
#pragma GCC unroll 8
      for (int k = 0; k < Terms; ++k) add_term(k);
    }
#pragma GCC unroll 4
    for (std::ptrdiff_t q = 0; q < packs; ++q) {
      const std::ptrdiff_t at = i + q * P::size;
      if (omega != 0)
        sums[q] = here[q] +
                  (Constant ? sums[q] * constant_gain : sums[q] * (omega / P::widened(diagonal + at).lanes));
      reinterpret_cast<P*>(out + at)->lanes = sums[q];
    }
  }
  if constexpr (Constant) {
    // The padding stands for the zeros beyond the boundary.
    for (int i = (a.shape().nodes.x + 1 - half.x) / 2; i < segment.end; ++i) out[i] *= 0;
  }
}

/// An order in which to take the half lines of a slice: first these four, and then the same four again and
/// again, each time `rise` lines further on.
struct HalfLineOrder {
  std::array<Place, 4> first;
  int rise = 2;
};

template <int Terms, bool ByDifferences, class V>
void run_half_lines(const SliceWork<V>& work, const HalfLineOrder& order) {
  vectorised([&] {
    const int lines = work.a->shape().nodes.y;
    for (int k = 0; k / 4 * order.rise <= lines + 1; ++k) {
      const Place half = order.first[k % 4] + Place{0, k / 4 * order.rise, 0};
      if (half.y < 0 || half.y >= lines) continue;
      for (const Segment& segment : (*work.segments)[half]) {
        segment.constants.empty() ? run_segment<Terms, ByDifferences, false>(work, half, segment)
                                  : run_segment<Terms, ByDifferences, true>(work, half, segment);
      }
    }
  });
}

template <bool ByDifferences, class V>
void run_slice(const SliceWork<V>& work, std::size_t terms, const HalfLineOrder& order) {
  if (terms == 0) return run_half_lines<0, ByDifferences>(work, order);
  if (terms == 4) return run_half_lines<4, ByDifferences>(work, order);
  if (terms == 6) return run_half_lines<6, ByDifferences>(work, order);
  if (terms == 8) return run_half_lines<8, ByDifferences>(work, order);
  run_half_lines<any_terms, ByDifferences>(work, order);
}

/// The relaxation factor. Slight over-relaxation improves the smoothing, except in 1D, where plain red-black
/// relaxation makes the cycle exact.
double over_relaxation(const BoxStencil& a) { return a.steps().size() <= 2 ? 1 : a.is_star() ? 1.15 : 1.1; }

}  // namespace

Relaxation::Relaxation(const BoxStencil& a)
    : a_(a), segments_(a), is_star_(a.is_star()), omega_(over_relaxation(a)) {
  for (const int x : {0, 1}) {
    std::ranges::transform(a.steps(), offsets_[x].begin(), [&](const Place& step) {
      return step.y * a.shape().width() + a.shape().position(x + step.x);
    });
  }
}

template <class V>
void Relaxation::relax(const Stage& stage, int z, const Slices<V>& f, const Slices<V>& u) const {
  // In single precision the diagonal's rounding does no more harm than that of u.
  constexpr bool by_differences = std::is_same_v<V, double>;
  // The nodes that a coarser box keeps, the odd ones, come first.
  if (!is_star_ && (z + stage.colour) % 2 == 0) return;
  const auto omega = static_cast<V>(omega_);
  SliceWork<V> work{
      &a_, &segments_, f[z], u[z], omega, stage.prefetched, {u[z - 1], u[z], u[z + 1]}, offsets_.data()};
  if (is_star_) {
    const Place nodes = a_.shape().nodes;
    const int x = (1 + stage.colour + (nodes.y > 1 ? 1 : 0) + (nodes.z > 1 ? 1 : 0) + z) % 2;
    const HalfLineOrder order{.first = {{{x, 0, z}, {1 - x, 1, z}, {x, 2, z}, {1 - x, 3, z}}}, .rise = 4};
    return run_slice<by_differences>(work, stage.from_zero ? 0 : a_.steps().size(), order);
  }
  // A line of the second colour follows as soon as both its neighbours are done.
  const int x = stage.backward ? 0 : 1;
  run_slice<by_differences>(work, a_.steps().size(),
                            {.first = {{{x, -x, z}, {1 - x, -x, z}, {x, -x - 1, z}, {1 - x, -x - 1, z}}}});
}

template <class V>
void Relaxation::residual(int z, const Slices<V>& f, const Slices<V>& u, bool may_cancel, V* r) const {
  SliceWork<V> work{&a_, &segments_, f[z], r, 0, {r, r}, {u[z - 1], u[z], u[z + 1]}, offsets_.data()};
  const HalfLineOrder order{.first = {{{0, 0, z}, {1, 0, z}, {0, 1, z}, {1, 1, z}}}};
  if constexpr (std::is_same_v<V, float>) {
    if (!may_cancel) return run_slice<false>(work, a_.steps().size(), order);
  }
  run_slice<true>(work, a_.steps().size(), order);
}

template void Relaxation::relax(const Stage&, int, const Slices<float>&, const Slices<float>&) const;
template void Relaxation::relax(const Stage&, int, const Slices<double>&, const Slices<double>&) const;
template void Relaxation::residual(int, const Slices<float>&, const Slices<float>&, bool, float*) const;
template void Relaxation::residual(int, const Slices<double>&, const Slices<double>&, bool, double*) const;

}  // namespace splitlab::multigrid
