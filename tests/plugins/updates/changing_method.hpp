#pragma once

#include <doctest/doctest.h>

#include <deque>

#include <splitlab/linalg/spectra.hpp>

#include "support/components.hpp"

// What the tests of Updatable share: a method that is led from one matrix to the next, and matrices that
// differ only in their values.
namespace splitlab::test {

/// Stops a solver at a relative residual of 1e-8, which it computes itself, or after `most_steps`.
template <class T>
class ResidualMonitor final : public Monitor<T> {
 public:
  ResidualMonitor(const Operator<T>& a, const Vector<T>& f, std::int64_t most_steps)
      : a_(a), f_(f), r_(a.rows()), most_steps_(most_steps) {}

  bool proceed_lazily(const typename Monitor<T>::Iterate& iterate, const Progress& /*progress*/) override {
    return ++steps_ < most_steps_ && !(a_.residual(f_, iterate(), r_) <= 1e-8 * norm(f_));
  }
  bool has_drifted() const override { return false; }
  std::int64_t steps() const override { return steps_; }
  const Stopping& stopping() const override { return stopping_; }
  void begin_cycle() override {}
  void predict(const std::string& /*measure*/, typename Monitor<T>::Prediction /*prediction*/) override {}
  bool is_recording() const override { return false; }
  void record(const std::string& /*series*/, double /*value*/, std::optional<double> /*bound*/) override {}

 private:
  const Operator<T>& a_;
  const Vector<T>& f_;
  Vector<T> r_;
  std::int64_t most_steps_;
  std::int64_t steps_ = -1;
  Stopping stopping_;
};

/// A method as the host keeps it during a series. It owns the problems, which must outlive the method.
template <class T>
class ChangingMethod {
 public:
  /// `components` names the splitting and the solver, which is `gmres` by default.
  ChangingMethod(Case components, Sparse<T> a, Layout<T> layout = {}, bool expects_updates = true)
      : host_(request_with(std::move(components))) {
    host_.run().expects_updates = expects_updates;
    method_.emplace(problems_.emplace_back(std::move(a), std::move(layout)), method_choice(host_.request()),
                    host_.run());
  }

  /// Returns true if an update took the place of a set-up.
  bool change_to(Sparse<T> a, Layout<T> layout = {}) {
    return method_->change_problem(problems_.emplace_back(std::move(a), std::move(layout)), true);
  }

  const Numbers& metrics() { return host_.run().metrics; }
  const Splitting<T>& splitting() const { return method_->splitting(); }
  Vector<T> inverse_b_times(const Vector<T>& x) const {
    Vector<T> y(x.n_elem);
    splitting().apply(x, y);
    return y;
  }
  /// The solver's answer after one step from zero.
  Vector<T> first_iterate(const Vector<T>& f) { return solve(f, 1).first; }
  /// The steps that the solver takes for a fixed right-hand side; 300 if it does not converge.
  std::int64_t steps() { return solve(random_vector<T>(problems_.back().matrix().rows()), 300).second; }

 private:
  static Request request_with(Case components) {
    components.problem = "poisson cells=2";
    if (components.solver.empty()) components.solver = "gmres";
    return request_for(components);
  }

  std::pair<Vector<T>, std::int64_t> solve(const Vector<T>& f, std::int64_t most_steps) {
    const Operator<T>& a = problems_.back().matrix();
    ResidualMonitor<T> monitor(a, f, most_steps);
    Vector<T> y(a.columns(), arma::fill::zeros);
    method_->solver().solve(f, y, monitor);
    return {y, monitor.steps()};
  }

  BuiltProblem host_;
  std::deque<MatrixProblem<T>> problems_;
  std::optional<Method<T>> method_;
};

inline Sparse<double> matrix_of(const std::string& problem) {
  return Components<>({.problem = problem}).matrix().entries();
}

/// The matrix with the pattern of A and the entries value_of(row, column, entry of A).
template <class T, class S, class ValueOf>
Sparse<T> with_values(const Sparse<S>& a, const ValueOf& value_of) {
  std::vector<T> values;
  a.for_each([&](Index row, Index column, S value) { values.push_back(value_of(row, column, value)); });
  return {a.columns(), a.starts(), a.indices(), std::move(values)};
}

/// A + share diag(A), which is like a mass term.
template <class T>
Sparse<T> with_mass(const Sparse<T>& a, double share) {
  return with_values<T>(
      a, [share](Index row, Index column, T value) { return row == column ? (1 + share) * value : value; });
}

/// A symmetric A with its couplings turned by `angle` in the complex plane, so that it stays Hermitian. For
/// real T they are multiplied by the cosine.
template <class T>
Sparse<T> hermitian_variant(const Sparse<double>& a, double angle) {
  return with_values<T>(a, [angle](Index row, Index column, double value) -> T {
    const Complex turned = value * std::polar(1.0, row == column ? 0 : row < column ? angle : -angle);
    if constexpr (is_complex<T>) return turned;
    return turned.real();
  });
}

/// The same with the upper triangle weakened, so that it is not Hermitian.
template <class T>
Sparse<T> general_variant(const Sparse<double>& a, double angle) {
  return with_values<T>(hermitian_variant<T>(a, angle),
                        [](Index row, Index column, T value) { return row < column ? 0.8 * value : value; });
}

template <class Array>
double relative_distance(const Array& x, const Array& reference) {
  return arma::norm(x - reference, "fro") / arma::norm(reference, "fro");
}

}  // namespace splitlab::test
