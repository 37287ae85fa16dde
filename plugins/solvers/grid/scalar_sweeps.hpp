#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include <splitlab/core/errors.hpp>

// Gaussian elimination for tridiagonal systems, which the Russian literature calls the sweep. The code
// follows sections 2.1 and 2.2 of "Methods for solving grid equations" operation for operation.
namespace splitlab::grid_solvers {

/// One tridiagonal system, with the signs that the lecture notes use: a[i] y[i - 1] - c[i] y[i] + b[i] y[i +
/// 1] = -f[i].
template <class T>
struct ThreePoint {
  const T* lower;
  const T* c;
  const T* upper;
  std::size_t size;
  /// The number of rows that precede this system in the whole matrix. Messages need it to name a row.
  std::size_t offset = 0;

  T a(std::size_t i) const { return -lower[i]; }
  T b(std::size_t i) const { return -upper[i]; }
};

/// The three sweeps, with their workspace and their statistics. Each writes the solution for f to y.
template <class T>
class ScalarSweeps {
 public:
  /// The monotone sweep (2.1), or Thomas algorithm, which does not pivot.
  void monotone(const ThreePoint<T>& rows, const T* f, T* y) {
    const std::size_t last = rows.size - 1;
    alpha_.resize(rows.size);
    for (std::size_t i = 0; i <= last; ++i) {
      const T d = pivot(rows, i);
      y[i] = (i == 0 ? f[0] : f[i] + rows.a(i) * y[i - 1]) / d;
      if (i < last) record_alpha(modulus(alpha_[i] = rows.b(i) / d));
    }
    for (std::size_t i = last; i-- > 0;) y[i] = alpha_[i] * y[i + 1] + y[i];
  }

  /// The cyclic sweep (2.8)-(2.9), for a periodic system of at least 2 rows. To save memory, y holds first
  /// beta and then p, and q overwrites gamma_.
  void cyclic(const ThreePoint<T>& rows, const T* f, T* y) {
    const std::size_t last = rows.size - 1;
    alpha_.resize(rows.size);
    gamma_.resize(rows.size);
    for (std::size_t i = 0; i <= last; ++i) {
      const T d = pivot(rows, i);
      alpha_[i] = rows.b(i) / d;
      y[i] = (i == 0 ? f[0] : f[i] + rows.a(i) * y[i - 1]) / d;
      gamma_[i] = (i == 0 ? rows.a(0) : rows.a(i) * gamma_[i - 1]) / d;
      record_alpha(modulus(alpha_[i]) + modulus(gamma_[i]));
    }
    std::vector<T>& q = gamma_;
    q[last - 1] = alpha_[last - 1] + gamma_[last - 1];
    for (std::size_t i = last - 1; i-- > 0;) {
      y[i] = alpha_[i] * y[i + 1] + y[i];
      q[i] = alpha_[i] * q[i + 1] + gamma_[i];
    }
    // For a singular matrix this last pivot is rounding noise, not exactly zero.
    const T last_pivot = T(1) - alpha_[last] * q[0] - gamma_[last];
    if (modulus(last_pivot) <= static_cast<double>(rows.size) * epsilon) throw singular(rows, last);
    y[last] = (y[last] + alpha_[last] * y[0]) / last_pivot;
    for (std::size_t i = 0; i < last; ++i) y[i] = y[i] + y[last] * q[i];
  }

  /// The sweep with pivoting, (2.12)-(2.13): each row is solved for whichever of its two unknowns has the
  /// larger coefficient.
  void pivoting(const ThreePoint<T>& rows, const T* f, T* y) {
    const std::size_t last = rows.size - 1;
    eliminations_.resize(last);
    // In the notation of the notes, lead, rhs and kept are C, F and m, and next_lead and next_rhs are A and
    // Phi.
    T lead = rows.c[0];
    T rhs = f[0];
    std::size_t kept = 0;
    bool interchanged = false;
    for (std::size_t i = 0; i < last; ++i) {
      T next_lead = rows.a(i + 1);
      T next_rhs = f[i + 1];
      if (interchanged) {
        next_rhs = next_rhs + next_lead * eliminations_[i - 1].beta;
        next_lead = next_lead * eliminations_[i - 1].alpha;
      }
      Elimination& step = eliminations_[i];
      interchanged = modulus(lead) < modulus(rows.b(i));
      if (interchanged) {
        step = {.found = i + 1, .from = kept, .alpha = lead / rows.b(i), .beta = -rhs / rows.b(i)};
        lead = rows.c[i + 1] * step.alpha - next_lead;
        rhs = next_rhs - rows.c[i + 1] * step.beta;
        ++interchanges_;
      } else {
        if (modulus(lead) == 0) throw singular(rows, i);
        step = {.found = kept, .from = i + 1, .alpha = rows.b(i) / lead, .beta = rhs / lead};
        lead = rows.c[i + 1] - next_lead * step.alpha;
        rhs = next_rhs + next_lead * step.beta;
        kept = i + 1;
      }
      record_alpha(modulus(step.alpha));
    }
    if (modulus(lead) == 0) throw singular(rows, last);
    y[kept] = rhs / lead;
    for (std::size_t i = last; i-- > 0;) {
      const Elimination& step = eliminations_[i];
      y[step.found] = step.alpha * y[step.from] + step.beta;
    }
  }

  /// The largest |alpha|, or |alpha| + |gamma|, so far. Errors do not grow while it is at most 1.
  double largest_alpha() const { return largest_alpha_; }
  std::size_t interchanges() const { return interchanges_; }

 private:
  /// One step of the back substitution: y[found] = alpha y[from] + beta.
  struct Elimination {
    std::size_t found;
    std::size_t from;
    T alpha;
    T beta;
  };

  static constexpr double epsilon = std::numeric_limits<double>::epsilon();

  static double modulus(const T& x) {
    using std::abs;
    return abs(x);
  }

  static Breakdown singular(const ThreePoint<T>& rows, std::size_t i) {
    return Breakdown("the matrix is singular: no pivot is left in row {}", rows.offset + i + 1);
  }

  T pivot(const ThreePoint<T>& rows, std::size_t i) const {
    const T d = i == 0 ? rows.c[0] : rows.c[i] - rows.a(i) * alpha_[i - 1];
    if (modulus(d) > epsilon * modulus(rows.c[i])) return d;
    throw Breakdown("a zero pivot in row {}: the matrix is singular, or needs variant=pivoting",
                    rows.offset + i + 1);
  }

  void record_alpha(double alpha) { largest_alpha_ = std::max(largest_alpha_, alpha); }

  std::vector<T> alpha_;
  std::vector<T> gamma_;
  std::vector<Elimination> eliminations_;
  double largest_alpha_ = 0;
  std::size_t interchanges_ = 0;
};

}  // namespace splitlab::grid_solvers
