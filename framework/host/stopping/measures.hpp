#pragma once

#include <optional>
#include <string>

#include <splitlab/method.hpp>

#include "host/problem_seal.hpp"

namespace splitlab {

/// What every run of one case is measured against: its start and its exact solution.
template <class T>
class Baseline {
 public:
  /// `start` is `zero`, `ones`, `random` or a file. `measure` is the one that stops the runs.
  Baseline(const Problem<T>& problem, const std::string& start, const std::string& measure = "residual");

  /// Throws std::runtime_error if a method has overwritten the problem's data.
  void require_unchanged_problem() const { seal_.require_unbroken(); }

  const Problem<T>& problem() const { return problem_; }
  const Vector<T>& start() const { return start_; }
  /// The discrete solution, computed on the first call if the problem does not know it.
  const Vector<T>& exact();
  /// The same, but null rather than computed.
  const Vector<T>* exact_if_known() const { return computed_ ? &*computed_ : problem_.solution(); }

  /// |f - A y| of the original system.
  double absolute_residual(const Vector<T>& y) { return problem_.true_residual(y, work_); }
  /// |f|, or the first residual if f = 0.
  double residual_unit() const { return residual_unit_; }
  double residual(const Vector<T>& y);
  /// |y - u| / |start - u|, modulo the null vector.
  double error(const Vector<T>& y, const Vector<T>& u);
  /// Scratch of the size of f.
  Vector<T>& work() { return work_; }

 private:
  const Problem<T>& problem_;
  ProblemSeal<T> seal_;
  Vector<T> start_;
  Vector<T> work_;
  std::optional<Vector<T>> computed_;
  double residual_unit_ = 0;
};

/// One measure, as the host computes it.
template <class T>
struct Gauge {
  std::string name;
  /// A step measure is infinite at the start, and must be shown every iterate once.
  std::function<double(const Vector<T>& y, const Progress& progress)> value;
  bool follows_steps = false;
  /// It can be small at a wrong answer, so the true residual has a say.
  bool needs_guard = false;
  /// Where a solver may report it, and what to divide that by.
  std::optional<double> Progress::* hint = nullptr;
  double hint_unit = 1;

  std::optional<double> hinted(const Progress& progress) const;
};

template <class T>
Gauge<T> make_gauge(const std::string& name, Baseline<T>& baseline, Method<T>& method);

}  // namespace splitlab
