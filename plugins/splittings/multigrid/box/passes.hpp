#pragma once

#include <numeric>

#include "relaxation.hpp"
#include "transfer.hpp"

// The fused passes of a box level, which smooth and transfer in one trip through memory.
//
// A pass loads one slice after another into a ring buffer that stays in the cache. Each sweep has two stages,
// one for each colour. The stages follow each other through the box one slice apart, and the residual and its
// restriction follow them. Each thread takes a slab of consecutive slices. It repeats as much of its
// neighbours' work as influences that slab, so the result does not depend on the number of threads.
namespace splitlab::multigrid {

/// One grid level: its stencil, and the transfers to the next coarser level.
struct BoxPair {
  BoxStencil a;
  Domain domain;
  Halvings halvings;
  Domain coarse_domain;
  /// See BoxCoarsening::is_regular.
  bool is_regular;
};

/// The arguments of one pass: downward (presmooth and restrict) or upward (prolong and postsmooth).
struct Pass {
  int stages = 0;
  bool from_zero = false;
  const double* f = nullptr;
  /// A downward pass reads u, and an upward pass writes it.
  double* u = nullptr;
  /// A downward pass has `coarse_f`, which it writes. An upward pass has `coarse_u`, which it reads.
  double* coarse_f = nullptr;
  const double* coarse_u = nullptr;

  bool is_downward() const { return coarse_f != nullptr; }
  /// The number of slices beyond either end of a slab on which u is still needed after `done` stages.
  int margin(int done) const { return stages - done + (is_downward() ? 2 : 0); }
};

/// Runs the passes over one box in the precision V, and owns their workspace.
template <class V>
class Passes {
 public:
  /// Keeps references to the first two arguments.
  Passes(const BoxPair& boxes, const Relaxation& relaxation, int most_sweeps)
      : boxes_(boxes),
        shape_(boxes.a.shape()),
        relaxation_(relaxation),
        ring_size_(2 * most_sweeps + 3),
        slice_size_(shape_.nodes.y * shape_.width()),
        f_scale_(is_single ? 0x1p30 : boxes.a.unit()),
        u_scale_(f_scale_ / boxes.a.unit()),
        smoothed_(allocate<V>(slice_size_ * shape_.nodes.z)),
        energies_(shape_.nodes.z) {}

  void run(const Pass& pass) {
    const int count = cut_into_slabs();
#pragma omp parallel for schedule(static) num_threads(count) if (count > 1)
    for (int k = 0; k < count; ++k) run(pass, slabs_[k]);
  }

  /// Returns (f, u) of the last upward pass in single precision. Returns nothing if that number has left the
  /// range of single precision, or if the rounding errors in u have too large a share of this energy.
  std::optional<double> energy() const {
    constexpr double least_in_range = 1e-28, rounding = 0x1p-25, tolerated = 1e-3;
    Energies sum;
    for (const Energies& slice : energies_) sum = {sum.f_u + slice.f_u, sum.diagonal + slice.diagonal};
    const double energy = sum.f_u / f_scale_ / u_scale_;
    const bool is_accurate = rounding * rounding * sum.diagonal < tolerated * tolerated * sum.f_u;
    return sum.f_u > least_in_range && std::isnormal(energy) && is_accurate ? std::optional(energy)
                                                                            : std::nullopt;
  }

 private:
  static constexpr bool is_single = std::is_same_v<V, float>;

  /// The workspace of one thread, which works on the slices begin, ..., end - 1.
  struct Slab {
    Slices<V> f;
    Slices<V> u;
    Slices<V> r;
    Transfer<V> transfer;
    std::vector<double> workspace;
    int begin = 0;
    int end = 0;
  };

  /// The sums (f, u) and (D u, u) over one slice, where D is the diagonal of A.
  struct Energies {
    double f_u = 0;
    double diagonal = 0;
  };

  std::size_t first_unknown(int z) const {
    return boxes_.domain.first_unknown(std::min(z, shape_.nodes.z) * shape_.nodes.y);
  }
  V* smoothed(int z) const { return smoothed_.get() + std::min(z, shape_.nodes.z - 1) * slice_size_; }

  /// Divides the slices among the threads, and returns the number of slabs. A slab begins at an even slice,
  /// so that each coarse slice belongs to just one slab.
  int cut_into_slabs() {
    constexpr int least_slices = 12;
    const int slices = shape_.nodes.z;
    const bool worth_threads = shape_.size() >= least_parallel_work / 4;
    const int count = worth_threads ? std::clamp(slices / least_slices, 1, omp_get_max_threads()) : 1;
    while (std::ssize(slabs_) < count) {
      slabs_.push_back({.f = {shape_, ring_size_},
                        .u = {shape_, ring_size_},
                        .r = {shape_, 3},
                        .transfer = {shape_, boxes_.halvings, boxes_.coarse_domain},
                        .workspace = std::vector<double>(shape_.nodes.x)});
    }
    for (int k = count - 1, end = slices; k >= 0; end = slabs_[k--].begin) {
      slabs_[k].begin = static_cast<int>(std::int64_t{slices + 1} * k / count / 2 * 2);
      slabs_[k].end = end;
    }
    return count;
  }

