// The loop and the helpers that the Krylov methods with short recurrences share: all of them but GMRES.
#pragma once

#include <splitlab/linalg/kernel.hpp>
#include <splitlab/plugin.hpp>

namespace splitlab {

inline constexpr double machine_epsilon = std::numeric_limits<double>::epsilon();

/// The greatest power of two that does not exceed `size`, or 1 if size is 0. Dividing by it is exact.
inline double power_of_two_below(double size) {
  return std::isnormal(size) ? std::ldexp(1.0, std::ilogb(size)) : 1.0;
}

/// A vector of zeros that is written in parallel, so that the threads which will use it share its page
/// faults.
template <class T>
Vector<T> zero_vector(std::size_t size) {
  Vector<T> zeros(size, arma::fill::none);
  for_ranges(size, [values = zeros.memptr()](std::size_t begin, std::size_t end) {
    std::fill(values + begin, values + end, T(0));
  });
  return zeros;
}

/// Checks the successive values of a quadratic form that a method needs to be definite, of either sign.
class DefinitenessCheck {
 public:
  explicit DefinitenessCheck(const char* message) : message_(message) {}

  /// Returns `value`. Throws Breakdown if it is zero or differs in sign from the first.
  double checked(double value) {
    if (!std::isfinite(value)) throw Breakdown("an inner product has overflowed");
    if (sign_ == 0) sign_ = std::copysign(1.0, value);
    if (sign_ * value <= 0) throw Breakdown("{}", message_);
    return value;
  }

 private:
  const char* message_;
  double sign_ = 0;
};

/// The base of the Krylov methods that update their residual by a short recurrence.
///
/// The host calls solve(), which computes the true residual r and then calls progress() and step() in turn
/// until the monitor says to stop. If the recurrence has drifted from the true residual, solve() computes
/// that again and restarts the method. It calls apply_pending_update() whenever somebody needs to see y.
///
/// The residual is stored divided by its norm at the last restart, rounded to a power of two. Inner products
/// therefore stay in range whatever the scale of the data.
template <class T>
class Recurrence : public Solver<T> {
 public:
  Recurrence(const Setup<T>& setup, Context& /*context*/)
      : a(setup.matrix()), b(setup.splitting()), r(zero_vector<T>(a.rows())) {}

  void solve(const Vector<T>& f, Vector<T>& y, Monitor<T>& monitor) override {
    const typename Monitor<T>::Iterate iterate = [&]() -> const Vector<T>& {
      apply_pending_update(y);
      return y;
    };
    restart(f, y);
    while (monitor.proceed_lazily(iterate, progress())) {
      // Far below rounding level the recurrence says nothing of the true residual.
      if (monitor.has_drifted() || r_norm < machine_epsilon * machine_epsilon) restart(f, iterate());
      if (r_norm == 0) continue;
      step(y, std::exchange(is_restarted_, false));
    }
    apply_pending_update(y);
  }

 protected:
  /// Takes one step, updating y, r and r_norm. If `first` is true, r has just been computed afresh, and the
  /// earlier search directions must be forgotten.
  virtual void step(Vector<T>& y, bool first) = 0;
  /// Adds to y whatever update `step` has put off.
  virtual void apply_pending_update(Vector<T>& /*y*/) {}
  /// What the monitor is told before each step.
  virtual Progress progress() { return {.residual = r_scale * r_norm}; }

  /// Returns B^-1 x, which is stored in `workspace` unless B is the identity.
  const Vector<T>& preconditioned(const Vector<T>& x, Vector<T>& workspace) const {
    if (b.is_identity()) return x;
    b.apply(x, workspace);
    return workspace;
  }
  /// The length that such a workspace needs.
  std::size_t workspace_size() const { return b.is_identity() ? 0 : a.columns(); }

  /// Sets direction = weight x + beta direction, or direction = weight x if `first` is true.
  static void update_direction(Vector<T>& direction, const Vector<T>& x, Scalar<T> beta, bool first,
                               double weight = 1) {
    if (first) {
      scale<T>(weight, x, direction);
    } else {
      axpby<T>(weight, x, beta, direction);
    }
  }

  /// Moves y along p and updates the residual to match: r -= alpha q, where q = A p.
  void update_iterate(Scalar<T> alpha, const Vector<T>& p, const Vector<T>& q, Vector<T>& y) {
    axpy<T>(alpha * r_scale, p, y);
    r_norm = axpy_norm<T>(-alpha, q, r);
  }

  const Operator<T>& a;
  const Splitting<T>& b;
  /// The scaled residual (f - A y)/r_scale, and its norm.
  Vector<T> r;
  double r_norm = 0;
  double r_scale = 1;

 private:
  void restart(const Vector<T>& f, const Vector<T>& y) {
    const double size = a.residual(f, y, r);
    r_scale = power_of_two_below(size);
    scale<T>(1 / r_scale, r, r);
    r_norm = size / r_scale;
    is_restarted_ = true;
  }

  bool is_restarted_ = true;
};

}  // namespace splitlab
