#include "host/stopping/measures.hpp"

#include <cmath>

#include <splitlab/core/stopwatch.hpp>
#include <splitlab/linalg/backward_error.hpp>
#include <splitlab/linalg/files.hpp>

#include "host/memory_meter.hpp"
#include "protocol/request.hpp"

namespace splitlab {
namespace {

template <class T>
void error_of(const Vector<T>& y, const Vector<T>& u, const Problem<T>& problem, Vector<T>& error) {
  error = y;
  axpy<T>(-1, u, error);
  problem.layout().null_space.project_out(error);
}

/// The energy norm sqrt |(D x, x)| of an operator D. It refuses a D that turns out to be indefinite, since
/// that "norm" can vanish at a nonzero vector.
template <class T>
class EnergyNorm {
 public:
  EnergyNorm(const char* name, std::size_t order, typename FunctionOperator<T>::Function d)
      : name_(name), d_(std::move(d)), image_(order) {}

  /// Returns the norm of x, and overwrites x.
  double operator()(Vector<T>& x) {
    const double length = norm(x);
    if (!std::isnormal(length)) return length;
    scale<T>(1 / length, x, x);
    d_(x, image_);
    const double form = std::real(dot(x, image_));
    if (sign_ == 0) sign_ = std::copysign(1.0, form);
    if (sign_ * form <= 1e-14 * norm(image_))
      throw Unsupported("{} is indefinite, so it gives no norm", name_);
    return length * std::sqrt(sign_ * form);
  }

