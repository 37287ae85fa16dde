#pragma once

#include <array>
#include <cmath>
#include <numbers>
#include <vector>

// Chizhonkov's formulas as he writes them, on the manufactured Stokes flow with C = I. It shares no code with
// the product, and none of its recurrences that save a solve.
namespace splitlab::test::literal {

using Numbers = std::vector<double>;

inline Numbers sum(double a, Numbers x, double b, const Numbers& y) {
  for (std::size_t k = 0; k < x.size(); ++k) x[k] = a * x[k] + b * y[k];
  return x;
}

inline double inner(const Numbers& x, const Numbers& y) {
  double total = 0;
  for (std::size_t k = 0; k < x.size(); ++k) total += x[k] * y[k];
  return total;
}

/// The MAC grid of n x n cells. A velocity is known by its component, its face `along` that component's axis,
/// from 1, and its cell `across`.
class Flow {
 public:
  explicit Flow(int cells) : n_(cells), u(2L * n_ * (n_ - 1)), p(1L * n_ * n_) {
    const double h = 1.0 / n_, pi = std::numbers::pi;
    for_each_face([&](int at, int component, int along, int across) {
      const double s = along * h, t = (across + 0.5) * h;
      u[at] = component == 0 ? std::sin(pi * s) * std::sin(2 * pi * t) : s * (1 - s) * t * (1 - t);
    });
    for (int j = 0; j < n_; ++j) {
      for (int k = 0; k < n_; ++k) p[k + n_ * j] = std::exp((k + 0.5) * h + 2 * (j + 0.5) * h);
    }
    const Numbers ones(p.size(), 1);
    p = sum(1, p, -inner(p, ones) / (n_ * n_), ones);
    f = sum(1, a(u), 1, b(p));
    g = bt(u);
  }

  Numbers a(const Numbers& x) const {
    Numbers y(x.size());
    for_each_face([&](int at, int /*component*/, int along, int across) {
      const double beside = (along > 1 ? x[at - 1] : 0) + (along < n_ - 1 ? x[at + 1] : 0) +
                            (across > 0 ? x[at - n_ + 1] : -x[at]) +
                            (across < n_ - 1 ? x[at + n_ - 1] : -x[at]);
      y[at] = n_ * n_ * (4 * x[at] - beside);
    });
    return y;
  }

  Numbers b(const Numbers& q) const {
    Numbers y(u.size());
    for_each_face([&](int at, int component, int along, int across) {
      y[at] = n_ * (q[cell(component, along, across)] - q[cell(component, along - 1, across)]);
    });
    return y;
  }

  Numbers bt(const Numbers& x) const {
    Numbers q(p.size());
    for_each_face([&](int at, int component, int along, int across) {
      q[cell(component, along, across)] += n_ * x[at];
      q[cell(component, along - 1, across)] -= n_ * x[at];
    });
    return q;
  }

  /// A^-1 r, by conjugate gradients to rounding level.
  Numbers solved(Numbers r) const {
    Numbers x(r.size()), direction = r;
    const double first = inner(r, r);
    for (double now = first; now > 1e-30 * first;) {
      const Numbers image = a(direction);
      const double step = now / inner(direction, image), before = now;
      x = sum(1, x, step, direction);
      r = sum(1, r, -step, image);
      now = inner(r, r);
      direction = sum(1, r, now / before, direction);
    }
    return x;
  }

  Numbers a0(const Numbers& q) const { return bt(solved(b(q))); }
  /// (19)
  Numbers balancing(const Numbers& q) const { return solved(sum(1, f, -1, b(q))); }

 private:
  int cell(int component, int along, int across) const {
    return component == 0 ? along + n_ * across : across + n_ * along;
  }

  template <class Visit>
  void for_each_face(Visit visit) const {
    int at = 0;
    for (int component = 0; component < 2; ++component) {
      for (int across = 0; across < n_; ++across) {
        for (int along = 1; along < n_; ++along) visit(at++, component, along, across);
      }
    }
  }

