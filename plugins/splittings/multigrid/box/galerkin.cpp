// The Galerkin product P* A P of a stencil, for the halving of one axis.
#include "coarsening.hpp"

namespace splitlab::multigrid {
namespace {

/// Computes the entries of P* A P, at every second node of a line at once. Positions along the halved axis
/// are counted in fine steps from the kept node, so its coarse neighbours lie at -2 and 2.
class TripleProduct {
 public:
  TripleProduct(const BoxStencil& a, const Halving& p)
      : a_(a), p_(p), axis_(p.axis), n_(a.shape().half()), ones_(n_, 1), halves_(n_, 0.5F) {}

  /// True if the coarse stencil can have a conductance along this step.
  bool reaches(const Place& step) const {
    for (int axis = 0; axis < 3; ++axis)
      if (step[axis] != 0 && p_.coarse().nodes[axis] == 1) return false;
    const Place across = step.with(axis_, 0);
    return across == Place{} || a_.has(across) || a_.has(across.with(axis_, -1)) ||
           a_.has(across.with(axis_, 1));
  }

  /// Adds the conductance from the kept node to its coarse neighbour at `step`.
  void add_conductance(const Place& kept, const Place& step, float* sum) const {
    const int target = 2 * step[axis_];
    for (int from = -1; from <= 1; ++from) {
      const Place row = kept + Place::along(axis_, from);
      for (int to = std::max(from, target) - 1; to <= std::min(from, target) + 1; ++to) {
        const Place fine_step = step.with(axis_, to - from);
        if (!a_.has(fine_step) && fine_step != Place{}) continue;
        const float *left = weight(row, from), *right = weight(row + fine_step, to - target);
        if (fine_step == Place{}) {
          each_lane(n_, [=, d = a_.diagonal(row)](int i) { sum[i] -= left[i] * d[i] * right[i]; });
        } else {
          each_lane(n_,
                    [=, c = a_.conductance(row, fine_step)](int i) { sum[i] += left[i] * c[i] * right[i]; });
        }
      }
    }
  }

  /// Adds the coarse row sum P* A (P 1). It is computed from differences of P 1, which vanish exactly
  /// wherever P interpolates constants.
  void add_row_sum(const Place& kept, float* sum) const {
    for (int from = -1; from <= 1; ++from) {
      const Place row = kept + Place::along(axis_, from);
      const float* left = weight(row, from);
      const auto [a, b] = both_weights(row, from);
      each_lane(n_,
                [=, a = a, b = b, s = a_.row_sum(row)](int i) { sum[i] += left[i] * s[i] * (a[i] + b[i]); });
      for (const Place& step : a_.steps()) {
        if (from == 0 && step[axis_] == 0) continue;
        const auto [g, h] = both_weights(row + step, from + step[axis_]);
        each_lane(n_, [=, a = a, b = b, g = g, h = h, c = a_.conductance(row, step)](int i) {
          sum[i] += left[i] * c[i] * ((a[i] + b[i]) - (g[i] + h[i]));
        });
      }
    }
  }

 private:
  /// The interpolation weight, at a fine node, of the coarse node that lies `distance` steps before it.
  const float* weight(const Place& node, int distance) const {
    return distance == 0 ? ones_.data() : distance > 0 ? p_.to_lower(node) : p_.to_upper(node);
  }

  /// Two arrays whose sum is P 1.
  std::array<const float*, 2> both_weights(const Place& node, int position) const {
    if (position % 2 == 0) return {halves_.data(), halves_.data()};
    return {p_.to_lower(node), p_.to_upper(node)};
  }

  const BoxStencil& a_;
  const Halving& p_;
  int axis_;
  int n_;
  std::vector<float> ones_;
  std::vector<float> halves_;
};

}  // namespace

BoxStencil galerkin(const BoxStencil& a, const Halving& p) {
  const TripleProduct triple(a, p);
  const Shape shape = p.coarse();
  std::vector<Place> forward;
  for (int number = step_count / 2 + 1; number < step_count; ++number)
    if (triple.reaches(step_numbered(number))) forward.push_back(step_numbered(number));
  const int arrays = 1 + static_cast<int>(forward.size());

  const auto kept = [&p](const Place& line) { return line.with(p.axis, 2 * line[p.axis] + 1); };
  const auto same = [&](const Place& u, const Place& v) {
    return a.same_around(kept(u), kept(v), 2) && p.weights.same_around(u, v, 1);
  };
  const auto fill = [&](const Place& line, float* out, float* natural) {
    for (int array = 0; array < arrays; ++array, out += shape.width()) {
      // Along x the odd half of a fine line becomes a whole coarse line.
      if (p.axis == 0) std::fill_n(natural, p.fine.half(), 0.0F);
      for (int x = p.axis == 0 ? 1 : 0; x < 2; ++x) {
        const Place node = kept(line).with(0, x);
        float* sum = p.axis == 0 ? natural : out + shape.position(x);
        array == 0 ? triple.add_row_sum(node, sum) : triple.add_conductance(node, forward[array - 1], sum);
      }
      if (p.axis == 0) split_line(shape, natural, 1.0F, out);
    }
  };
  return {shape, forward, Lines(shape, arrays, p.fine.half(), same, fill), a.unit()};
}

}  // namespace splitlab::multigrid