  void run(const Pass& pass, Slab& slab) {
    const auto within = [&](int z, int below, int above) {
      return z >= std::max(slab.begin - below, 0) && z < std::min(slab.end + above, shape_.nodes.z);
    };
    const bool backward = !pass.is_downward();
    const int first = std::max(slab.begin - pass.margin(0), 0);
    for (int front = first; front <= slab.end + pass.stages + 1; ++front) {
      if (within(front, pass.margin(0), pass.margin(0))) load(pass, front, front == first, slab);
      for (int done = 1; done <= pass.stages; ++done) {
        if (!within(front - done, pass.margin(done), pass.margin(done))) continue;
        const Stage stage{.colour = (done + (backward ? 0 : 1)) % 2,
                          .backward = backward,
                          .from_zero = pass.from_zero && done == 1,
                          .prefetched = prefetch_addresses(pass, front + 1, (done - 1) % 4)};
        relaxation_.relax(stage, front - done, slab.f, slab.u);
      }
      const int finished = front - pass.stages;
      if (within(finished, 0, 0)) store(pass, finished, slab);
      if (const int z = finished - 1; pass.is_downward() && within(z, 0, boxes_.halvings[2] ? 1 : 0)) {
        relaxation_.residual(z, slab.f, slab.u, !pass.from_zero, slab.r[z]);
        slab.transfer.restrict_slice(z, z == slab.begin, slab.r, 1 / f_scale_, pass.coarse_f);
      }
    }
  }

  /// The addresses of one quarter of the data that `load` will read for slice z, for a stage to prefetch.
  std::array<const void*, 2> prefetch_addresses(const Pass& pass, int z, int quarter) const {
    const double* f = pass.f + first_unknown(z) + (first_unknown(z + 1) - first_unknown(z)) * quarter / 4;
    if (pass.is_downward()) return {f, f};
    return {f, smoothed(z) + slice_size_ * quarter / 4};
  }

  /// Brings slice z of f and u into the ring buffers. An upward pass adds the coarse correction to u on the
  /// way.
  void load(const Pass& pass, int z, bool is_first, Slab& slab) const {
    const auto load_from = [&](const double* vector, double factor, V* line) {
      for (int number = z * shape_.nodes.y; number < (z + 1) * shape_.nodes.y;
           ++number, line += shape_.width())
        split_line(shape_, boxes_.domain.spread(number, vector, slab.workspace.data()), factor, line);
    };
    vectorised(load_from, pass.f, f_scale_, slab.f[z]);
    if (pass.from_zero) return slab.u.clear(z);
    if (pass.is_downward()) return vectorised(load_from, pass.u, u_scale_, slab.u[z]);
    slab.transfer.prolong_slice(z, is_first, u_scale_, pass.coarse_u, smoothed(z), slab.u[z]);
  }

  /// Copies a finished slice of u out of the ring buffer.
  void store(const Pass& pass, int z, Slab& slab) {
    if (pass.is_downward()) {
      std::copy_n(slab.u[z], slice_size_, smoothed(z));
      return;
    }
    vectorised([&] {
      const V* line = slab.u[z];
      for (int y = 0; y < shape_.nodes.y; ++y, line += shape_.width()) {
        boxes_.domain.store_line(shape_.line_number({0, y, z}), pass.u, slab.workspace.data(),
                                 [&](double* natural) { merge_line(shape_, line, 1 / u_scale_, natural); });
      }
      if constexpr (is_single) energies_[z] = slice_energies(z, slab.f[z], slab.u[z]);
    });
  }

  Energies slice_energies(int z, const V* f, const V* u) const {
    std::array<V, block_lanes> f_u{}, diagonal{};
    const std::ptrdiff_t width = shape_.width();
    for (int y = 0; y < shape_.nodes.y; ++y, f += width, u += width) {
      const float* d = boxes_.a.diagonal({0, y, z});
      for (std::ptrdiff_t first = 0; first < width; first += block_lanes) {
        each_lane(block_lanes, [&](int i) {
          f_u[i] += f[first + i] * u[first + i];
          diagonal[i] += d[first + i] * u[first + i] * u[first + i];
        });
      }
    }
    return {std::reduce(f_u.begin(), f_u.end()), std::reduce(diagonal.begin(), diagonal.end())};
  }

  const BoxPair& boxes_;
  Shape shape_;
  const Relaxation& relaxation_;
  int ring_size_;
  std::ptrdiff_t slice_size_;
  /// The slices hold f and u multiplied by these factors. In single precision they suit an f of size 1e-16 to
  /// 1e4.
  double f_scale_;
  double u_scale_;
  /// The presmoothed u, which is kept here from the downward pass to the upward one.
  Buffer<V> smoothed_;
  std::vector<Energies> energies_;
  std::vector<Slab> slabs_;
};

}  // namespace splitlab::multigrid
