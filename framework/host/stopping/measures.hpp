#pragma once

#include <splitlab/method.hpp>

#include "host/problem_checksums.hpp"

namespace splitlab {

/// quantity/unit, or the quantity itself if the unit is zero.
inline double relative(double quantity, double unit) { return unit > 0 ? quantity / unit : quantity; }

/// The vector that a request's `start` names. The starts of a series are zero for its first system.
template <class T>
Vector<T> start_vector(const std::string& start, std::size_t size);

/// What every run of one case is measured against: the start vector, the exact solution and the size of f.
/// The host makes one Baseline for each system, before any method is built.
template <class T>
class Baseline {
 public:
  /// `measure` is the one that stops the runs.
  Baseline(const Problem<T>& problem, Vector<T> start, const std::string& measure);
  Baseline(const Problem<T>& problem, const std::string& start, const std::string& measure = "residual")
      : Baseline(problem, start_vector<T>(start, problem.matrix().columns()), measure) {}

  /// Throws std::runtime_error if a method has overwritten the problem's data.
  void require_unchanged_problem() const { checksums_.require_unchanged(); }

  const Problem<T>& problem() const { return problem_; }
  const Vector<T>& start() const { return start_; }
  /// The discrete solution, computed on the first call if the problem does not know it.
  const Vector<T>& exact();
  /// The discrete solution if it is known or has been computed; otherwise null.
  const Vector<T>* exact_if_known() const { return computed_ ? &*computed_ : problem_.solution(); }

  /// |f - A y| of the original system.
  double absolute_residual(const Vector<T>& y) { return problem_.true_residual(y, work_); }
  /// The norm by which residuals are made relative: |f|, or the first residual's if f = 0.
  double residual_unit() const { return residual_unit_; }
  double residual(const Vector<T>& y) { return relative(absolute_residual(y), residual_unit_); }
  /// The relative error |y - u| / |start - u|, modulo the null space.
  double error(const Vector<T>& y, const Vector<T>& u);
  /// A workspace of the size of f.
  Vector<T>& work() { return work_; }

 private:
  const Problem<T>& problem_;
  ProblemChecksums<T> checksums_;
  Vector<T> start_;
  Vector<T> work_;
  std::optional<Vector<T>> computed_;
  double residual_unit_ = 0;
};

/// One stopping measure, as the host computes it.
template <class T>
struct StoppingMeasure {
  std::string name;
  /// Computes the measure at an iterate. A measure of the step between iterates is infinite at the start, and
  /// must be given every iterate exactly once.
  std::function<double(const Vector<T>& y, const Progress& progress)> value;
  bool is_step_measure = false;
  /// True if the measure can be small at a wrong answer, so that the true residual is checked too.
  bool needs_residual_check = false;
  /// The member of Progress in which a solver may report this measure, and the number by which to divide it.
  std::optional<double> Progress::* reported_in = nullptr;
  double reported_unit = 1;

  /// The measure according to the solver, if it has reported it.
  std::optional<double> reported_value(const Progress& progress) const {
    if (reported_in == nullptr || !(progress.*reported_in)) return std::nullopt;
    return relative(*(progress.*reported_in), reported_unit);
  }
};

/// The standard measure `name`, or else the problem's own of that name. It keeps references to its arguments.
template <class T>
StoppingMeasure<T> make_stopping_measure(const std::string& name, Baseline<T>& baseline, Method<T>& method);

}  // namespace splitlab
