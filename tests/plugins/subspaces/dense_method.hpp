#pragma once

#include <doctest/doctest.h>

#include <deque>

#include <splitlab/linalg/spectra.hpp>

#include "support/components.hpp"
#include "support/dense.hpp"

// Builds a method on a matrix that a test has made with Armadillo, and calls its solver directly.
namespace splitlab::test {

template <class T>
arma::Mat<T> random_matrix(std::size_t rows, std::size_t columns, std::uint64_t seed) {
  return arma::reshape(random_vector<T>(rows * columns, seed), rows, columns);
}

template <class T>
std::string write_matrix(const Scratch& folder, const std::string& name, const arma::Mat<T>& a) {
  return write_rows(folder, name, rows_of(a.n_rows, a.n_cols, [&](auto i, auto j) { return a(i, j); }));
}

/// Stops at a true residual or at a given step, and keeps the residuals, relative to f.
template <class T>
struct TrueResiduals final : Monitor<T> {
  TrueResiduals(const Operator<T>& matrix, const Vector<T>& rhs, Stopping rule)
      : a(matrix), f(rhs), stop(std::move(rule)) {}

  bool proceed_lazily(const typename Monitor<T>::Iterate& iterate, const Progress& progress) override {
    y = iterate();
    const double residual = norm<T>(f - a(y));
    largest_misreport = std::max(largest_misreport, std::abs(*progress.residual - residual) / norm(f));
    residuals.push_back(residual / norm(f));
    converged = residual <= stop.tolerance * norm(f);
    return !converged && steps() < stop.max_iterations;
  }
  bool has_drifted() const override { return false; }
  std::int64_t steps() const override { return std::ssize(residuals) - 1; }
  const Stopping& stopping() const override { return stop; }
  void begin_cycle() override {}
  void predict(const std::string&, typename Monitor<T>::Prediction) override {}
  bool is_recording() const override { return false; }
  void record(const std::string&, double, std::optional<double>) override {}

  const Operator<T>& a;
  Vector<T> f;
  Stopping stop;
  Vector<T> y;
  std::vector<double> residuals;
  double largest_misreport = 0;
  bool converged = false;
};

template <class T>
class DenseMethod {
 public:
  /// `more` has further parameters of the problem `matrix`.
  DenseMethod(const arma::Mat<T>& a, const std::string& solver, const std::string& splitting = "",
              const std::string& more = "")
      : components_({.problem = "matrix file=" + write_matrix(folder_, "a.mtx", a) + " " + more,
                     .splitting = splitting,
                     .solver = solver}) {}

  const Splitting<T>& splitting() { return components_.splitting(); }

  TrueResiduals<T> solve(const Vector<T>& f, std::int64_t steps = 3000, double tolerance = 1e-9) {
    Method<T>& method = components_.method();
    TrueResiduals<T> monitor(method.problem().matrix(), f, {.tolerance = tolerance, .max_iterations = steps});
    Vector<T> y(f.n_elem);
    method.solver().solve(f, y, monitor);
    CHECK(norm<T>(y - monitor.y) <= 1e-12 * norm(y));
    return monitor;
  }

  bool change_matrix(const arma::Mat<T>& a) {
    return components_.method().change_problem(later_problems_.emplace_back(Sparse<T>(arma::SpMat<T>(a))),
                                               true);
  }

 private:
  Scratch folder_;
  std::deque<MatrixProblem<T>> later_problems_;
  Components<T> components_;
};

}  // namespace splitlab::test