  int n_;

 public:
  /// The solution and the right-hand side.
  Numbers u, p, f, g;
};

enum class Family { chebyshev, least_energy, least_defect };

/// (5) for the bounds 0.25 and 1, or (6) and (20) from their two inner products.
struct Parameters {
  double tau = 0, alpha = 1, product = 0, weight = 0;

  void chebyshev() {
    weight = weight == 0 ? 2 : 4 / (4 - 0.36 * weight);
    alpha = tau == 0 ? 1 : weight;
    tau = 1.6;
  }

  void conjugate(double error_with_w, double w_with_w) {
    const double next = error_with_w / w_with_w;
    if (tau != 0) alpha = 1 / (1 - next / tau * error_with_w / product / alpha);
    tau = next;
    product = error_with_w;
  }
};

struct Trace {
  double tau, nu, error, defect, error_in_c;
};

/// (10) with (17), from zero.
inline std::vector<Trace> for_pressure(const Flow& flow, Family family, int steps) {
  Numbers u(flow.u.size()), p(flow.p.size());
  const Numbers first = flow.a0(flow.p);
  Parameters three_level;
  std::vector<Trace> trace;
  for (double nu = 0; std::ssize(trace) < steps;) {
    const Numbers r = sum(1, p, -1, flow.p), w = flow.a0(r);
    const Numbers weighted = family == Family::least_defect ? flow.a0(flow.a0(w)) : flow.a0(w);
    family == Family::chebyshev ? three_level.chebyshev()
                                : three_level.conjugate(inner(r, weighted), inner(w, weighted));
    nu = nu * (three_level.alpha - 1) + three_level.alpha * three_level.tau;
    const double tau = three_level.alpha * three_level.tau / nu;
    u = sum(1 - tau, u, tau, flow.balancing(p));
    p = sum(1, p, nu, sum(1, flow.bt(u), -1, flow.g));
    const Numbers error = sum(1, p, -1, flow.p), x = flow.a0(error);
    trace.push_back({tau, nu, std::sqrt(inner(error, x) / inner(flow.p, first)),
                     std::sqrt(inner(x, x) / inner(first, first)),
                     std::sqrt(inner(error, error) / inner(flow.p, flow.p))});
  }
  return trace;
}

/// (10) with (19) and (22), from p = 0 and tau_2 = 1/k0. `shift` weights of (5) are passed over.
inline std::vector<Trace> for_velocity(const Flow& flow, Family family, int k0, int steps, int shift = 0) {
  Numbers p(flow.p.size()), u = flow.balancing(p);
  const auto b0 = [&](const Numbers& x) { return flow.b(flow.bt(x)); };
  const Numbers first = sum(1, u, -1, flow.u);
  Parameters three_level;
  std::vector<Trace> trace;
  for (double tau = 0; std::ssize(trace) < steps;) {
    const Numbers v = sum(1, u, -1, flow.u), w = flow.solved(b0(v));
    const Numbers weighted = family == Family::least_defect ? b0(w) : flow.a(w);
    if (shift > 0 && trace.size() == 1) three_level.chebyshev();
    family == Family::chebyshev ? three_level.chebyshev()
                                : three_level.conjugate(inner(v, weighted), inner(w, weighted));
    tau = trace.empty() ? 1.0 / k0 : (three_level.alpha - 1) * tau / (1 - tau);
    const double nu = three_level.alpha * three_level.tau / tau;
    p = sum(1, p, nu, sum(1, flow.bt(u), -1, flow.g));
    u = sum(1 - tau, u, tau, flow.balancing(p));
    const Numbers error = sum(1, u, -1, flow.u);
    trace.push_back({tau, nu, std::sqrt(inner(error, flow.a(error)) / inner(first, flow.a(first))),
                     std::sqrt(inner(error, b0(error)) / inner(first, b0(first))), 0});
  }
  return trace;
}

}  // namespace splitlab::test::literal
