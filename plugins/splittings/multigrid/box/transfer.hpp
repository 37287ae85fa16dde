#pragma once

#include "coarsening.hpp"
#include "slices.hpp"

namespace splitlab::multigrid {

/// Applies P and P* between two boxes, slice by slice in ascending order. It holds the workspace of one
/// thread. Restriction runs along z, then y, then x. Prolongation runs in the opposite order.
template <class V>
class Transfer {
 public:
  /// Keeps references to the halvings and to the domain.
  Transfer(const Shape& fine, const Halvings& halvings, const Domain& coarse_domain)
      : fine_(fine),
        coarse_(coarse_domain.shape()),
        halvings_(halvings),
        coarse_domain_(coarse_domain),
        half_prolonged_({fine.nodes.with(2, coarse_.nodes.z)}, 2),
        workspace_(fine.width()) {}

  /// Takes slice z of the residual. Once all the slices that make up a coarse slice have come, it writes
  /// `factor` times that coarse slice to `coarse_f`. `is_first` marks the first slice that a thread passes,
  /// which must be even.
  void restrict_slice(int z, bool is_first, const Slices<V>& r, double factor, double* coarse_f) {
    vectorised([&] {
      const auto& along_z = halvings_[2];
      int coarse_z = z;
      if (along_z) {
        if (is_first || (z % 2 == 1 && z + 1 < fine_.nodes.z)) return;
        coarse_z = (z - 1) / 2;
      }
      const int kept = along_z ? 2 * coarse_z + 1 : z;
      for (int y = 0; along_z && y < fine_.nodes.y; ++y) {
        const std::ptrdiff_t line = y * fine_.width();
        const float *down = along_z->to_upper({0, y, kept - 1}), *up = along_z->to_lower({0, y, kept + 1});
        each_lane(static_cast<int>(fine_.width()),
                  [=, sum = r[kept] + line, below = r[kept - 1] + line, above = r[kept + 1] + line](int i) {
                    sum[i] += down[i] * below[i] + up[i] * above[i];
                  });
      }
      restrict_within(coarse_z, r[kept], factor, coarse_f);
    });
  }

  /// Sets slice z of u to old + factor P coarse_u. `is_first` marks the first slice that a thread passes.
  void prolong_slice(int z, bool is_first, double factor, const double* coarse_u, const V* old, V* u) {
    vectorised([&] {
      const auto& along_z = halvings_[2];
      const bool is_kept = !along_z || z % 2 == 1;
      const int upper = along_z ? z / 2 : z;
      // The coarse slices before `first_new` are not needed, or an earlier call has put them in the buffer.
      const int first_new =
          is_kept ? (is_first || !along_z ? upper : upper + 1) : (is_first ? upper - 1 : upper);
      for (int k = std::max(first_new, 0); k <= upper && k < coarse_.nodes.z; ++k)
        prolong_within(k, factor, coarse_u);

      const auto width = static_cast<int>(fine_.width());
      const V *below = half_prolonged_[upper - 1], *above = half_prolonged_[upper];
      for (int y = 0; y < fine_.nodes.y; ++y, u += width, old += width, below += width, above += width) {
        if (is_kept) {
          each_lane(width, [=](int i) { u[i] = old[i] + above[i]; });
        } else {
          const float *down = along_z->to_lower({0, y, z}), *up = along_z->to_upper({0, y, z});
          each_lane(width, [=](int i) { u[i] = old[i] + down[i] * below[i] + up[i] * above[i]; });
        }
      }
    });
  }

 private:
  /// Restricts one slice along y and x, overwriting it, and writes `factor` times the result to `coarse_f`.
  void restrict_within(int coarse_z, V* slice, double factor, double* coarse_f) {
    const auto &along_x = halvings_[0], &along_y = halvings_[1];
    const std::ptrdiff_t width = fine_.width();
    for (int y = 0; y < coarse_.nodes.y; ++y) {
      V* line = slice + (along_y ? 2 * y + 1 : y) * width;
      if (along_y) {
        const float *down = along_y->to_upper({0, 2 * y, coarse_z}),
                    *up = along_y->to_lower({0, 2 * y + 2, coarse_z});
        each_lane(static_cast<int>(width),
                  [=](int i) { line[i] += down[i] * line[i - width] + up[i] * line[i + width]; });
      }
      const int number = coarse_.line_number({0, y, coarse_z});
      coarse_domain_.store_line(number, coarse_f, workspace_.data(), [&](double* out) {
        if (!along_x) return merge_line(fine_, line, factor, out);
        const float *down = along_x->to_upper({0, y, coarse_z}), *up = along_x->to_lower({2, y, coarse_z});
        each_lane(coarse_.nodes.x, [=, odd = line + fine_.pitch(), next = line + 1](int i) {
          out[i] = factor * (odd[i] + down[i] * line[i] + up[i] * next[i]);
        });
      });
    }
  }

  /// Interpolates one slice of `factor` times `coarse_u` along x and y, into `half_prolonged_`.
  void prolong_within(int coarse_z, double factor, const double* coarse_u) {
    const auto &along_x = halvings_[0], &along_y = halvings_[1];
    const std::ptrdiff_t width = fine_.width();
    V* const slice = half_prolonged_[coarse_z];
    for (int y = 0; y < coarse_.nodes.y; ++y) {
      const int number = coarse_.line_number({0, y, coarse_z});
      const double* values = coarse_domain_.spread(number, coarse_u, workspace_.data());
      V* line = slice + (along_y ? 2 * y + 1 : y) * width;
      if (!along_x) {
        split_line(fine_, values, factor, line);
        continue;
      }
      V* odd = line + fine_.pitch();
      each_lane(coarse_.nodes.x, [=](int i) { odd[i] = static_cast<V>(factor * values[i]); });
      const float *down = along_x->to_lower({0, y, coarse_z}), *up = along_x->to_upper({0, y, coarse_z});
      each_lane(fine_.half(),
                [=, before = odd - 1](int i) { line[i] = down[i] * before[i] + up[i] * odd[i]; });
    }
    for (int y = 0; along_y && y < fine_.nodes.y; y += 2) {
      V* line = slice + y * width;
      const float *down = along_y->to_lower({0, y, coarse_z}), *up = along_y->to_upper({0, y, coarse_z});
      each_lane(static_cast<int>(width),
                [=](int i) { line[i] = down[i] * line[i - width] + up[i] * line[i + width]; });
    }
  }

  Shape fine_;
  Shape coarse_;
  const Halvings& halvings_;
  const Domain& coarse_domain_;
  /// The latest two coarse slices, already interpolated along x and y but not yet along z.
  Slices<V> half_prolonged_;
  std::vector<double> workspace_;
};

}  // namespace splitlab::multigrid