 private:
  const char* name_;
  typename FunctionOperator<T>::Function d_;
  Vector<T> image_;
  double sign_ = 0;
};

template <class T>
EnergyNorm<T> norm_of_matrix(const Operator<T>& a) {
  if (a.rows() != a.columns()) throw Unsupported("a rectangular A gives no norm");
  return {"A", a.rows(), [&a](const Vector<T>& x, Vector<T>& y) { a.apply(x, y); }};
}

/// The measure |M (f - A y)| / |M f| for an operator M.
template <class T>
StoppingMeasure<T> weighted_residual(Baseline<T>& baseline, const typename FunctionOperator<T>::Function& m) {
  const Problem<T>& problem = baseline.problem();
  if (!problem.is_linear()) throw Unsupported("a nonlinear problem has no preconditioned or normal residual");
  auto length = [&baseline, &problem, m,
                 image = Vector<T>(problem.matrix().columns())](const Vector<T>& y) mutable {
    problem.matrix().residual(problem.rhs(), y, baseline.work());
    m(baseline.work(), image);
    return norm(image);
  };
  double unit = length(Vector<T>(problem.matrix().columns()));
  if (unit == 0) unit = length(baseline.start());
  return {.value = [length, unit](const Vector<T>& y,
                                  const Progress&) mutable { return relative(length(y), unit); },
          .reported_unit = unit};
}

template <class T>
StoppingMeasure<T> energy_error(Baseline<T>& baseline) {
  auto length = [&baseline,
                 energy = norm_of_matrix(baseline.problem().matrix())](const Vector<T>& y) mutable {
    error_of(y, baseline.exact(), baseline.problem(), baseline.work());
    return energy(baseline.work());
  };
  const double unit = length(baseline.start());
  return {.value = [length, unit](const Vector<T>& y, const Progress&) mutable {
    return relative(length(y), unit);
  }};
}

template <class T>
StoppingMeasure<T> step_measure(const std::string& name, Baseline<T>& baseline, Method<T>& method) {
  const Splitting<T>& b = method.splitting();
  EnergyNorm<T> energy =
      method.stopping().norm == "A"
          ? norm_of_matrix(method.matrix())
          : EnergyNorm<T>("B", b.rows(), [&b](const Vector<T>& x, Vector<T>& y) { b.multiply(x, y); });
  const bool is_relative = name == "step";
  double lower = 0;
  if (name == "step-error-bound") {
    const Context* strategy = method.context(Kind::strategy);
    lower = strategy != nullptr && strategy->values().contains("lower") ? strategy->real("lower")
                                                                        : method.bounds().lower;
    if (!(lower > 0)) throw Unsupported("step-error-bound needs a positive definite operator");
  }
  const auto value = [=, &baseline, before = Vector<T>(), first = -1.0](const Vector<T>& y,
                                                                        const Progress& progress) mutable {
    if (before.is_empty()) {
      before = y;
      // A start that is exact leaves no step to take.
      return baseline.absolute_residual(y) == 0 ? 0 : HUGE_VAL;
    }
    axpy<T>(-1, y, before);
    const double length = energy(before);
    before = y;
    if (first < 0) first = length;
    if (lower == 0) return is_relative ? relative(length, first) : length;
    if (!progress.tau) throw Unsupported("step-error-bound needs a two-level scheme");
    return length / (*progress.tau * lower);
  };
  return {.value = value, .is_step_measure = true, .needs_residual_check = true};
}

}  // namespace

template <class T>
Vector<T> start_vector(const std::string& start, std::size_t size) {
  if (start == "zero" || is_series_start(start)) return Vector<T>(size);
  if (start == "ones") return Vector<T>(size, arma::fill::ones);
  if (start == "random") return random_vector<T>(size);
  Vector<T> read = read_vector_as<T>(start);
  if (read.n_elem != size) throw InputError("{}: the start has {} entries, not {}", start, read.n_elem, size);
  return read;
}

template <class T>
Baseline<T>::Baseline(const Problem<T>& problem, Vector<T> start, const std::string& measure)
    : problem_(problem),
      checksums_(problem, measure),
      start_(std::move(start)),
      work_(problem.matrix().rows()) {
  const Untimed verification;
  residual_unit_ = start_.is_zero() ? absolute_residual(start_) : absolute_residual(Vector<T>(start_.n_elem));
  if (residual_unit_ == 0) residual_unit_ = absolute_residual(start_);
  if (!std::isfinite(residual_unit_))
    throw InputError("the problem's data overflow: the first residual is not finite");
}

template <class T>
const Vector<T>& Baseline<T>::exact() {
  if (exact_if_known() == nullptr) {
    const Untimed verification;
    const MemoryMeter::Pause not_the_methods;
    computed_ = problem_.compute_solution();
  }
  return *exact_if_known();
}

template <class T>
double Baseline<T>::error(const Vector<T>& y, const Vector<T>& u) {
  error_of(start_, u, problem_, work_);
  const double unit = norm(work_);
  error_of(y, u, problem_, work_);
  const double length = norm(work_);
  work_.set_size(problem_.matrix().rows());
  return relative(length, unit);
}

template <class T>
StoppingMeasure<T> make_stopping_measure(const std::string& name, Baseline<T>& baseline, Method<T>& method) {
  const Problem<T>& problem = baseline.problem();
  StoppingMeasure<T> measure;
  if (name == "residual" || name == "absolute-residual") {
    const double unit = measure.reported_unit = name == "residual" ? baseline.residual_unit() : 1;
    measure.value = [&baseline, unit](const Vector<T>& y, const Progress&) {
      return relative(baseline.absolute_residual(y), unit);
    };
    if (!problem.is_transformed()) measure.reported_in = &Progress::residual;
  } else if (name == "preconditioned-residual") {
    if (problem.matrix().rows() != problem.matrix().columns())
      throw Unsupported("{} needs a square matrix", name);
    measure = weighted_residual<T>(
        baseline, [&method](const Vector<T>& x, Vector<T>& y) { method.splitting().apply(x, y); });
    measure.reported_in = &Progress::preconditioned_residual;
    measure.needs_residual_check = true;
  } else if (name == "normal-residual") {
    measure = weighted_residual<T>(
        baseline, [&problem](const Vector<T>& x, Vector<T>& y) { problem.matrix().apply_adjoint(x, y); });
    measure.reported_in = &Progress::normal_residual;
  } else if (name == "backward-error") {
    if (!problem.is_linear()) throw Unsupported("a nonlinear problem has no backward error");
    measure.value = [&a = problem.matrix().entries(), &f = problem.rhs()](
                        const Vector<T>& y, const Progress&) { return backward_error(a, f, y).error; };
    measure.needs_residual_check = true;
  } else if (name == "error") {
    measure.value = [&baseline](const Vector<T>& y, const Progress&) {
      return baseline.error(y, baseline.exact());
    };
  } else if (name == "energy-error") {
    measure = energy_error(baseline);
  } else if (name == "step" || name == "absolute-step" || name == "step-error-bound") {
    measure = step_measure(name, baseline, method);
  } else {
    const auto own = problem.measure(name, baseline.start(),
                                     [&baseline]() -> const Vector<T>& { return baseline.exact(); });
    measure.value = [own](const Vector<T>& y, const Progress&) { return own(y); };
  }
  measure.name = name;
  return measure;
}

template Vector<double> start_vector(const std::string&, std::size_t);
template Vector<Complex> start_vector(const std::string&, std::size_t);
template class Baseline<double>;
template class Baseline<Complex>;
template StoppingMeasure<double> make_stopping_measure(const std::string&, Baseline<double>&,
                                                       Method<double>&);
template StoppingMeasure<Complex> make_stopping_measure(const std::string&, Baseline<Complex>&,
                                                        Method<Complex>&);

}  // namespace splitlab
