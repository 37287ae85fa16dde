#pragma once

#include <splitlab/linalg/kernel.hpp>
#include <splitlab/plugin.hpp>

namespace splitlab {

inline constexpr double rounding = std::numeric_limits<double>::epsilon();

/// The power of two that is nearest below `size`, or 1 for 0. Dividing by it is exact.
inline double unit_of(double size) { return std::isnormal(size) ? std::ldexp(1.0, std::ilogb(size)) : 1.0; }

/// Touched first by the threads that will use it, which share the page faults.
template <class T>
Vector<T> zero_vector(std::size_t size) {
  Vector<T> zeros(size, arma::fill::none);
  for_ranges(size, [values = zeros.memptr()](std::size_t begin, std::size_t end) {
    std::fill(values + begin, values + end, T(0));
  });
  return zeros;
}

/// Watches a quadratic form that a method needs to be definite, of either sign.
class Definiteness {
 public:
  explicit Definiteness(const char* complaint) : complaint_(complaint) {}

  /// Returns `value`. Throws Breakdown if it is zero or differs in sign from the first.
  double checked(double value) {
    if (!std::isfinite(value)) throw Breakdown("an inner product has overflowed");
    if (sign_ == 0) sign_ = std::copysign(1.0, value);
    if (sign_ * value <= 0) throw Breakdown("{}", complaint_);
    return value;
  }

 private:
  const char* complaint_;
  double sign_ = 0;
};

/// The loop of a Krylov method that follows its residual by a short recurrence. The residual is kept in
/// units of its size at the last restart, so inner products stay in range whatever the scale of the data.
template <class T>
class Recurrence : public Solver<T> {
 public:
  explicit Recurrence(const Setup<T>& setup)
      : a(setup.matrix()), b(setup.splitting()), r(zero_vector<T>(a.rows())) {}

  void solve(const Vector<T>& f, Vector<T>& y, Monitor<T>& monitor) override {
    const typename Monitor<T>::Iterate iterate = [&]() -> const Vector<T>& {
      settle(y);
      return y;
    };
    restart(f, y);
    while (monitor.proceed_lazily(iterate, progress())) {
      // Far below rounding level the recurrence says nothing of the true residual.
      if (monitor.has_drifted() || r_size < rounding * rounding) restart(f, iterate());
      if (r_size == 0) continue;
      step(y, std::exchange(fresh_, false));
    }
    settle(y);
  }

 protected:
  /// Updates y, r and r_size. `first`: r is new, and the directions so far are to be forgotten.
  virtual void step(Vector<T>& y, bool first) = 0;
  /// Adds to y whatever update `step` has put off.
  virtual void settle(Vector<T>& /*y*/) {}
  virtual Progress progress() { return {.residual = unit * r_size}; }

  /// B^-1 x: x itself for the identity, else in `room`.
  const Vector<T>& solved(const Vector<T>& x, Vector<T>& room) const {
    if (b.is_identity()) return x;
    b.apply(x, room);
    return room;
  }
  /// The size of such a room.
  std::size_t room_size() const { return b.is_identity() ? 0 : a.columns(); }

  /// direction = weight x + beta direction, or weight x alone if `first`.
  static void renew(Vector<T>& direction, const Vector<T>& x, Scalar<T> beta, bool first, double weight = 1) {
    if (first) {
      scale<T>(weight, x, direction);
    } else {
      axpby<T>(weight, x, beta, direction);
    }
  }

  /// Moves y by alpha p, where q = A p.
  void move(Scalar<T> alpha, const Vector<T>& p, const Vector<T>& q, Vector<T>& y) {
    axpy<T>(alpha * unit, p, y);
    r_size = axpy_norm<T>(-alpha, q, r);
  }

  const Operator<T>& a;
  const Splitting<T>& b;
  /// (f - A y)/unit
  Vector<T> r;
  double r_size = 0;
  double unit = 1;

 private:
  void restart(const Vector<T>& f, const Vector<T>& y) {
    const double size = a.residual(f, y, r);
    unit = unit_of(size);
    scale<T>(1 / unit, r, r);
    r_size = size / unit;
    fresh_ = true;
  }

  bool fresh_ = true;
};

}  // namespace splitlab
