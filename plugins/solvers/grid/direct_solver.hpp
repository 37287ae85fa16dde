#pragma once

#include <splitlab/core/stopwatch.hpp>
#include <splitlab/plugin.hpp>

namespace splitlab::grid_solvers {

/// The base of the direct solvers for grid problems. The host calls solve(), whose first step calls invert()
/// on f. If that misses the tolerance, further steps refine the answer by calling invert() on the residual.
template <class T>
class DirectSolver : public Solver<T> {
 public:
  void solve(const Vector<T>& f, Vector<T>& y, Monitor<T>& monitor) override {
    // The method itself needs no residual, so the one that the monitor computes is not timed.
    const auto proceed = [&] {
      const Untimed verification;
      return monitor.proceed(y);
    };
    if (!proceed()) return;
    try {
      invert(f, y);
      count_solves();
    } catch (const Breakdown&) {
      y.zeros();
      if (null_space.empty()) throw;
      throw Unsupported(
          "this elimination needs a regular matrix, and A has a null space; use the solver direct");
    }
    while (proceed()) {
      r_.set_size(y.n_elem);
      correction_.set_size(y.n_elem);
      a.residual(f, y, r_);
      invert(r_, correction_);
      count_solves();
      axpy(1, correction_, y);
    }
  }

  bool is_direct() const override { return true; }

 protected:
  explicit DirectSolver(const Setup<T>& setup)
      : a(setup.matrix()), null_space(setup.problem().layout().null_space) {}
  /// Sets y = A^-1 f. Throws Breakdown at a zero pivot.
  virtual void invert(const Vector<T>& f, Vector<T>& y) = 0;

  const Operator<T>& a;
  const NullSpace<T>& null_space;

 private:
  Vector<T> r_;
  Vector<T> correction_;
};

}  // namespace splitlab::grid_solvers
